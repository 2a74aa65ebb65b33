using Expp.Problems.Pca;
using Expp.Solving;

namespace Expp.Cli.Output;

/// <summary>Principal components in words: what they keep, their features by name, and how each group fares.</summary>
internal static class PcaSummary
{
    private const int MostFeatures = 12, MostLines = 30;

    public static IEnumerable<string> Lines(PcaResult result, PcaOptions options, string[] names, IReadOnlyList<string> features)
    {
        bool loss = options.Fairness == Fairness.Loss;
        string objective = options.Groups is null ? "Variance" : loss ? "Largest group loss" : "Smallest group variance";
        yield return Wording.Headline(objective, result);
        if (result.Stop != StopReason.ProvenOptimal)
            yield return $"Bound: no answer {(loss ? "falls below" : "exceeds")} {Wording.Number(result.Bound)}";
        if (options.L1 > 0)
            yield return $"Penalty: {Wording.Number(result.Penalty)}";
        yield return $"Keeps {OfTotal(result, result.ExplainedVariance.Sum())} of the total variance, and "
            + $"{Wording.Percent(result.ShareOfPca)} of plain PCA's, with {Wording.Count(result.Nonzeros, "non-zero loading")}";
        IEnumerable<string> components = names.Select((name, component) =>
            $"{name} ({OfTotal(result, result.ExplainedVariance[component])}): "
            + Features(result.Loadings.Row(component).ToArray(), features));
        // The worst off come first, so that a long list still shows who sets the objective.
        IEnumerable<string> groups = result.Groups.OrderBy(group => loss ? -group.Loss : group.Variance).Select(group =>
            $"Group {group.Name} ({Wording.Count(group.Rows, "row")}): variance {group.Variance:g5}, "
            + $"under plain PCA {group.PcaVariance:g5}, under its own PCA {group.BestVariance:g5}");
        foreach (string line in Shortened(components, names.Length, "component")
            .Concat(Shortened(groups, result.Groups.Count, "group")))
            yield return line;
    }

    private static string OfTotal(PcaResult result, double variance) =>
        Wording.Percent(result.TotalVariance > 0 ? variance / result.TotalVariance : 0);

    private static string Features(double[] loadings, IReadOnlyList<string> features)
    {
        var used = loadings.Index().Where(loading => loading.Item != 0).OrderByDescending(loading => Math.Abs(loading.Item));
        IEnumerable<string> words =
            used.Select(loading => $"{features[loading.Index]} {(loading.Item < 0 ? '-' : '+')}{Math.Abs(loading.Item):0.00}");
        return Wording.Some(words, loadings.Count(loading => loading != 0), MostFeatures);
    }

    private static IEnumerable<string> Shortened(IEnumerable<string> lines, int count, string noun) =>
        count <= MostLines ? lines : lines.Take(MostLines).Append($"and {Wording.Count(count - MostLines, $"more {noun}")}");
}
