using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Runs the local search for any rules, in one worker's memory. It anneals the best partition so far, keeps each region that came
/// out better, and then relocates centres.
/// </summary>
internal sealed class ChainSearch
{
    /// <summary>Annealing gets this share of a start, and relocation the rest.</summary>
    private const double AnnealingShare = 0.6;

    /// <summary>Annealing gets this larger share where the sizes are fixed, since relocation can then do less.</summary>
    private const double TightAnnealingShare = 0.9;

    /// <summary>
    /// Under a time limit, annealing ends after this much of its share, which leaves time for the repair and the descent.
    /// </summary>
    private const double AnnealingTime = 0.88;

    /// <summary>The repair may take this share of the time that is then left.</summary>
    private const double RepairTime = 0.8;

    /// <summary>The repair may take this many times a start's steps. It takes none unless the limits are tight.</summary>
    private const double RepairEffort = 2;

    private readonly ItemPartition partition;
    private readonly ChainAnnealing annealing;
    private readonly ExcessRepair repair;
    private readonly ChainDescent descent;
    private readonly CenterRelocation relocation;
    private Packing? packing;

    public ChainSearch(SearchItems items, ClusterRules rules)
    {
        partition = new ItemPartition(items, rules);
        var journal = new MoveJournal(partition);
        var chains = new EjectionChains(partition, journal);
        var scales = new LocalScales(partition);
        annealing = new ChainAnnealing(partition, chains, scales);
        repair = new ExcessRepair(partition, chains);
        descent = new ChainDescent(partition, journal, chains);
        relocation = new CenterRelocation(partition, journal, descent, scales);
    }

    private ClusterRules Rules => partition.Rules;

    /// <summary>The memory that one search takes.</summary>
    public static double Bytes(SearchItems items, int clusters) =>
        160.0 * items.Count + (400 + 8.0 * items.Space.CenterLength) * clusters;

    /// <summary>Loads the labels into the partition, which clears any rounding that its moves have gathered.</summary>
    public PartitionScore Score(int[] labels)
    {
        partition.Load(labels);
        double[] costs = Array.ConvertAll(partition.Clusters, cluster => cluster.Cost);
        return new([.. partition.Labels], costs, Array.ConvertAll(partition.Clusters, cluster => cluster.Violation));
    }

    /// <summary>Takes the best of each region from several partitions.</summary>
    public PartitionScore Combine(IEnumerable<int[]> parents) => parents.Select(Score).Aggregate(Cross);

    /// <summary>Spends about this many steps, or the work's time, and returns a partition that is no worse.</summary>
    public PartitionScore Improve(PartitionScore best, double steps, bool isGentle, RandomStream random, Work work)
    {
        if (partition.Items.Count == 1 || Rules.Clusters == 1)
            return best;
        double beforeRelocation = Rules.Sizes.AreTight ? TightAnnealingShare : AnnealingShare;
        bool relocates = partition.Items.Space.CentersRoam;
        double share = relocates ? beforeRelocation : 1;
        if (!work.ShouldStop)
        {
            annealing.Run(best.Labels, isGentle, random, new StepAllowance(share * steps, work.Within(share * AnnealingTime)));
            repair.Run(random, new StepAllowance(RepairEffort * steps, work.Within(RepairTime)));
            partition.Prices = null;
            best = Cross(best, Descend(random, work));
        }
        if (best.Violation > 0 && Mend(best) is not null)
            best = Descend(random, work);
        if (!relocates || work.ShouldStop)
            return best;
        relocation.Run(best.Labels, random, new StepAllowance((1 - share) * steps, work));
        return Cross(best, Score(partition.Labels));
    }

    /// <summary>
    /// Loads and returns a partition that meets the rules, as near to this one as a packing can keep it. It may be null.
    /// </summary>
    public PartitionScore? Mend(PartitionScore broken)
    {
        packing ??= new Packing(Rules);
        int[]? labels = packing.FindNear(broken.Labels) ?? Rules.KnownAnswer;
        return labels is null ? null : Score(labels);
    }

    /// <summary>Descends from the partition as it stands, and never trades a violation for a gain.</summary>
    private PartitionScore Descend(RandomStream random, Work work)
    {
        foreach (OpenCluster cluster in partition.Clusters)
            cluster.Strictness = OpenCluster.MostStrictness;
        descent.Run(random, work);
        return Score(partition.Labels);
    }

    private PartitionScore Cross(PartitionScore one, PartitionScore other)
    {
        PartitionScore child = Score(one.CrossWith(other, partition));
        // Summing in another order may tip a load that was exactly at its limit.
        return child.Violation > 0 && one.Violation == 0 ? one : child;
    }
}
