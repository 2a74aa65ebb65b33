using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>A covariance that the user gave.</summary>
internal sealed class CovarianceData : PcaData
{
    /// <summary>Mirrored correlations may differ by this much, as they do after single-precision arithmetic.</summary>
    private const double Asymmetry = 1e-6;

    /// <summary>A correlation may pass 1 by this much, as it can in a table printed to three digits.</summary>
    private const double Excess = 1e-2;

    public CovarianceData(Matrix covariance, int components, bool standardize)
    {
        DenseMatrix given = covariance.ToDense();
        double[] variances = [.. Enumerable.Range(0, given.Rows).Select(feature => given[feature, feature])];
        Check(given.AsBlock(), variances);
        Scaling = new FeatureScaling(new double[given.Rows], variances, components, standardize);
        var (kept, factors, entries) = (Scaling.Kept, Scaling.Factors, given.AsBlock());
        MemoryLimit.Require(2.0 * sizeof(double) * given.Rows * given.Rows, $"A covariance of {given.Rows} features");
        var matrix = Block<double>.Allocate(Features, Features);
        for (int row = 0; row < Features; row++)
        {
            for (int column = row; column < Features; column++)
            {
                double mean = (entries[kept[row], kept[column]] + entries[kept[column], kept[row]]) / 2;
                matrix[row, column] = matrix[column, row] = mean * factors[row] * factors[column];
            }
        }
        Covariances = [new FullCovariance(matrix)];
    }

    public override bool IsSemidefinite => false;

    public override (double[][] Variances, DenseMatrix? Scores) Measure(Block<double> frame, Team team)
    {
        var images = Block<double>.Allocate(frame.Rows, frame.Columns);
        Covariances[0].CreateMap(frame.Rows)(frame, images, team);
        double Variance(int component) =>
            Scaling.Unit * TensorPrimitives.Dot<double>(frame.Row(component), images.Row(component));
        return ([[.. Enumerable.Range(0, frame.Rows).Select(Variance)]], null);
    }

    private static void Check(Block<double> entries, double[] variances)
    {
        for (int row = 0; row < variances.Length; row++)
        {
            Require.That(variances[row] >= 0,
                $"A variance cannot be negative, but entry ({row}, {row}) (counted from 0) is {variances[row]}.");
            for (int column = 0; column < row; column++)
            {
                var (below, above) = (entries[row, column], entries[column, row]);
                double most = Math.Sqrt(variances[row] * variances[column]);
                if (Math.Abs(below - above) <= Asymmetry * most && Math.Abs(below) <= (1 + Excess) * most)
                    continue;
                Require.That(Math.Abs(below - above) <= Asymmetry * most,
                    $"The covariance is not symmetric: from 0, entry ({column}, {row}) is {above} and its mirror is {below}.");
                Require.That(false,
                    $"Covariance ({row}, {column}) (counted from 0) is {below}, but its two variances allow at most ±{most}.");
            }
        }
    }
}
