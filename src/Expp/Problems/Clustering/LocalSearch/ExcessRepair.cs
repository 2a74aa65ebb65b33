using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Tries chains only from the clusters that break the rules. Under tight limits an excess must pass through many full clusters
/// before it finds room, and a sweep over all the items would move it just once. An offender grows stricter while it is worked
/// on, so it takes the cheapest way out first.
/// </summary>
internal sealed class ExcessRepair(ItemPartition partition, EjectionChains chains)
{
    /// <summary>An offender tries this many chains before its strictness grows.</summary>
    private const int ChainsPerVisit = 8;

    /// <summary>At first, a visit adds this share to the strictness.</summary>
    private const double FirstGrowth = 0.003;

    /// <summary>As the steps run out, the growth rises to this, since any answer is better than none.</summary>
    private const double LastGrowth = 0.5;

    /// <summary>
    /// A chain heads for the end of a random walk among neighbours, whose length is a power of two below this one.
    /// </summary>
    private const int WalkDoublings = 7;

    /// <summary>
    /// One chain in this many heads for any cluster at all, since the only room may be where no neighbour leads.
    /// </summary>
    private const int FarPeriod = 1024;

    /// <summary>Works until the rules are met, or the allowance is used.</summary>
    public void Run(RandomStream random, StepAllowance allowance)
    {
        partition.Steps = 0;
        bool isBroken = true;
        while (isBroken && allowance.ShareUsed(partition.Steps) is < 1 and double used)
        {
            double growth = 1 + Spacing.Geometric(FirstGrowth, LastGrowth, used);
            isBroken = false;
            for (int label = 0; label < partition.Clusters.Length; label++)
            {
                OpenCluster cluster = partition.Clusters[label];
                if (cluster.Violation == 0)
                    continue;
                isBroken = true;
                Visit(label, random);
                cluster.Tighten(growth);
            }
            partition.Steps += 1 + partition.Clusters.Length / 16;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int label, RandomStream random)
    {
        OpenCluster cluster = partition.Clusters[label];
        int[] labels = partition.Labels;
        for (int chain = 0; chain < ChainsPerVisit && cluster.Violation > 0; chain++)
        {
            int member = cluster.Count > 0 ? cluster.Members[random.Next(cluster.Count)] : ItemPartition.None;
            bool goesFar = member == ItemPartition.None || random.Next(FarPeriod) == 0;
            int other = goesFar ? random.Next(labels.Length) : Wander(member, random);
            if (labels[other] == label)
                continue;
            bool needsMore = cluster.Load < partition.Rules.Loads.Minimum || cluster.Rows < cluster.MinimumRows;
            if (needsMore)
                chains.Try(other, label, member, threshold: 0, random);
            else
                chains.Try(member, labels[other], other, threshold: 0, random);
        }
        partition.Steps += ChainsPerVisit;
    }

    private int Wander(int item, RandomStream random)
    {
        // Short walks are the most common, since near clusters are the cheapest.
        int length = 1 << Math.Min(random.Next(WalkDoublings), random.Next(WalkDoublings));
        partition.Steps += length / 4;
        for (int step = 0; step < length; step++)
            item = partition.Items.Neighbors.Draw(item, random);
        return item;
    }
}
