namespace Expp.Numerics;

/// <summary>Checks on arguments. A message names the value and the rule, and reads well on a command line too.</summary>
internal static class Require
{
    /// <summary>Above this magnitude, sums of squares overflow.</summary>
    private const double Largest = 1e140;

    /// <summary>Below this magnitude, sums of squares vanish.</summary>
    private const double Smallest = 1e-140;

    /// <summary>A thread checks this many values at a time.</summary>
    private const int ValuesPerTask = 1 << 18;

    /// <summary>A thread checks this many rows of a graph at a time.</summary>
    private const int RowsPerTask = 1 << 14;

    public static void That(bool holds, FormattableString complaint)
    {
        if (!holds)
            throw Refusal(complaint);
    }

    /// <summary>The exception for a failed check. A loop throws this itself, and so builds no needless message.</summary>
    public static ArgumentException Refusal(FormattableString complaint) => new(FormattableString.Invariant(complaint));

    /// <summary>Refuses NaN, infinity and magnitudes that cannot be squared. Returns the largest magnitude.</summary>
    public static double Finite(Matrix matrix, string name, Team? team = null)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        ReadOnlySpan<double> values = matrix.StoredValues;
        if (values.IsEmpty)
            return matrix is SparseMatrix { EntryCount: > 0 } ? 1 : 0;
        var peaks = new double[Counts.Pieces(values.Length, ValuesPerTask)];
        (team ?? Team.Single).ForRanges(values.Length, ValuesPerTask, (matrix, peaks), static (job, first, end) =>
            job.peaks[first / ValuesPerTask] = Extremes.LargestMagnitude(job.matrix.StoredValues[first..end]));
        double largest = Extremes.LargestMagnitude(peaks);
        if (largest == 0 || largest is >= Smallest and <= Largest)
            return largest;
        int index = Extremes.IndexOfMaxMagnitude(values);
        var (row, column) = matrix.PositionOf(index);
        string rule = double.IsFinite(largest)
            ? "Rescale the data, so that its largest entry lies between 1e-140 and 1e140"
            : "Entries must be finite";
        throw Refusal($"Row {row}, column {column} of {name} (counted from 0) is {values[index]}. {rule}.");
    }

    /// <summary>Refuses a matrix that is empty, not square or not finite. Returns the largest magnitude.</summary>
    public static double Square(Matrix matrix, string name, Team? team = null)
    {
        double largest = Finite(matrix, name, team);
        That(
            matrix.Rows == matrix.Columns && matrix.Rows > 0,
            $"{name} must be square and not empty, but it is {matrix.Rows} by {matrix.Columns}.");
        return largest;
    }

    /// <summary>Refuses a matrix that is not an undirected graph's: square, finite and exactly symmetric.</summary>
    public static SparseMatrix Undirected(Matrix matrix, Team team)
    {
        Square(matrix, "the graph", team);
        SparseMatrix graph = matrix.ToSparse();
        // Mirrored entries' hashes cancel. That needs one pass in order, where looking each one up would miss the cache.
        long imbalance = 0;
        team.ForRanges(graph.Rows, RowsPerTask, graph, (graph, first, end) =>
            Interlocked.Add(ref imbalance, SignedHash(graph, first, end)));
        if (imbalance == 0)
            return graph;
        var (from, to, value) = graph.Entries().First(entry => entry.Value != graph[entry.Column, entry.Row]);
        throw Refusal(
            $"The graph must be undirected, but entry ({from}, {to}) is {value} and entry ({to}, {from}) is {graph[to, from]}.");
    }

    /// <summary>Adds a hash of each entry above the diagonal in these rows, and subtracts one for each entry below it.</summary>
    private static long SignedHash(SparseMatrix graph, int firstRow, int endRow)
    {
        ulong sum = 0;
        for (int row = firstRow; row < endRow; row++)
        {
            ReadOnlySpan<int> columns = graph.RowIndices(row);
            ReadOnlySpan<double> values = graph.Data is null ? [] : graph.Data.AsSpan(graph.RowStarts[row], columns.Length);
            for (int index = 0; index < columns.Length; index++)
            {
                long column = columns[index];
                long side = Math.Sign(column - row);
                long unorderedPair = ((column + row) << 32) + Math.Abs(column - row);
                // Adding zero turns −0 into 0, whose hash is 0, as an absent entry's is.
                ulong weight = values.IsEmpty ? 1 : RandomStream.Mix(BitConverter.DoubleToUInt64Bits(values[index] + 0.0));
                sum += (RandomStream.Mix((ulong)unorderedPair) | 1) * weight * (ulong)side;
            }
        }
        return (long)sum;
    }
}
