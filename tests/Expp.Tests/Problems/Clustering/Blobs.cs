using Expp.Numerics;
using Expp.Problems.Clustering;

namespace Expp.Tests.Problems.Clustering;

/// <summary>Data with known clusters, and the plain definitions to check answers by.</summary>
internal static class Blobs
{
    /// <summary>Unit Gaussians of these sizes, in order, around centres whose coordinates have this spread.</summary>
    public static (DenseMatrix Data, int[] Truth) Make(int[] sizes, int columns, double spread, int seed = 0)
    {
        var random = new RandomStream(seed);
        double[][] centers =
            [.. sizes.Select(_ => Enumerable.Range(0, columns).Select(_ => spread * random.NextGaussian()).ToArray())];
        int[] truth = [.. sizes.SelectMany((size, cluster) => Enumerable.Repeat(cluster, size))];
        return (DenseMatrix.FromRows(
            [.. truth.Select(cluster => Array.ConvertAll(centers[cluster], x => x + random.NextGaussian()))]), truth);
    }

    public static DenseMatrix Map(this DenseMatrix data, Func<double, int, double> change) =>
        new(data.Rows, data.Columns, [.. data.Data.Select((value, index) => change(value, index % data.Columns))]);

    public static double SumOfSquares(Matrix data, IReadOnlyList<int> labels) =>
        Enumerable.Range(0, data.Rows).GroupBy(row => labels[row]).Sum(rows => Enumerable.Range(0, data.Columns).Sum(column =>
        {
            double mean = rows.Average(row => data[row, column]);
            return rows.Sum(row => Math.Pow(data[row, column] - mean, 2));
        }));

    public static bool Fits(IReadOnlyList<int> labels, (int Minimum, int Maximum)[] ranges) => ranges.Index().All(range =>
        labels.Count(label => label == range.Index) is var size && size >= range.Item.Minimum && size <= range.Item.Maximum);

    public static IEnumerable<int[]> Labellings(int rows, (int Minimum, int Maximum)[] ranges) =>
        Enumerable.Range(0, (int)Math.Pow(ranges.Length, rows))
            .Select(code =>
                Enumerable.Range(0, rows).Select(row => code / (int)Math.Pow(ranges.Length, row) % ranges.Length).ToArray())
            .Where(labels => Fits(labels, ranges));

    /// <summary>Checks the sizes, and that the objective is that of the labels.</summary>
    public static void AssertHonest(ClusteringResult result, Matrix data, int[] sizes)
    {
        Assert.True(Fits(result.Labels, [.. sizes.Select(size => (size, size))]));
        Assert.Equal(sizes, result.Sizes);
        Assert.Equal(SumOfSquares(data, result.Labels), result.Objective, 1e-9 * result.Objective + 1e-20);
    }
}
