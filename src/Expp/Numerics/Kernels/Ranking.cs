namespace Expp.Numerics;

/// <summary>Finds the largest few of many numbers in linear time, without sorting them.</summary>
internal static class Ranking
{
    /// <summary>
    /// The value of this rank, where the largest has rank 1. It overwrites the values. This is quickselect, with scrambled pivots
    /// so that no order of the values is slow.
    /// </summary>
    public static double NthLargest(Span<double> values, int rank)
    {
        while (true)
        {
            ulong length = (ulong)values.Length;
            double pivot = values[(int)(RandomStream.Mix(length) % length)];
            int above = 0;
            int notBelow = values.Length;
            foreach (double value in values)
            {
                above += value > pivot ? 1 : 0;
                notBelow -= value < pivot ? 1 : 0;
            }
            if (rank <= above)
            {
                values = KeepBeyond(values, pivot, side: 1);
            }
            else if (rank > notBelow)
            {
                values = KeepBeyond(values, pivot, side: -1);
                rank -= notBelow;
            }
            else
            {
                return pivot;
            }
        }
    }

    /// <summary>The middle value, or the larger of the middle two. It overwrites the values.</summary>
    public static double Median(Span<double> values) => NthLargest(values, (values.Length + 1) / 2);

    /// <summary>The indices of the largest values in rising order, or all if there are too few. Ties go to the earlier.</summary>
    public static int[] IndicesOfLargest(ReadOnlySpan<double> values, int count)
    {
        var indices = new int[Math.Min(count, values.Length)];
        if (indices.Length > 0)
            FindLargest(values, indices);
        return indices;
    }

    /// <summary>Does what <see cref="IndicesOfLargest"/> does, for as many indices as there is room for.</summary>
    public static void FindLargest(ReadOnlySpan<double> values, Span<int> indices)
    {
        using var copy = new Rented<double>(values.Length);
        values.CopyTo(copy.Span);
        double threshold = NthLargest(copy.Span, indices.Length);
        int placesForTies = indices.Length;
        foreach (double value in values)
            placesForTies -= value > threshold ? 1 : 0;
        int found = 0;
        for (int index = 0; found < indices.Length; index++)
        {
            if (values[index] < threshold)
                continue;
            if (values[index] > threshold)
            {
                indices[found++] = index;
            }
            else if (placesForTies > 0)
            {
                indices[found++] = index;
                placesForTies--;
            }
        }
    }

    /// <summary>Moves to the front the values above the pivot, or for a side of −1 those below it, and returns them.</summary>
    private static Span<double> KeepBeyond(Span<double> values, double pivot, double side)
    {
        int kept = 0;
        foreach (double value in values)
        {
            // Writing every value avoids a branch that cannot be predicted.
            values[kept] = value;
            kept += side * value > side * pivot ? 1 : 0;
        }
        return values[..kept];
    }
}
