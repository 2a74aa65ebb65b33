using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Squared distances from rows to centres, with each feature divided by its deviation. They are summed from differences, so
/// they stay accurate however far dense data lies from the origin.
/// </summary>
internal sealed class CenterDistances
{
    private readonly Matrix data;
    private readonly double[] weights, centerNorms;

    public CenterDistances(Matrix data, DenseMatrix centers, double[]? deviations)
    {
        (this.data, Centers) = (data, centers);
        weights = [.. Enumerable.Range(0, data.Columns).Select(column => 1 / (deviations?[column] ?? 1))];
        var origin = new double[data.Columns];
        centerNorms = [.. Enumerable.Range(0, centers.Rows).Select(center => Between(centers.Row(center), origin))];
    }

    public DenseMatrix Centers { get; }

    /// <summary>
    /// Distances to the means of the clusters, none of which is empty. Identical dense rows have exactly their own mean.
    /// </summary>
    public static CenterDistances ToMeans(Matrix data, int[] labels, int clusters, double[]? deviations, Team team)
    {
        var (means, points) = (new DenseMatrix(clusters, data.Columns), new Points(data));
        team.IfWorth(data.StoredValues.Length).For(clusters, cluster =>
        {
            double[] origin = new double[data.Columns], difference = new double[data.Columns], sum = new double[data.Columns];
            int count = 0;
            for (int row = -1; (row = Array.IndexOf(labels, cluster, row + 1)) >= 0; count++)
            {
                if (data is not DenseMatrix dense)
                {
                    points.AddTo(sum, row, 1);
                    continue;
                }
                if (count == 0)
                    dense.CopyRow(row, origin);
                TensorPrimitives.Subtract(dense.Row(row), origin, difference);
                TensorPrimitives.Add<double>(sum, difference, sum);
            }
            TensorPrimitives.Divide(sum, count, sum);
            TensorPrimitives.Add(sum, origin, means.AsBlock().Row(cluster));
        });
        return new CenterDistances(data, means, deviations);
    }

    public double Of(int row, int center)
    {
        ReadOnlySpan<double> target = Centers.Row(center);
        if (data is not SparseMatrix sparse)
            return Between(data.ToDense().Row(row), target);
        double stored = 0, covered = 0;
        for (int entry = sparse.RowStarts[row]; entry < sparse.RowStarts[row + 1]; entry++)
        {
            int column = sparse.Indices[entry];
            double scaled = target[column] * weights[column];
            double difference = (sparse.ValueAt(entry) - target[column]) * weights[column];
            (stored, covered) = (stored + difference * difference, covered + scaled * scaled);
        }
        return stored + Math.Max(centerNorms[center] - covered, 0);
    }

    public void ToAll(int row, Span<double> distances)
    {
        for (int center = 0; center < distances.Length; center++)
            distances[center] = Of(row, center);
    }

    public double Total(int[] labels, Team team)
    {
        var parts = new double[labels.Length / Points.RowsPerTask + 1];
        team.ForRanges(labels.Length, Points.RowsPerTask, labels, (labels, first, end) =>
        {
            double sum = 0;
            for (int row = first; row < end; row++)
                sum += Of(row, labels[row]);
            parts[first / Points.RowsPerTask] = sum;
        });
        return parts.Sum();
    }

    private double Between(ReadOnlySpan<double> point, ReadOnlySpan<double> target)
    {
        var (sums, column) = (Vector<double>.Zero, 0);
        for (; column <= point.Length - Vector<double>.Count; column += Vector<double>.Count)
        {
            Vector<double> difference = new Vector<double>(point[column..]) - new Vector<double>(target[column..]);
            difference *= new Vector<double>(weights, column);
            sums += difference * difference;
        }
        double sum = Vector.Sum(sums);
        for (; column < point.Length; column++)
        {
            double difference = (point[column] - target[column]) * weights[column];
            sum += difference * difference;
        }
        return sum;
    }
}
