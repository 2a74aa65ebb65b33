using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>The coordinates that the search works in.</summary>
internal static class Embedding
{
    /// <summary>Sparse data this narrow is cheaper to hold densely, where it can also be centred.</summary>
    private const int NarrowColumns = 80;

    /// <summary>
    /// How many rows the medians, and the principal directions, are taken from. More would cost time and change little.
    /// </summary>
    private const int MedianRows = 255, DirectionRows = 8192;

    /// <summary>The span of the directions matters, not each one, so they can be rough.</summary>
    private const double DirectionTolerance = 0.05;

    /// <summary>Enough directions of uncentred rows to hold their mean and their first two principal components.</summary>
    private const int PlaneDimensions = 12;

    /// <summary>
    /// Multiplying by 2²⁰ + 1 and subtracting twice rounds the last 20 bits off a number (Veltkamp's splitting).
    /// </summary>
    private const double Splitter = (1 << 20) + 1;

    public static bool StaysSparse(Matrix data) => data is SparseMatrix && data.Columns > NarrowColumns;

    /// <summary>
    /// A copy within [−1, 1], and the length that 1 stands for. Dense data is centred on its medians, which an outlier cannot
    /// drag away from the other rows. The last bits are rounded off, so that data in other units gives the very same copy.
    /// </summary>
    public static (Points Points, double Unit) Normalized(Matrix data, double[]? deviations, Team team)
    {
        double[] divisors = deviations ?? [.. Enumerable.Repeat(1.0, data.Columns)];
        Matrix copy = StaysSparse(data) ? ColumnStatistics.Divided(data, divisors) : Centered(data, divisors, team);
        double[] values = (copy as SparseMatrix)?.Data ?? copy.ToDense().Data;
        double unit = Require.Finite(copy, "the data, once centred and scaled", team) is > 0 and var largest ? largest : 1;
        team.ForRanges(values.Length, 1 << 16, (values, factor: 1 / unit), static (job, first, end) =>
        {
            foreach (ref double value in job.values.AsSpan(first..end))
            {
                double scaled = value * job.factor, spread = scaled * Splitter;
                value = spread - (spread - scaled);
            }
        });
        return (new Points(copy), unit);
    }

    /// <summary>The rows' coordinates along the leading singular directions of a sample of them.</summary>
    public static Points Reduced(Points points, int dimensions, Team team, Func<bool>? hurry = null)
    {
        Matrix sample = points.Sample(Math.Max(DirectionRows, dimensions), new RandomStream(0), team).Matrix;
        dimensions = Math.Min(dimensions, Math.Min(sample.Rows, sample.Columns));
        var directions = Block<double>.Allocate(points.Columns, dimensions);
        Transposition.Copy(TruncatedSvd.Of(sample, dimensions, team, DirectionTolerance, hurry).Right, directions);
        var reduced = new DenseMatrix(points.Rows, dimensions);
        new MatrixProduct(points.Matrix).Multiply(directions, reduced.AsBlock(), team);
        return new Points(reduced);
    }

    /// <summary>These rows' first two principal components, for a picture. A component that the data lacks is zero.</summary>
    public static DenseMatrix Plane(Matrix data, int[] rows, double[]? deviations)
    {
        var (points, unit) = Normalized(new Points(data).Take(rows, Team.Single).Matrix, deviations, Team.Single);
        // Wide rows are reduced before they are centred, which would fill in sparse ones.
        DenseMatrix narrow = (points.Columns > NarrowColumns ? Reduced(points, PlaneDimensions, Team.Single) : points)
            .Matrix.ToDense();
        double[] means = ColumnStatistics.Means(narrow, Team.Single);
        for (int row = 0; row < narrow.Rows; row++)
            TensorPrimitives.Subtract(narrow.Row(row), means, narrow.AsBlock().Row(row));
        Matrix components = Reduced(new Points(narrow), 2, Team.Single).Matrix;
        var plane = new DenseMatrix(rows.Length, 2);
        for (int row = 0; row < rows.Length; row++)
            TensorPrimitives.Multiply(components.ToDense().Row(row), unit, plane.AsBlock().Row(row));
        return plane;
    }

    private static DenseMatrix Centered(Matrix data, double[] divisors, Team team)
    {
        int count = Math.Min(MedianRows, data.Rows);
        double[] medians = [.. Enumerable.Range(0, data.Columns).Select(column =>
            Enumerable.Range(0, count).Select(index => data[(int)((long)index * data.Rows / count), column]).Order()
                .ElementAt(count / 2))];
        var copy = new DenseMatrix(data.Rows, data.Columns);
        team.ForRanges(data.Rows, Points.RowsPerTask, copy.AsBlock(), (block, first, end) =>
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
}
