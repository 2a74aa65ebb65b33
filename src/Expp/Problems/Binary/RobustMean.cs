using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>Averages positive numbers so that a few huge ones do not set the scale for all the rest.</summary>
internal static class RobustMean
{
    /// <summary>A number counts as at most this many medians.</summary>
    private const double MostMedians = 30;

    public static double Of(double[] numbers)
    {
        double cap = MostMedians * Ranking.Median([.. numbers]);
        return numbers.Average(number => Math.Min(number, cap));
    }
}
