using Expp.Problems.Pca;
using Expp.Solving;

namespace Expp.Cli.Output;

/// <summary>Principal components in words: what they keep, their features by name, and how each group fares.</summary>
internal static class PcaSummary
{
    /// <summary>A component's line names at most this many features.</summary>
    private const int MostFeatures = 12;

    /// <summary>At most this many components are listed, and as many groups.</summary>
    private const int MostLines = 30;

    public static IEnumerable<string> Lines(PcaResult result, PcaOptions options, string[] names, IReadOnlyList<string> features)
    {
        bool minimisesLoss = options.Fairness == Fairness.Loss;
        bool wasApplied = result.Starts == 0;
        string objective = ObjectiveName(options);
        yield return wasApplied
            ? $"{objective}: {Prose.Number(result.Objective)} (with the saved components)"
            : Prose.Headline(objective, result);
        if (result.Stop != StopReason.ProvenOptimal && !wasApplied)
            yield return $"Bound: no answer {(minimisesLoss ? "falls below" : "exceeds")} {Prose.Number(result.Bound)}";
        if (options.L1 > 0)
            yield return $"Penalty: {Prose.Number(result.Penalty)}";
        yield return $"Keeps {OfTotal(result, result.ExplainedVariance.Sum())} of the total variance, and "
            + $"{Prose.Percent(result.ShareOfPca)} of plain PCA's, with {Prose.Count(result.Nonzeros, "non-zero loading")}";
        if (result.CountsVarianceTwice)
            yield return $"Adjusted for correlated scores, it keeps {OfTotal(result, result.AdjustedVariance.Sum())}";

        IEnumerable<string> components = names.Select((name, component) => ComponentLine(result, component, name, features));
        foreach (string line in Shortened(components, names.Length, "component"))
            yield return line;

        IEnumerable<GroupVariance> groups = WorstFirst(result, options.Fairness).Select(group => result.Groups[group]);
        foreach (string line in Shortened(groups.Select(GroupLine), result.Groups.Count, "group"))
            yield return line;
    }

    /// <summary>The groups' places, with those that set the objective first, so that a shortened list still shows them.</summary>
    public static int[] WorstFirst(PcaResult result, Fairness fairness)
    {
        double largest = result.Groups.Select(group => group.BestVariance).DefaultIfEmpty().Max();
        // A fair answer ties its worst groups, and rounding errors should not order them.
        return [.. Enumerable.Range(0, result.Groups.Count)
            .OrderBy(group => Math.Round(Merit(result.Groups[group]) / largest, 5))];

        double Merit(GroupVariance group) => fairness == Fairness.Loss ? -group.Loss : group.Variance;
    }

    public static string[] Names(int components) => [.. Enumerable.Range(1, components).Select(number => $"PC{number}")];

    public static string ObjectiveName(PcaOptions options)
    {
        if (options.Groups is null)
            return "Variance";
        return options.Fairness == Fairness.Loss ? "Largest group loss" : "Smallest group variance";
    }

    private static string OfTotal(PcaResult result, double variance) =>
        Prose.Percent(result.TotalVariance > 0 ? variance / result.TotalVariance : 0);

    private static string ComponentLine(PcaResult result, int component, string name, IReadOnlyList<string> features)
    {
        double[] loadings = result.Loadings.Row(component).ToArray();
        int[] used = [.. Enumerable.Range(0, loadings.Length).Where(feature => loadings[feature] != 0)];
        IEnumerable<string> words = used
            .OrderByDescending(feature => Math.Abs(loadings[feature]))
            .Select(feature => $"{features[feature]} {(loadings[feature] < 0 ? '-' : '+')}{Math.Abs(loadings[feature]):0.00}");
        string share = OfTotal(result, result.ExplainedVariance[component]);
        return $"{name} ({share}): {Prose.Some(words, used.Length, MostFeatures)}";
    }

    private static string GroupLine(GroupVariance group) =>
        $"Group {group.Name} ({Prose.Count(group.Rows, "row")}): variance {group.Variance:g5}, "
        + $"under plain PCA {group.PcaVariance:g5}, under its own PCA {group.BestVariance:g5}";

    private static IEnumerable<string> Shortened(IEnumerable<string> lines, int count, string noun) =>
        count <= MostLines ? lines : lines.Take(MostLines).Append($"and {Prose.Count(count - MostLines, $"more {noun}")}");
}
