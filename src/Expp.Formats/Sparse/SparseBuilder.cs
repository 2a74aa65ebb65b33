using System.Numerics;
using Expp.Formats.Opening;
using Expp.Numerics;

namespace Expp.Formats.Sparse;

/// <summary>
/// Sorts listed entries into compressed rows. Writing each straight to its row would miss the cache every time, so entries
/// are first dealt into buckets of neighbouring rows, and each bucket is then sorted and merged within the cache. Every step
/// keeps the file's order, so the result does not depend on the number of threads.
/// </summary>
internal sealed class SparseBuilder(Reading reading, EntryList entries, int rows, int columns)
{
    /// <summary>A bucket of this many entries fits the second-level cache.</summary>
    private const int EntriesPerBucket = 1 << 15;

    /// <summary>With more buckets than this, their ends would not all stay in the cache while entries are dealt.</summary>
    private const int MostBuckets = 1 << 11;

    /// <summary>A row's number within its bucket is held in this many bits at most.</summary>
    private const int MostRowBits = 16;

    /// <summary>A thread that deals fewer chunks than this costs more than it saves.</summary>
    private const int ChunksPerThread = 4;

    private int[] indices = [];
    private ushort[] rowsInBucket = [];
    private double[]? values;

    /// <summary>Shifting a row's number right by this many bits gives its bucket.</summary>
    private int shift;

    /// <summary>Each entry off the diagonal also stands at its mirror image.</summary>
    public bool Mirror { get; init; }

    public bool DropDiagonal { get; init; }

    public Repeats Repeats { get; init; } = Repeats.Sum;

    /// <summary>What still counts as agreement under <see cref="Repeats.MustAgree"/>. If null, only equality does.</summary>
    public Rounding? Rounding { get; init; }

    /// <summary>How many repeats agreed but for rounding, mirror images not counted.</summary>
    public long Rounded { get; private set; }

    /// <summary>Makes the error for a position whose values differ under <see cref="Repeats.MustAgree"/>.</summary>
    public Func<int, int, InputException>? Conflict { get; init; }

    /// <summary>How many entries were listed on the diagonal, repeats included.</summary>
    public long DiagonalListed { get; private set; }

    /// <summary>How many positions on the diagonal the matrix holds.</summary>
    public long DiagonalKept { get; private set; }

    /// <summary>How many positions were left out because their value is 0, mirror images not counted.</summary>
    public long Zeros { get; private set; }

    /// <summary>The matrix in which entries at the same position add up.</summary>
    public static SparseMatrix Sum(Reading reading, EntryList entries, int rows, int columns, bool mirror = false) =>
        new SparseBuilder(reading, entries, rows, columns) { Mirror = mirror }.Build();

    /// <summary>Builds the matrix, and empties the list of entries as it goes.</summary>
    public SparseMatrix Build()
    {
        double mostEntries = (Mirror ? 2.0 : 1.0) * entries.Count;
        bool weighted = Repeats == Repeats.Sum || entries.Chunks.Exists(chunk => chunk.Values is not null);
        double listBytes = entries.Count * (weighted ? 16.0 : 8.0);
        double workBytes = mostEntries * (weighted ? 14 : 6);
        ReadMemory.Require(listBytes + workBytes + 4.0 * rows);

        double wantedBuckets = Math.Clamp(mostEntries / EntriesPerBucket, 1, MostBuckets);
        shift = Math.Min(BitOperations.Log2((uint)(rows / wantedBuckets)) + 1, MostRowBits);
        int[] bucketStarts = Deal((rows >> shift) + 1, weighted);
        // The list is needed again only to explain a conflict.
        bool mayConflict = weighted && Repeats == Repeats.MustAgree;
        if (!mayConflict)
            Forget(listBytes);

        var rowStarts = new int[rows + 1];
        int[] kept = SortBuckets(bucketStarts, rowStarts);
        rowsInBucket = [];
        if (entries.Chunks.Count > 0)
            Forget(listBytes);

        for (int row = 0; row < rows; row++)
            rowStarts[row + 1] += rowStarts[row];
        indices = Gather(indices, bucketStarts, kept, rowStarts);
        values = values is null ? null : Gather(values, bucketStarts, kept, rowStarts);
        bool areAllOne = values is not null && !values.AsSpan().ContainsAnyExcept(1.0);
        if (areAllOne)
            values = null;
        return new SparseMatrix(rows, columns, rowStarts, indices, values);
    }

    private void Forget(double bytes)
    {
        entries.Chunks.Clear();
        ReadMemory.Release(bytes);
    }

