using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// Builds a sparse frame one component at a time, each the best that a <see cref="FeatureSetClimb"/> finds from the best seeds.
/// A component keeps to features that no other uses, which makes it orthogonal to them. A distinct component may also share
/// features, and is fitted to the variance that the earlier ones leave unexplained.
/// </summary>
internal sealed class GreedyFrame
{
    /// <summary>With more non-zeros than this in a component, the homotopy finds better patterns.</summary>
    private const int MostPerComponent = 100;

    /// <summary>Distinct components try sharing features only if the count exceeds this share of them.</summary>
    private const double Crowded = 0.25;

    /// <summary>The features of largest variance that are always among a component's seeds.</summary>
    private const int LargestSeeds = 3;

    /// <summary>A later start draws this many new seeds for each component, so that a long search sees every feature.</summary>
    private const int NewSeeds = 48;

    /// <summary>This many of the best seeds must have current scores before any is chosen.</summary>
    private const int Leaders = 24;

    /// <summary>The most batches of seeds that are scored again for one component.</summary>
    private const int MostRescorings = 64;

    private readonly PcaTask task;
    private readonly FeatureSeeds screened;
    private readonly ResidualCovariance covariance;
    private readonly FeatureSetClimb climb;

    /// <summary>The components so far, as whole rows.</summary>
    private readonly List<double[]> rows = [];

    /// <summary>The features that a component uses, or that are held back for a later one.</summary>
    private readonly bool[] taken;

    private readonly List<FeatureSeed> seeds = [];

    /// <summary>The seeds' features whose scores are from before the last distinct component.</summary>
    private readonly HashSet<int> outdated = [];

    private double addedVariance;

    public GreedyFrame(PcaTask task, double[] groupWeights, FeatureSeeds screened)
    {
        this.task = task;
        this.screened = screened;
        covariance = new ResidualCovariance(task, groupWeights);
        climb = new FeatureSetClimb(covariance);
        taken = new bool[task.Features];
    }

    /// <summary>Whether components that share no feature can use the whole count, and are small enough to try.</summary>
    public static bool Suits(PcaTask task) => task.Sparsity.Weight == 0
        && task.Sparsity.Total <= task.Features
        && task.Sparsity.Total <= (long)MostPerComponent * task.Components;

    /// <summary>Completes a frame, and returns it with the adjusted variance of its components if they are distinct.</summary>
    /// <param name="kept">The first components, which are orthonormal, as whole rows.</param>
    /// <param name="counts">The most non-zeros of each further component.</param>
    /// <param name="random">If given, it brings in new seeds and lets weaker ones have a turn.</param>
    /// <param name="work">With no time left, each further component is as plain as can be.</param>
    public (double[] Frame, double AdjustedVariance) Complete(
        IEnumerable<double[]> kept, int[] counts, RandomStream? random, Work work)
    {
        Reset();
        foreach (double[] row in kept)
            Add(SparseComponent.OfRow(row), work);
        Stack<int> heldBack = HoldBack(counts);
        foreach (var (index, count) in counts.Index())
        {
            // The best component for now may spoil the later ones, so a later start sometimes lets chance pick the first.
            bool takesAChance = index == 0 && counts.Length > 1 && random?.Next(2) == 0;
            if (NeedsUnusedFeature(rows.Count, count) && heldBack.TryPop(out int released))
                taken[released] = false;
            Add(Grow(count, heldBack, random, takesAChance, work), work);
        }
        if (!task.IsDistinct && !work.ShouldStop)
            TradeFeatures(work);
        var frame = new double[task.Length];
        foreach (var (component, row) in rows.Index())
            row.CopyTo(task.View(frame).Row(component));
        return (frame, addedVariance);
    }

    /// <summary>Any m + 1 features hold a vector that is orthogonal to m components. With fewer, there may be none.</summary>
    private static bool NeedsUnusedFeature(int earlierComponents, int count) => count <= earlierComponents;

    private void Reset()
    {
        covariance.Reset();
        rows.Clear();
        Array.Clear(taken);
        seeds.Clear();
        seeds.AddRange(screened.Seeds);
        outdated.Clear();
        addedVariance = 0;
    }

    /// <summary>Where the features could run out, sets a weak one aside for each component that might then have none.</summary>
    private Stack<int> HoldBack(int[] counts)
    {
        int[] unused = [.. Enumerable.Range(0, task.Features).Where(feature => !taken[feature])];
        if (counts.Sum() <= unused.Length)
            return [];
        int needy = counts.Where((count, index) => NeedsUnusedFeature(rows.Count + index, count)).Count();
        // A feature is missed little if it is small or its partners are weak. Only the latter tells standardized ones apart.
        Dictionary<int, double> scores = screened.Seeds.ToDictionary(seed => seed.Feature, seed => seed.Score);
        double Worth(int feature) => scores.GetValueOrDefault(feature) * covariance.Variances[feature];
        var heldBack = new Stack<int>(unused.OrderBy(Worth).Take(needy));
        foreach (int feature in heldBack)
            taken[feature] = true;
        return heldBack;
    }

