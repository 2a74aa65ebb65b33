using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// Lets two components that share no feature trade features. Where both draw on one cluster of correlated features, a greedy
/// first component takes the best for itself, and a more even division often keeps more in all.
/// </summary>
internal sealed class FeatureTrades(ResidualCovariance covariance, FeatureSetClimb climb)
{
    /// <summary>Components whose scores correlate less than this have little to offer each other.</summary>
    private const double LeastCorrelation = 0.5;

    /// <summary>Trades are ranked by an estimate, and this many of the best are tried before a pair is left alone.</summary>
    private const int Trials = 3;

    /// <summary>A pair makes at most this many trades, since the first few bring nearly all of the gain.</summary>
    private const int MostTrades = 12;

    /// <summary>A trade must raise a pair's variance by this share, which rounding cannot.</summary>
    private const double LeastGain = 1e-7;

    /// <summary>Improves components in place. No two of them may share a feature.</summary>
    public void Improve(List<SparseComponent> components, Work work)
    {
        for (int second = 1; second < components.Count; second++)
        {
            for (int first = 0; first < second; first++)
            {
                for (int trades = 0; trades < MostTrades && !work.ShouldStop; trades++)
                {
                    if (BestTrade(components[first], components[second]) is not { } traded)
                        break;
                    (components[first], components[second]) = traded;
                }
            }
        }
    }

    private (SparseComponent First, SparseComponent Second)? BestTrade(SparseComponent first, SparseComponent second)
    {
        // The pair's features are numbered together, with the first component's before the second's.
        int split = first.Features.Length;
        int[] features = [.. first.Features, .. second.Features];
        LinearMap map = covariance.RestrictTo(features);
        var one = Side.Of([.. first.Loadings, .. new double[second.Features.Length]], map);
        var other = Side.Of([.. new double[split], .. second.Loadings], map);
        double shared = TensorPrimitives.Dot<double>(one.Loadings, other.Image);
        if (!(shared * shared > LeastCorrelation * LeastCorrelation * one.Variance * other.Variance))
            return null;

        double[][] among = [.. Enumerable.Range(0, features.Length).Select(index => Column(index, features.Length, map))];
        IEnumerable<(int Given, int Taken)> trades =
            from given in Enumerable.Range(0, split)
            from taken in Enumerable.Range(split, second.Features.Length)
            orderby one.After(given, taken, among) + other.After(taken, given, among) descending
            select (given, taken);
        foreach (var (given, taken) in trades.Take(Trials))
        {
            SparseComponent newFirst = Refit(first, given, features[taken], one.Image[taken] / one.Variance);
            SparseComponent newSecond = Refit(second, taken - split, features[given], other.Image[given] / other.Variance);
            if (newFirst.Variance + newSecond.Variance > (1 + LeastGain) * (one.Variance + other.Variance))
                return (newFirst, newSecond);
        }
        return null;
    }

    private static double[] Column(int index, int size, LinearMap map)
    {
        var unit = new double[size];
        var column = new double[size];
        unit[index] = 1;
        map(unit, column);
        return column;
    }

    /// <summary>The component with a new feature in one place, fitted again from a guess at its loading.</summary>
    private SparseComponent Refit(SparseComponent component, int place, int feature, double loading)
    {
        int[] features = [.. component.Features];
        double[] guess = [.. component.Loadings];
        features[place] = feature;
        guess[place] = loading;
        return climb.Fit(features, guess, earlier: [])!;
    }

    /// <summary>One component x of a pair, on the features of both, with its image Rx and its variance.</summary>
    private sealed record Side(double[] Loadings, double[] Image, double Variance)
    {
        public static Side Of(double[] loadings, LinearMap map)
        {
            var image = new double[loadings.Length];
            map(loadings, image);
            return new Side(loadings, image, TensorPrimitives.Dot<double>(loadings, image));
        }

        /// <summary>The most variance in the plane of what is left of x after one feature goes, and the one that comes.</summary>
        public double After(int leaving, int joining, double[][] among)
        {
            double lost = Loadings[leaving];
            double squaredLength = 1 - lost * lost;
            double joiner = among[joining][joining];
            if (squaredLength < LeastGain)
                return joiner;
            double rest = (Variance - 2 * lost * Image[leaving] + lost * lost * among[leaving][leaving]) / squaredLength;
            double cross = (Image[joining] - lost * among[leaving][joining]) / Math.Sqrt(squaredLength);
            return (rest + joiner) / 2 + double.Hypot((rest - joiner) / 2, cross);
        }
    }
}
