using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>A covariance that the user gave in place of rows.</summary>
internal sealed class CovarianceData(FeatureScaling scaling, FullCovariance covariance) : PcaData(scaling, [covariance])
{
    /// <summary>A matrix whose variances all lie this close to 1 is one of correlations.</summary>
    private const double UnitTolerance = 1e-6;

    public override bool IsSemidefinite => false;

    private bool IsCorrelation { get; init; }

    /// <summary>Copies a checked matrix to the solver's scale.</summary>
    public static CovarianceData Prepare(DenseMatrix covariance, int components, bool standardize)
    {
        double[] variances = [.. Enumerable.Range(0, covariance.Rows).Select(feature => covariance[feature, feature])];
        var scaling = FeatureScaling.ForFitting(new double[variances.Length], variances, components, standardize);
        return new CovarianceData(scaling, new FullCovariance(Rescale(covariance.AsBlock(), scaling)))
        {
            IsCorrelation = variances.All(variance => Math.Abs(variance - 1) <= UnitTolerance),
        };
    }

    public override Measurement Measure(Block<double> frame, Team team)
    {
        var images = Block<double>.Allocate(frame.Rows, frame.Columns);
        Covariances[0].CreateMap(frame.Rows)(frame, images, team);
        var covariance = new DenseMatrix(frame.Rows, frame.Rows);
        DenseProduct.Multiply(frame, images, covariance.AsBlock(), team, Transposed.Right, Scaling.Unit, accumulate: false);
        double[] variances = [.. Enumerable.Range(0, frame.Rows).Select(component => covariance[component, component])];
        return new Measurement([variances], covariance, Scores: null);
    }

    public override PcaModel ModelOf(DenseMatrix loadings) =>
        new(loadings) { Deviations = IsCorrelation ? null : Scaling.Deviations };

    /// <summary>The entries of the kept features on the solver's scale, each averaged with its mirror image.</summary>
    private static Block<double> Rescale(Block<double> entries, FeatureScaling scaling)
    {
        int[] kept = scaling.Kept;
        var matrix = Block<double>.Allocate(kept.Length, kept.Length);
        for (int row = 0; row < kept.Length; row++)
        {
            for (int column = row; column < kept.Length; column++)
            {
                double mean = (entries[kept[row], kept[column]] + entries[kept[column], kept[row]]) / 2;
                matrix[row, column] = mean * scaling.Factors[row] * scaling.Factors[column];
                matrix[column, row] = matrix[row, column];
            }
        }
        return matrix;
    }
}
