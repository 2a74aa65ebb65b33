using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>Puts the rows in the coordinates that the search works in.</summary>
internal static class SearchCoordinates
{
    /// <summary>Sparse data this narrow is cheaper to hold densely, where it can also be centred.</summary>
    private const int NarrowColumns = 80;

    /// <summary>The medians are taken from this many rows. They need only lie among the data.</summary>
    private const int MedianRows = 255;

    /// <summary>The principal directions are taken from this many rows. More would cost time and change little.</summary>
    private const int DirectionRows = 8192;

    /// <summary>A thread rescales this many values at a time.</summary>
    private const int ValuesPerTask = 1 << 16;

    /// <summary>The span of the directions matters, not each one, so they can be rough.</summary>
    private const double DirectionTolerance = 0.05;

    /// <summary>
    /// This many directions of uncentred rows are enough to hold their mean and their first two principal components.
    /// </summary>
    private const int PlaneDimensions = 12;

    /// <summary>
    /// Multiplying by 2²⁰ + 1 and subtracting twice rounds the last 20 bits off a number (Veltkamp's splitting).
    /// </summary>
    private const double Splitter = (1 << 20) + 1;

    public static bool StaysSparse(Matrix data) => data is SparseMatrix && data.Columns > NarrowColumns;

    /// <summary>
    /// A copy within [−1, 1], and the length that 1 stands for. Data is centred on its medians, which an outlier cannot
    /// drag away from the other rows. The last bits are rounded off, so that data in other units gives the very same copy.
    /// </summary>
    public static (ClusterPoints Points, double Unit) Normalized(Matrix data, double[]? deviations, Team team)
    {
        double[] divisors = deviations ?? [.. Enumerable.Repeat(1.0, data.Columns)];
        Matrix copy = StaysSparse(data) ? CenteredWhereFull(data.ToSparse(), divisors) : Centered(data, divisors, team);
        double[] values = (copy as SparseMatrix)?.Data ?? copy.ToDense().Data;
        double largest = Require.Finite(copy, "the data, once centred and scaled", team);
        double unit = largest > 0 ? largest : 1;
        team.ForRanges(values.Length, ValuesPerTask, (values, factor: 1 / unit), static (job, first, end) =>
        {
            foreach (ref double value in job.values.AsSpan(first..end))
                value = RoundOff(value * job.factor);
        });
        return (new ClusterPoints(copy), unit);
    }

    /// <summary>Drops the last bits of a number, which a change of units would have changed.</summary>
    public static double RoundOff(double value)
    {
        double spread = value * Splitter;
        return spread - (spread - value);
    }

    /// <summary>The rows' coordinates along the leading singular directions of a sample of them.</summary>
    public static ClusterPoints Reduced(ClusterPoints points, int dimensions, Work work)
    {
        Matrix sample = points.Sample(Math.Max(DirectionRows, dimensions), new RandomStream(0), work.Team).Matrix;
        dimensions = Math.Min(dimensions, Math.Min(sample.Rows, sample.Columns));
        var directions = Block<double>.Allocate(points.Columns, dimensions);
        Transposition.Copy(TruncatedSvd.Of(sample, dimensions, work, DirectionTolerance).Right, directions);
        var reduced = new DenseMatrix(points.Rows, dimensions);
        new MatrixProduct(points.Matrix).Multiply(directions, reduced.AsBlock(), work.Team);
        return new ClusterPoints(reduced);
    }

    /// <summary>These rows' first two principal components, for a picture. A component that the data lacks is zero.</summary>
    public static DenseMatrix Plane(Matrix data, int[] rows, double[]? deviations)
    {
        var (points, unit) = Normalized(data.TakeRows(rows, Team.Single), deviations, Team.Single);
        // Wide rows are reduced before they are centred, which would fill in sparse ones.
        if (points.Columns > NarrowColumns)
            points = Reduced(points, PlaneDimensions, Team.Single);
        DenseMatrix narrow = points.Matrix.ToDense();
        double[] means = ColumnStatistics.Means(narrow, Team.Single);
        for (int row = 0; row < narrow.Rows; row++)
            TensorPrimitives.Subtract(narrow.Row(row), means, narrow.AsBlock().Row(row));
        Matrix components = Reduced(new ClusterPoints(narrow), 2, Team.Single).Matrix;
        var plane = new DenseMatrix(rows.Length, 2);
        for (int row = 0; row < rows.Length; row++)
            TensorPrimitives.Multiply(components.ToDense().Row(row), unit, plane.AsBlock().Row(row));
        return plane;
    }

    private static DenseMatrix Centered(Matrix data, double[] divisors, Team team)
    {
        double[] medians = [.. Enumerable.Range(0, data.Columns).Select(column => RoughMedian(data, column))];
        var copy = new DenseMatrix(data.Rows, data.Columns);
        team.ForRanges(data.Rows, ClusterPoints.RowsPerTask, copy.AsBlock(), (block, first, end) =>
        {
            for (int row = first; row < end; row++)
            {
                data.CopyRow(row, block.Row(row));
                TensorPrimitives.Subtract(block.Row(row), medians, block.Row(row));
                TensorPrimitives.Divide(block.Row(row), divisors, block.Row(row));
            }
        });
        return copy;
    }

    /// <summary>
    /// Centres only the columns that most rows store, which at most doubles the entries. The others have a median of 0.
    /// </summary>
    private static Matrix CenteredWhereFull(SparseMatrix data, double[] divisors)
    {
        var stored = new int[data.Columns];
        foreach (int column in data.Indices)
            stored[column]++;
        int[] full = [.. Enumerable.Range(0, data.Columns).Where(column => 2L * stored[column] > data.Rows)];
        if (full.Length == 0)
            return ColumnStatistics.Divided(data, divisors);

        double[] medians = Array.ConvertAll(full, column => RoughMedian(data, column));
        var centered = new SparseRowBuilder(data.EntryCount);
        for (int row = 0; row < data.Rows; row++)
        {
            for (int entry = data.RowStarts[row]; entry < data.RowStarts[row + 1]; entry++)
                centered.Add(data.Indices[entry], data.ValueAt(entry));
            for (int index = 0; index < full.Length; index++)
                centered.Add(full[index], -medians[index]);
            centered.EndRow();
        }
        return ColumnStatistics.Divided(centered.ToMatrix(data.Columns), divisors);
    }

    private static double RoughMedian(Matrix data, int column)
    {
        Span<double> values = stackalloc double[Math.Min(MedianRows, data.Rows)];
        for (int index = 0; index < values.Length; index++)
            values[index] = data[(int)((long)index * data.Rows / values.Length), column];
        return Ranking.Median(values);
    }
}
