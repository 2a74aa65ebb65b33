using Expp.Cli.Output;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Cli.Inputs;

/// <summary>Warns where the input of <c>expp pca</c> suggests another job than the one that was asked for.</summary>
internal static class PcaHints
{
    /// <summary>A smaller table may be symmetric by chance.</summary>
    private const int FewestFeatures = 3;

    /// <summary>Mirrored entries of a printed covariance agree to this share.</summary>
    private const double Symmetric = 1e-6;

    public static IEnumerable<string> About(Matrix values, IReadOnlyList<string> features, bool isCovariance, bool standardizes)
    {
        if (!isCovariance && LooksLikeCovariance(values))
        {
            yield return "The table is square and symmetric, like a covariance or correlation matrix, but its rows were taken as "
                + "samples. If it is such a matrix, give --covariance.";
        }
        else if (!standardizes && Swamper(values, isCovariance) is var (feature, share))
        {
            yield return $"{Phrases.Quote(features[feature])} holds {Prose.Percent(share)} of the variance, so the "
                + "first component is little else. To let every feature count, give --standardize.";
        }
    }

    private static (int Feature, double Share)? Swamper(Matrix values, bool isCovariance)
    {
        if (!isCovariance)
            return Swamping.InRows(values, centred: true);
        return values.Rows == values.Columns ? Swamping.Among([.. Diagonal(values)]) : null;
    }

    private static IEnumerable<double> Diagonal(Matrix values) =>
        Enumerable.Range(0, values.Rows).Select(row => values[row, row]);

    private static bool LooksLikeCovariance(Matrix values)
    {
        bool isCandidate = values is DenseMatrix && values.Rows == values.Columns && values.Rows >= FewestFeatures;
        if (!isCandidate || Diagonal(values).Any(variance => variance <= 0))
            return false;
        for (int row = 0; row < values.Rows; row++)
        {
            for (int column = 0; column < row; column++)
            {
                if (Math.Abs(values[row, column] - values[column, row]) > Symmetric * values[row, row])
                    return false;
            }
        }
        return true;
    }
}
