using System.Numerics;
using System.Runtime.CompilerServices;

namespace Expp.Formats.Sparse;

/// <summary>One thread's stable radix sort of buckets of entries by row and column, which also merges repeats.</summary>
internal sealed class BucketSorter(int rowBits, int columns, Repeats repeats, bool mirrored)
{
    /// <summary>Wider digits mean fewer passes, but more counters than the first-level cache holds.</summary>
    private const int WidestDigit = 12;

    private readonly int columnBits = BitOperations.Log2((uint)columns) + 1;
    private readonly int[] counts = new int[1 << WidestDigit];
    private ulong[] keys = [], spareKeys = [];
    private double[] weights = [], spareWeights = [];

    public long Diagonal { get; private set; }

    public long Zeros { get; private set; }

    /// <summary>The first position, as row × 2³² + column, whose repeats disagree or overflow.</summary>
    public long Fault { get; private set; } = long.MaxValue;

    /// <summary>
    /// Sorts and merges in place, counts each row's entries, and returns how many are left. Values may be absent.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Sort(int firstRow, ReadOnlySpan<ushort> rows, Span<int> indices, Span<double> values, Span<int> rowLengths)
    {
        int length = indices.Length;
        if (length == 0)
            return 0;
        if (keys.Length < length)
        {
            (keys, spareKeys) = (new ulong[length], new ulong[length]);
            (weights, spareWeights) = (new double[values.Length], new double[values.Length]);
        }
        for (int entry = 0; entry < length; entry++)
            keys[entry] = (ulong)rows[entry] << columnBits | (uint)indices[entry];
        values.CopyTo(weights);
        int bits = rowBits + columnBits, passes = (bits + WidestDigit - 1) / WidestDigit,
            digitBits = (bits + passes - 1) / passes;
        for (int pass = 0; pass < passes; pass++)
            SortByDigit(length, pass * digitBits, digitBits, !values.IsEmpty);
        return Merge(firstRow, indices, values, rowLengths);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByDigit(int length, int shift, int digitBits, bool weighted)
    {
        Span<int> cursors = counts.AsSpan(0, 1 << digitBits);
        ReadOnlySpan<ulong> source = keys.AsSpan(0, length);
        var (targets, mask) = (spareKeys, cursors.Length - 1);
        cursors.Clear();
        foreach (ulong key in source)
            cursors[(int)(key >> shift) & mask]++;
        for (int digit = 0, total = 0; digit < cursors.Length; digit++)
            (cursors[digit], total) = (total, total + cursors[digit]);
        for (int entry = 0; entry < source.Length; entry++)
        {
            int target = cursors[(int)(source[entry] >> shift) & mask]++;
            targets[target] = source[entry];
            if (weighted)
                spareWeights[target] = weights[entry];
        }
        (keys, spareKeys, weights, spareWeights) = (spareKeys, keys, spareWeights, weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Merge(int firstRow, Span<int> indices, Span<double> values, Span<int> rowLengths)
    {
        ReadOnlySpan<ulong> sorted = keys.AsSpan(0, indices.Length);
        int kept = 0, bits = columnBits;
        for (int entry = 0; entry < sorted.Length;)
        {
            ulong key = sorted[entry];
            int row = firstRow + (int)(key >> bits), column = (int)(key & ((1UL << bits) - 1)), first = entry++;
            while (entry < sorted.Length && sorted[entry] == key)
                entry++;
            if (!values.IsEmpty && (values[kept] = Combine(weights.AsSpan(first..entry), row, column)) == 0)
            {
                Zeros += mirrored && row > column ? 0 : 1;
                continue;
            }
            if (row == column)
                Diagonal++;
            indices[kept++] = column;
            rowLengths[row]++;
        }
        return kept;
    }

    private double Combine(ReadOnlySpan<double> listed, int row, int column)
    {
        double result = listed[0];
        foreach (double value in listed[1..])
        {
            result = repeats == Repeats.Sum ? result + value : repeats == Repeats.Max ? Math.Max(result, value) : result;
            if (repeats == Repeats.MustAgree ? value != result : double.IsInfinity(result))
                Fault = Math.Min(Fault, (long)row << 32 | (uint)column);
        }
        return result;
    }
}
