using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Anneals a partition. A sweep sends each item along a chain towards a random neighbour, and accepts a loss with a chance that
/// falls with the temperature. A cluster that breaks the rules grows stricter with each sweep, until it has passed its excess on.
/// </summary>
internal sealed class ChainAnnealing(ItemPartition partition, EjectionChains chains, LocalScales scales)
{
    /// <summary>
    /// The first temperature, in local scales, is this times the square root of the items in a cluster. It dissolves the borders
    /// but keeps the clusters in their places, and a larger cluster needs more heat to shift.
    /// </summary>
    private const double HeatPerRootSize = 1.5;

    /// <summary>Even the smallest clusters begin this hot.</summary>
    private const double LeastHeat = 3;

    /// <summary>Even the largest clusters begin no hotter than this.</summary>
    private const double MostHeat = 10;

    /// <summary>
    /// A gentle run is this many times cooler. In many dimensions a move costs far less than a local scale, so the full heat
    /// only scrambles the clusters.
    /// </summary>
    private const double Gentleness = 20;

    /// <summary>Among this few items, the local scales are too rough to set the temperature by.</summary>
    private const int FewItems = 50;

    /// <summary>A run on those begins up to this many times hotter, at random.</summary>
    private const double MostExtraHeat = 20;

    /// <summary>The temperature falls by this factor in all. A descent does the rest more cheaply.</summary>
    private const double Cooling = 40;

    /// <summary>The first temperature where there are no centres to shift, so that more heat would only waste time.</summary>
    private const double StillHeat = 1;

    /// <summary>The factor by which that falls.</summary>
    private const double StillCooling = 100;

    /// <summary>A run draws its first strictness, in local scales, from this up. A lenient run crosses more limits.</summary>
    private const double LeastFirstStrictness = 5;

    /// <summary>The first strictness is at most this. A strict run loses less time outside the limits.</summary>
    private const double MostFirstStrictness = 30;

    /// <summary>Each sweep multiplies the strictness of a cluster that breaks the rules by this.</summary>
    private const double StrictnessGrowth = 1.05;

    /// <summary>
    /// Each sweep multiplies that of a cluster which meets them by this, so that one bad spell does not freeze it.
    /// </summary>
    private const double StrictnessDecay = 0.98;

    /// <summary>After this share of a run, no strictness falls and no limit is lifted, so that it ends near the rules.</summary>
    private const double LenientShare = 0.75;

    /// <summary>Single rows can always meet the sizes by swapping, so those count this much more, and never give way.</summary>
    private const double SizeEmphasis = 1e5;

    /// <summary>One chain in this many heads for any cluster at all, which reaches those that no neighbour is in.</summary>
    private const int FarPeriod = 32;

    /// <summary>Given centres need not lie among their members, so there one chain in this many does.</summary>
    private const int PinnedFarPeriod = 4;

    /// <summary>The clock is read once for this many items.</summary>
    private const int ItemsPerCheck = 4096;

    /// <summary>Evenly spread quantiles of the exponential distribution, which save a logarithm for each chain.</summary>
    private static readonly double[] Exponentials =
        [.. Enumerable.Range(0, 1024).Select(index => -Math.Log((index + 0.5) / 1024))];

    /// <summary>Cools from the labels. It may leave some violation, and the partition's prices set.</summary>
    public void Run(int[] labels, bool isGentle, RandomStream random, StepAllowance allowance)
    {
        partition.Steps = 0;
        partition.Load(labels, partition.Rules.Items.AreSingleRows ? SizeEmphasis : 1);
        scales.Measure(random.NextLogUniform(LeastFirstStrictness, MostFirstStrictness));
        var (hottest, coldest) = ChooseTemperatures(isGentle, random);
        partition.Prices = LoadPrices.AreNeeded(partition.Rules) ? new LoadPrices(partition, scales) : null;
        partition.EnforceLoads(partition.Prices is null);

        bool isLenient = true;
        int next = 0;
        while (allowance.ShareUsed(partition.Steps) is < 1 and double used)
        {
            if (isLenient && used >= LenientShare)
            {
                isLenient = false;
                partition.EnforceLoads(true);
            }
            int end = Math.Min(next + ItemsPerCheck, labels.Length);
            Sweep(next, end, Spacing.Geometric(hottest, coldest, used), random);
            next = end % labels.Length;
            if (next > 0)
                continue;
            AdaptStrictness(isLenient);
            partition.Prices?.Update(Math.Min(used / LenientShare, 1));
        }
        partition.EnforceLoads(true);
    }

    private (double Hottest, double Coldest) ChooseTemperatures(bool isGentle, RandomStream random)
    {
        int items = partition.Labels.Length;
        double extraHeat = items <= FewItems ? random.NextLogUniform(1, MostExtraHeat) : 1;
        if (!partition.Items.Space.CentersRoam)
            return (extraHeat * StillHeat, StillHeat / StillCooling);
        double heat = Math.Clamp(HeatPerRootSize * Math.Sqrt((double)items / partition.Clusters.Length), LeastHeat, MostHeat);
        if (isGentle && items > FewItems)
            heat /= Gentleness;
        return (extraHeat * heat, heat / Cooling);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int first, int end, double temperature, RandomStream random)
    {
        int[] labels = partition.Labels;
        NeighborLists neighbors = partition.Items.Neighbors;
        double[] exponentials = Exponentials;
        int farPeriod = partition.Items.Space.HasPinnedCenters ? PinnedFarPeriod : FarPeriod;
        for (int item = first; item < end; item++)
        {
            bool goesFar = random.Next(farPeriod) == 0;
            int contact = goesFar ? ItemPartition.None : neighbors.Draw(item, random);
            int target = goesFar ? random.Next(partition.Clusters.Length) : labels[contact];
            if (target == labels[item])
                continue;
            double threshold = temperature * scales.OfItems[item] * exponentials[random.Next(exponentials.Length)];
            chains.Try(item, target, contact, threshold, random);
        }
        partition.Steps += end - first;
    }

    private void AdaptStrictness(bool isLenient)
    {
        foreach (OpenCluster cluster in partition.Clusters)
        {
            if (cluster.Violation > 0)
                cluster.Tighten(StrictnessGrowth);
            else if (isLenient && cluster.Strictness > LeastFirstStrictness * scales.Of(cluster))
                cluster.Tighten(StrictnessDecay);
        }
    }
}
