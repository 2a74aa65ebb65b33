using System.Globalization;
using System.Numerics;
using Expp.Formats.Opening;
using Expp.Formats.Sparse;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>
/// Gives an edge list's nodes their rows. While parsing, an id that is a plain whole number stands for itself, and any other
/// name is the complement of its number in a <see cref="NameTable"/>. The whole numbers take the first rows, in rising order.
/// </summary>
internal static class NodeNumbering
{
    /// <summary>
    /// Ids are ranked in a bitmap, which stays in cache where a table of rows would not, as long as the largest is at most
    /// this many times the number of edges. The bitmap is then smaller than the edges themselves.
    /// </summary>
    private const int BitmapSpread = 32;

    /// <summary>Replaces the ids in the edges by rows, and returns each row's name.</summary>
    public static LazyNames Apply(Reading reading, EntryList edges, IReadOnlyList<string> otherNames, int largestId)
    {
        int[] ids = largestId <= BitmapSpread * edges.Count
            ? RankInBitmap(reading, edges, largestId)
            : RankByHashing(reading, edges);
        return new LazyNames(ids.Length + otherNames.Count,
            row => row < ids.Length ? ids[row].ToString(CultureInfo.InvariantCulture) : otherNames[row - ids.Length]);
    }

    private static int[] RankInBitmap(Reading reading, EntryList edges, int largestId)
    {
        var present = new ulong[largestId / 64 + 1];
        reading.InParallel(edges.Chunks.Count, chunk => Mark(edges.Chunks[chunk].UsedEnds, present));
        // An id's row is the number of ids below it: those of the earlier words, and the lower bits of its own.
        var ranks = new int[present.Length + 1];
        for (int word = 0; word < present.Length; word++)
            ranks[word + 1] = ranks[word] + BitOperations.PopCount(present[word]);
        var ids = new int[ranks[^1]];
        int row = 0;
        for (int word = 0; word < present.Length; word++)
        {
            for (ulong bits = present[word]; bits != 0; bits &= bits - 1)
                ids[row++] = 64 * word + BitOperations.TrailingZeroCount(bits);
        }
        reading.InParallel(edges.Chunks.Count, chunk => Rank(edges.Chunks[chunk].UsedEnds, present, ranks));
        return ids;
    }

    private static void Mark(ReadOnlySpan<int> ends, ulong[] present)
    {
        foreach (int id in ends)
        {
            if (id >= 0 && (present[id >> 6] >> id & 1) == 0)
                Interlocked.Or(ref present[id >> 6], 1UL << id);
        }
    }

    private static void Rank(Span<int> ends, ulong[] present, int[] ranks)
    {
        int numbered = ranks[^1];
        foreach (ref int id in ends)
        {
            if (id < 0)
            {
                id = numbered + ~id;
                continue;
            }
            ulong lowerBits = present[id >> 6] & ((1UL << id) - 1);
            id = ranks[id >> 6] + BitOperations.PopCount(lowerBits);
        }
    }

    private static int[] RankByHashing(Reading reading, EntryList edges)
    {
        var rows = new Dictionary<int, int>();
        foreach (EntryChunk chunk in edges.Chunks)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            foreach (int id in chunk.UsedEnds)
            {
                if (id >= 0)
                    rows.TryAdd(id, 0);
            }
        }
        int[] ids = [.. rows.Keys];
        Array.Sort(ids);
        for (int row = 0; row < ids.Length; row++)
            rows[ids[row]] = row;
        reading.InParallel(edges.Chunks.Count, chunk =>
        {
            foreach (ref int id in edges.Chunks[chunk].UsedEnds)
                id = id < 0 ? ids.Length + ~id : rows[id];
        });
        return ids;
    }
}
