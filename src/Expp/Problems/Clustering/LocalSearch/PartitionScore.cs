using Expp.Numerics;
using static Expp.Problems.Clustering.ItemPartition;

namespace Expp.Problems.Clustering;

/// <summary>Holds the items' labels, with each cluster's cost and violation.</summary>
internal sealed record PartitionScore(int[] Labels, double[] Costs, double[] Violations)
{
    public double Cost => Costs.Sum();

    public double Violation => Violations.Sum();

    /// <summary>Whether a change is for the better: it lowers the violation, or keeps it and lowers the cost.</summary>
    public static bool IsBetter(double violationChange, double costChange) =>
        violationChange < -Tie || (violationChange <= Tie && costChange < 0);

    /// <summary>
    /// Combines this partition with another. Wherever some clusters of one hold exactly the same items as some of the other, that
    /// region can be taken from either. Each region takes the better side, so the result is at least as good as both.
    /// </summary>
    public int[] CrossWith(PartitionScore other, ItemPartition partition)
    {
        // This side's clusters keep their numbers, and the other side's follow them.
        int clusters = Costs.Length;
        var regions = new DisjointSets(2 * clusters);
        var isUsed = new bool[2 * clusters];
        for (int item = 0; item < Labels.Length; item++)
        {
            regions.Join(Labels[item], clusters + other.Labels[item]);
            isUsed[Labels[item]] = true;
            isUsed[clusters + other.Labels[item]] = true;
        }
        int[] kinds = KindsOf(partition);
        if (!partition.Rules.IsCountFree)
            PoolUnevenRegions(regions, kinds);

        var violationChanges = new double[2 * clusters];
        var costChanges = new double[2 * clusters];
        for (int label = 0; label < clusters; label++)
        {
            violationChanges[regions.Find(label)] -= Violations[label];
            costChanges[regions.Find(label)] -= Costs[label];
            violationChanges[regions.Find(clusters + label)] += other.Violations[label];
            costChanges[regions.Find(clusters + label)] += other.Costs[label];
        }
        bool TakesOther(int region) => IsBetter(violationChanges[region], costChanges[region]);

        // A cluster that comes from the other side takes a number of its own kind that this side has given up or never used.
        bool IsKept(int label) => isUsed[label] && !TakesOther(regions.Find(label));
        var freeLabels = Enumerable.Range(0, clusters).Where(label => !IsKept(label))
            .GroupBy(label => kinds[label]).ToDictionary(group => group.Key, group => new Queue<int>(group));
        var newLabels = new int[clusters];
        for (int label = 0; label < clusters; label++)
        {
            bool isTaken = isUsed[clusters + label] && TakesOther(regions.Find(clusters + label));
            // Under a free count, two partitions that break the rules may together have more clusters than there is room for.
            if (isTaken && freeLabels.GetValueOrDefault(kinds[label])?.TryDequeue(out newLabels[label]) != true)
                return Labels;
        }
        return [.. Labels.Select((label, item) => IsKept(label) ? label : newLabels[other.Labels[item]])];
    }

    /// <summary>Numbers the clusters so that those which can stand in for each other get the same number.</summary>
    private static int[] KindsOf(ItemPartition partition)
    {
        SizeLimits sizes = partition.Rules.Sizes;
        int[] kinds = [.. Enumerable.Range(0, sizes.Clusters)];
        if (partition.Items.Space.HasPinnedCenters)
            return kinds;
        var firstWithLimits = new Dictionary<(int, int), int>();
        foreach (int label in kinds)
            firstWithLimits.TryAdd(sizes.Of(label), label);
        return Array.ConvertAll(kinds, label => firstWithLimits[sizes.Of(label)]);
    }

    /// <summary>
    /// A region whose two sides differ in their numbers or kinds of clusters can change sides only with all the others.
    /// </summary>
    private static void PoolUnevenRegions(DisjointSets regions, int[] kinds)
    {
        var imbalances = new ulong[2 * kinds.Length];
        for (int label = 0; label < kinds.Length; label++)
        {
            ulong hash = RandomStream.Mix((ulong)kinds[label] + 1);
            imbalances[regions.Find(label)] += hash;
            imbalances[regions.Find(kinds.Length + label)] -= hash;
        }
        int[] uneven = [.. Enumerable.Range(0, imbalances.Length).Where(region => imbalances[region] != 0)];
        foreach (int region in uneven)
            regions.Join(uneven[0], region);
    }
}