    private void Add(SparseComponent component, Work work)
    {
        var row = new double[task.Features];
        component.WriteTo(row);
        rows.Add(row);
        foreach (int feature in component.Features)
            taken[feature] |= row[feature] != 0;
        // Each product takes a while, so with no time left the adjusted variance is understated instead.
        if (!task.IsDistinct || work.ShouldStop)
            return;
        addedVariance += covariance.Explain(component, work.Team);
        outdated.UnionWith(seeds.Select(seed => seed.Feature));
    }

    /// <summary>A kept component may overlap others, and is then left as it is.</summary>
    private void TradeFeatures(Work work)
    {
        SparseComponent[] all = [.. rows.Select(SparseComponent.OfRow)];
        var users = new int[task.Features];
        foreach (int feature in all.SelectMany(component => component.Features))
            users[feature]++;
        int[] apart =
            [.. Enumerable.Range(0, all.Length).Where(index => all[index].Features.All(feature => users[feature] == 1))];
        List<SparseComponent> traded = [.. apart.Select(index => all[index])];
        new FeatureTrades(covariance, climb).Improve(traded, work);
        foreach (var (index, component) in apart.Zip(traded))
        {
            Array.Clear(rows[index]);
            component.WriteTo(rows[index]);
        }
    }

    private SparseComponent Grow(int count, Stack<int> heldBack, RandomStream? random, bool takesAChance, Work work)
    {
        int[] largest = FeatureSetClimb.Strongest(covariance.Variances, LargestSeeds, taken);
        if (work.ShouldStop && largest.Length > 0)
            return SparseComponent.OfFeature(largest[0], 0);
        int[] chosen = ChooseSeeds(largest, random, work);
        if (takesAChance && chosen.Length > 0)
            chosen = [chosen[random!.Next(chosen.Length)]];
        SparseComponent? apart = climb.Run(chosen, count, taken, earlier: [], work);
        bool triesSharing = task.IsDistinct && rows.Count > 0 && task.Sparsity.Total > Crowded * task.Features;
        if (apart is not null && !triesSharing)
            return apart;

        var barred = new bool[task.Features];
        foreach (int feature in heldBack)
            barred[feature] = true;
        int[] leastExplained = FeatureSetClimb.Strongest(covariance.Variances, ResidualCovariance.Batch, barred);
        SparseComponent? sharing = climb.Run(leastExplained, count, barred, rows, work);
        bool sharingWins = apart is null || sharing?.Variance > apart.Variance + task.Tolerance;
        return (sharingWins ? sharing : apart) ?? throw new InvalidOperationException("No feature was left for a component.");
    }

    /// <summary>A batch of the best unused seeds, no one of them a partner of a better one.</summary>
    private int[] ChooseSeeds(int[] largest, RandomStream? random, Work work)
    {
        // The largest features are seeds in any case, and a later start also draws some new ones.
        int[] drawn = random is null ? [] : RowSubsets.Sample(task.Features, Math.Min(task.Features, NewSeeds), random);
        foreach (int feature in largest.Union(drawn).Except(seeds.Select(seed => seed.Feature)).ToArray())
        {
            seeds.Add(new FeatureSeed(feature, [], double.PositiveInfinity));
            outdated.Add(feature);
        }
        seeds.RemoveAll(seed => taken[seed.Feature]);
        Rescore(work);
        List<int> chosen = [];
        HashSet<int> covered = [];
        foreach (FeatureSeed seed in seeds)
        {
            bool sitsOut = chosen.Count > 0 && random?.Next(2) == 0;
            if (sitsOut || covered.Contains(seed.Feature))
                continue;
            chosen.Add(seed.Feature);
            covered.UnionWith(seed.Partners);
            if (chosen.Count == ResidualCovariance.Batch)
                break;
        }
        // Where the features are few, one seed's partners may be all of them.
        return [.. chosen.Union(seeds.Select(seed => seed.Feature)).Take(ResidualCovariance.Batch)];
    }

    /// <summary>Sorts the seeds, best first. Adding a component lowers scores, so only the leaders need new ones.</summary>
    private void Rescore(Work work)
    {
        for (int round = 0; ; round++)
        {
            seeds.Sort((first, second) => (second.Score, first.Feature).CompareTo((first.Score, second.Feature)));
            bool leadersAreCurrent = !seeds.Take(Leaders).Any(IsOutdated);
            if (leadersAreCurrent || round == MostRescorings || work.ShouldStop)
                return;
            int[] places = [.. Enumerable.Range(0, seeds.Count)
                .Where(place => IsOutdated(seeds[place]))
                .Take(ResidualCovariance.Batch)];
            int[] features = Array.ConvertAll(places, place => seeds[place].Feature);
            FeatureSeed[] scored = FeatureSeeds.Score(features, screened.Count, taken, covariance, work.Team);
            foreach (var (place, seed) in places.Zip(scored))
                seeds[place] = seed;
            outdated.ExceptWith(features);
        }
    }

    private bool IsOutdated(FeatureSeed seed) =>
        outdated.Contains(seed.Feature) || Array.Exists(seed.Partners, partner => taken[partner]);
}
