using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Turns what the user asks for into rules. It refuses those that are provably impossible, and settles what the user left open:
/// how few clusters fit, and how even the loads can be.
/// </summary>
/// <param name="items">The linked rows.</param>
/// <param name="loads">The loads, with the user's own limits.</param>
/// <param name="probe">Makes a short search, and returns the items' labels if they meet the rules.</param>
/// <param name="warnings">Receives what could not be settled for certain.</param>
internal sealed class RulePlanner(LinkedItems items, LoadLimits loads, Func<ClusterRules, int[]?> probe, List<string> warnings)
{
    /// <summary>Loads without limits aim to be within this share of their mean.</summary>
    public const double EvenLoads = 0.01;

    /// <summary>The shares that are tried in turn, until one can be met.</summary>
    private static readonly double[] LoadTolerances = [EvenLoads, 0.02, 0.05, 0.1, 0.2, 0.4, 1];

    private int Rows => items.ItemOf.Length;

    /// <summary>Plans for clusters that all hold a row, or with <paramref name="allowEmpty"/> for given centres.</summary>
    /// <exception cref="ArgumentException">The limits cannot be met.</exception>
    public ClusterRules Plan(ClusterSizes sizes, bool allowEmpty) => sizes.Counting switch
    {
        ClusterCounting.Fewest => Fewest(sizes),
        ClusterCounting.Free => Verified(Free(sizes)),
        _ => Verified(new ClusterRules(items, sizes.For(Rows, allowEmpty), loads)),
    };

    /// <summary>
    /// Groups that are alike are equal too. So where the limits decide the count, this fixes it, and takes the most even sizes
    /// for which an answer is found.
    /// </summary>
    public ClusterRules PlanAlike(ClusterSizes sizes)
    {
        if (sizes.Counting == ClusterCounting.Given)
            return Plan(sizes, allowEmpty: false);
        ClusterRules rules = sizes.Counting == ClusterCounting.Fewest ? Fewest(sizes) : Many(sizes);
        var (smallest, largest) = rules.Sizes.Of(0);
        for (int slack = 0; ; slack = 2 * slack + 1)
        {
            int least = Math.Max(Rows / rules.Clusters - slack, smallest);
            int most = Math.Min(Counts.Pieces(Rows, rules.Clusters) + slack, largest);
            if (least == smallest && most == largest)
                return rules;
            if (Attempt(rules with { Sizes = SizeLimits.Uniform(rules.Clusters, least, most) }).Fitting is { } even)
                return even;
        }
    }

    /// <summary>Adds the narrowest limits around the mean load for which an answer is found.</summary>
    public ClusterRules WithEvenLoads(ClusterRules rules) => LoadTolerances
        .Select(tolerance => Attempt(rules with { Loads = loads.AroundMean(rules.Clusters, tolerance) }).Fitting)
        .FirstOrDefault(even => even is not null) ?? rules;

    /// <summary>Looks for an answer, or a proof that there is none, without regard to the cost. It may find neither.</summary>
    private static (int[]? Answer, string? Proof) Examine(ClusterRules rules)
    {
        if (Obstacles.Find(rules) is { } obstacle)
            return (null, obstacle);
        var packing = new Packing(rules);
        int[]? answer = packing.FindAny();
        return packing.IsImpossible
            ? (null, $"It is impossible to form {rules.Describe()}: every way of placing the rows was ruled out.")
            : (answer, null);
    }

    private static ClusterRules Verified(ClusterRules rules)
    {
        if (rules.LimitOnlySizes)
            return rules;
        var (answer, proof) = Examine(rules);
        return proof is null ? rules with { KnownAnswer = answer } : throw new ArgumentException(proof);
    }

    private ClusterRules Free(ClusterSizes sizes)
    {
        var (smallest, largest) = sizes.CommonRange;
        int most = Obstacles.MostClusters(items, loads, smallest);
        // If the most clusters that could be filled cannot hold the rows, no fewer can.
        _ = sizes.WithCount(most).For(Rows, allowEmpty: false);
        var limits = SizeLimits.Uniform(most, Math.Max(smallest, 1), Math.Min(largest, Rows));
        return new ClusterRules(items, limits, loads) { IsCountFree = true };
    }

    /// <summary>Steps down from about as many clusters as could be filled, in growing strides, until a count fits.</summary>
    private ClusterRules Many(ClusterSizes sizes)
    {
        var (smallest, largest) = sizes.CommonRange;
        int bound = Obstacles.FewestClusters(items, loads, largest);
        int first = FirstPartition.RoomyCount(items, loads, smallest, largest);
        for (int fewer = 0; first - fewer > bound; fewer += 1 + fewer / 4)
        {
            if (Attempt(WithCount(sizes, first - fewer)).Fitting is { } found)
                return found;
        }
        return Fewest(sizes);
    }

    /// <summary>Steps up from a lower bound in growing strides until a count fits, and then bisects.</summary>
    private ClusterRules Fewest(ClusterSizes sizes)
    {
        var (smallest, largest) = sizes.CommonRange;
        int bound = Obstacles.FewestClusters(items, loads, largest);
        int most = Obstacles.MostClusters(items, loads, smallest);
        if (bound >= most)
            return Verified(WithCount(sizes, bound));

        ClusterRules? found = null;
        int failed = bound - 1;
        void Try(int count)
        {
            var (fitting, isImpossible) = Attempt(WithCount(sizes, count));
            found = fitting ?? found;
            failed = fitting is null ? count : failed;
            // Under a minimum, fewer clusters may fit where more cannot.
            bool rulesOutFewer = count == bound || (smallest <= 1 && loads.Minimum == 0);
            if (isImpossible && rulesOutFewer)
                bound = count + 1;
        }

        Try(bound);
        for (int stride = 1; found is null && failed < most; stride *= 2)
            Try(Math.Min(failed + stride, most));
        while (found?.Clusters > failed + 1)
            Try((failed + found.Clusters) / 2);
        found ??= WithAnyCount(sizes, Math.Min(bound, most));
        if (found.Clusters > bound)
            warnings.Add($"No answer with fewer than {found.Clusters} clusters was found, though {bound} are not ruled out.");
        return found;
    }

    /// <summary>
    /// The strides may have skipped the only counts that fit, so a packing with a free count has the last word.
    /// </summary>
    private ClusterRules WithAnyCount(ClusterSizes sizes, int fallback) =>
        Verified(WithCount(sizes, Verified(Free(sizes)).KnownAnswer?.Distinct().Count() ?? fallback));

    private ClusterRules WithCount(ClusterSizes sizes, int count) =>
        new(items, sizes.WithCount(count).For(Rows, allowEmpty: false), loads);

    /// <summary>The rules with an answer that meets them, if a short search finds one, or whether there can be none.</summary>
    private (ClusterRules? Fitting, bool IsImpossible) Attempt(ClusterRules rules)
    {
        if (rules.LimitOnlySizes)
            return (rules, false);
        var (answer, proof) = Examine(rules);
        if (proof is not null)
            return (null, true);
        answer ??= probe(rules with { KnownAnswer = null });
        return (answer is null ? null : rules with { KnownAnswer = answer }, false);
    }
}