    /// <summary>Each thread deals its own run of chunks into its own part of every bucket. Returns the buckets' starts.</summary>
    private int[] Deal(int buckets, bool weighted)
    {
        int parts = Math.Clamp(entries.Chunks.Count / ChunksPerThread, 1, reading.Threads);
        var cursors = new long[parts][];
        var diagonal = new long[parts];
        int First(int part) => (int)((long)entries.Chunks.Count * part / parts);
        reading.InParallel(parts, part =>
        {
            cursors[part] = new long[buckets];
            for (int chunk = First(part); chunk < First(part + 1); chunk++)
                diagonal[part] += Count(entries.Chunks[chunk], cursors[part]);
        });
        DiagonalListed = diagonal.Sum();

        // Each thread's count for a bucket becomes the place where it writes its first entry.
        var starts = new int[buckets + 1];
        long total = 0;
        for (int bucket = 0; bucket < buckets; bucket++)
        {
            foreach (long[] cursor in cursors)
            {
                long size = cursor[bucket];
                cursor[bucket] = total;
                total += size;
            }
            starts[bucket + 1] = ReadMemory.Length<int>(total);
        }

        indices = ReadMemory.Allocate<int>(total);
        rowsInBucket = ReadMemory.Allocate<ushort>(total);
        values = weighted ? ReadMemory.Allocate<double>(total) : null;
        reading.InParallel(parts, part =>
        {
            for (int chunk = First(part); chunk < First(part + 1); chunk++)
                Scatter(entries.Chunks[chunk], cursors[part]);
        });
        return starts;
    }

    /// <summary>Adds to the size of each bucket, and returns the number of diagonal entries.</summary>
    private int Count(EntryChunk chunk, long[] sizes)
    {
        ReadOnlySpan<int> ends = chunk.UsedEnds;
        int bits = shift;
        bool mirror = Mirror;
        int diagonal = 0;
        for (int end = 0; end + 1 < ends.Length; end += 2)
        {
            int row = ends[end];
            int column = ends[end + 1];
            if (row == column)
                diagonal++;
            if (row != column || !DropDiagonal)
                sizes[row >> bits]++;
            if (row != column && mirror)
                sizes[column >> bits]++;
        }
        return diagonal;
    }

    private void Scatter(EntryChunk chunk, long[] cursors)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        // Locals stay in registers, where fields would be read again after every write.
        int[] ends = chunk.Ends;
        double[]? listed = chunk.Values;
        int[] targets = indices;
        ushort[] lowRows = rowsInBucket;
        double[]? weights = values;
        int bits = shift;
        int mask = (1 << bits) - 1;
        int copiesOffDiagonal = Mirror ? 2 : 1;
        int copiesOnDiagonal = DropDiagonal ? 0 : 1;
        for (int entry = 0; entry < chunk.Count; entry++)
        {
            int row = ends[2 * entry];
            int column = ends[2 * entry + 1];
            int copies = row != column ? copiesOffDiagonal : copiesOnDiagonal;
            for (int copy = 0; copy < copies; copy++)
            {
                long target = cursors[row >> bits]++;
                targets[target] = column;
                lowRows[target] = (ushort)(row & mask);
                weights?[target] = listed?[entry] ?? 1;
                (row, column) = (column, row);
            }
        }
    }

    /// <summary>
    /// Leaves each bucket's merged entries at its start, and row i's length in <paramref name="rowLengths"/>[i + 1]. Returns how
    /// many entries each bucket kept.
    /// </summary>
    private int[] SortBuckets(int[] starts, int[] rowLengths)
    {
        var kept = new int[starts.Length - 1];
        var sorters = new BucketSorter[Math.Min(reading.Threads, kept.Length)];
        int next = -1;
        reading.InParallel(sorters.Length, worker =>
        {
            var sorter = new BucketSorter(shift, columns, Repeats, Mirror, Rounding);
            sorters[worker] = sorter;
            while (true)
            {
                int bucket = Interlocked.Increment(ref next);
                if (bucket >= kept.Length)
                    return;
                reading.Cancellation.ThrowIfCancellationRequested();
                Range range = starts[bucket]..starts[bucket + 1];
                Span<double> weights = values is null ? default : values.AsSpan(range);
                kept[bucket] = sorter.Sort(
                    bucket << shift, rowsInBucket.AsSpan(range), indices.AsSpan(range), weights, rowLengths.AsSpan(1));
            }
        });
        DiagonalKept = sorters.Sum(sorter => sorter.Diagonal);
        Zeros = sorters.Sum(sorter => sorter.Zeros);
        Rounded = sorters.Sum(sorter => sorter.Rounded);
        long fault = sorters.Min(sorter => sorter.Fault);
        if (fault == BucketSorter.NoFault)
            return kept;
        throw Repeats == Repeats.MustAgree
            ? Conflict!((int)(fault >> 32), (int)fault)
            : reading.Error("repeated entries add up to more than a number can hold. Scale them down.");
    }

    /// <summary>Closes the gaps that merging left at the end of each bucket.</summary>
    private T[] Gather<T>(T[] source, int[] starts, int[] kept, int[] rowStarts) where T : unmanaged
    {
        if (rowStarts[rows] == source.Length)
            return source;
        T[] result = ReadMemory.Allocate<T>(rowStarts[rows]);
        reading.InParallel(kept.Length, bucket =>
            Array.Copy(source, starts[bucket], result, rowStarts[bucket << shift], kept[bucket]));
        return result;
    }
}
