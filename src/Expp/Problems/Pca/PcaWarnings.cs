using System.Globalization;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>Says where a valid answer is not what the user is likely to expect.</summary>
internal static class PcaWarnings
{
    /// <summary>A component repeats the earlier ones if less than this share of its variance is new.</summary>
    private const double LeastNewInOne = 0.2;

    /// <summary>So do the components as a whole if less than this share of their summed variance is new.</summary>
    private const double LeastNewInAll = 0.8;

    /// <summary>The scores of a component with less than this share of the total variance are rounding error.</summary>
    private const double Negligible = 1e-20;

    /// <summary>A warning if the scores of sparse components are so alike that their variance is largely counted twice.</summary>
    public static string? Repetition(PcaTask task, DenseMatrix scoreCovariance, double[] adjusted)
    {
        if (task.Sparsity.IsDense || task.IsDistinct)
            return null;
        double floor = Negligible * task.Data.Scaling.TotalVariance;
        int[] varying = [.. Enumerable.Range(0, adjusted.Length).Where(component => Variance(component) > floor)];
        double newShare = adjusted.Sum() / varying.Sum(Variance);
        bool oneRepeats = varying.Any(component => adjusted[component] < LeastNewInOne * Variance(component));
        if (varying.Length < 2 || !(oneRepeats || newShare < LeastNewInAll))
            return null;
        var (first, second) = varying
            .SelectMany(later => varying.TakeWhile(earlier => earlier < later).Select(earlier => (earlier, later)))
            .MaxBy(pair => Math.Abs(Correlation(pair.earlier, pair.later)));
        bool canBeDistinct = task.Sparsity.Weight == 0 && task.Data.Groups.Length == 0;
        string remedy = canBeDistinct
            ? "Distinct components avoid that."
            : "Distinct components avoid that, but they need a count of non-zeros and no groups.";
        return string.Create(CultureInfo.InvariantCulture,
            $"The components partly repeat each other: the scores of PC{first + 1} and PC{second + 1} correlate at "
            + $"{Correlation(first, second):0.00}, and {100 * (1 - newShare):0}% of the variance is counted twice. {remedy}");

        double Variance(int component) => scoreCovariance[component, component];

        double Correlation(int one, int other) =>
            scoreCovariance[one, other] / Math.Sqrt(Variance(one)) / Math.Sqrt(Variance(other));
    }

    /// <summary>A warning if the answer keeps less than the share of the variance that was asked for.</summary>
    public static string? MissedShare(PcaTask task, double explained)
    {
        double total = task.Data.Scaling.TotalVariance;
        if (task.WantedShare is not { } wanted || explained >= (wanted - 2 * PlainPca.ShareTolerance) * total)
            return null;
        bool plainKeepsIt = task.Pca.Values.Sum() >= wanted - PlainPca.ShareTolerance;
        string cause = plainKeepsIt ? " Their number is the fewest with which plain PCA keeps that share." : "";
        return string.Create(CultureInfo.InvariantCulture,
            $"The components keep {100 * explained / total:0.#}% of the variance, not {100 * wanted:0.##}% as asked.{cause}");
    }
}
