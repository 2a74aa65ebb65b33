using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Expp.Numerics;
using static Expp.Problems.Clustering.ItemPartition;

namespace Expp.Problems.Clustering;

/// <summary>Merges, dissolves and splits whole clusters, for <see cref="CenterRelocation"/> to experiment with.</summary>
internal sealed class ClusterSurgery(ItemPartition partition, MoveJournal journal)
{
    private readonly List<int> adjacent = [];
    private readonly bool[] isAdjacent = new bool[partition.Clusters.Length];
    private readonly List<int> members = [];
    private readonly List<double> heights = [];

    /// <summary>The clusters that hold a neighbour of one of this cluster's members, or else the nearest one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> AdjacentTo(int label)
    {
        adjacent.Clear();
        ReadOnlySpan<int> items = partition.Clusters[label].Members;
        foreach (int item in items)
        {
            foreach (int neighbor in partition.Items.Neighbors[item])
            {
                int other = partition.Labels[neighbor];
                if (other == label || isAdjacent[other])
                    continue;
                isAdjacent[other] = true;
                adjacent.Add(other);
            }
        }
        foreach (int other in adjacent)
            isAdjacent[other] = false;
        partition.Steps += items.Length;
        if (adjacent.Count == 0)
            AddNearest(items[0], label);
        return CollectionsMarshal.AsSpan(adjacent);
    }

    /// <summary>About what <see cref="Dissolve"/> would add to the cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double CostOfDissolving(int label)
    {
        ReadOnlySpan<int> others = AdjacentTo(label);
        double change = -partition.Clusters[label].Cost;
        foreach (int item in partition.Clusters[label].Members)
        {
            double least = double.PositiveInfinity;
            foreach (int other in others)
                least = double.MinNative(least, CostOfJoining(item, other));
            change += least;
        }
        return change;
    }

    /// <summary>Sends each member to the adjacent cluster that suits it best. There must be another cluster in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dissolve(int label)
    {
        ReadOnlySpan<int> others = AdjacentTo(label);
        foreach (int item in CopyMembers(label))
        {
            int best = others[0];
            double least = double.PositiveInfinity;
            foreach (int other in others)
            {
                double change = CostOfJoining(item, other) + partition.PenaltyChange(other, None, item);
                if (change < least)
                {
                    least = change;
                    best = other;
                }
            }
            journal.Move(item, best);
        }
    }

    public void Merge(int from, int into)
    {
        foreach (int item in CopyMembers(from))
            journal.Move(item, into);
    }

    /// <summary>
    /// Moves part of a cluster to an empty one. It draws an outlying member, and takes those that are nearer to it than to the
    /// centre, or as many more or fewer as the limits want.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Split(int label, int empty, RandomStream random)
    {
        Span<int> items = CopyMembers(label);
        CollectionsMarshal.SetCount(heights, items.Length);
        Span<double> extraDistances = CollectionsMarshal.AsSpan(heights);
        int outlier = items[0];
        double total = 0;
        for (int index = 0; index < items.Length; index++)
        {
            double distance = partition.ToCenter(items[index], label);
            double cost = partition.Bulks[items[index]].Weight * Math.Abs(distance);
            extraDistances[index] = -distance;
            total += cost;
            if (random.NextDouble() * total < cost)
                outlier = items[index];
        }
        for (int index = 0; index < items.Length; index++)
            extraDistances[index] += partition.Between(items[index], outlier);
        extraDistances.Sort(items);
        foreach (int item in items[..BestCut(items, extraDistances, label, empty)])
            journal.Move(item, empty);
    }

    /// <summary>
    /// How many of the sorted items to move. The least violation wins, and then the cut nearest to a height of 0.
    /// </summary>
    private int BestCut(ReadOnlySpan<int> items, ReadOnlySpan<double> extraDistances, int label, int empty)
    {
        OpenCluster whole = partition.Clusters[label];
        int best = 1;
        double least = double.PositiveInfinity;
        int rows = 0;
        double load = 0;
        for (int moved = 1; moved < items.Length; moved++)
        {
            ItemBulk bulk = partition.Bulks[items[moved - 1]];
            rows += bulk.Rows;
            load += bulk.Load;
            double violation = partition.Excess(partition.Clusters[empty], rows, load)
                + partition.Excess(whole, whole.Rows - rows, whole.Load - load);
            bool wantsToMove = extraDistances[moved - 1] < 0;
            if (violation < least - Tie || (wantsToMove && violation <= least + Tie))
            {
                least = violation;
                best = moved;
            }
        }
        return best;
    }

    private void AddNearest(int item, int own)
    {
        int nearest = None;
        double least = double.PositiveInfinity;
        for (int other = 0; other < partition.Clusters.Length; other++)
        {
            bool isCandidate = other != own && partition.Clusters[other].Count > 0;
            double distance = isCandidate ? partition.ToCenter(item, other) : double.PositiveInfinity;
            if (distance < least)
            {
                least = distance;
                nearest = other;
            }
        }
        if (nearest != None)
            adjacent.Add(nearest);
    }

    private double CostOfJoining(int item, int label) =>
        partition.Clusters[label].CostOfJoining(partition.Bulks[item].Weight, partition.ToCenter(item, label));

    private Span<int> CopyMembers(int label)
    {
        members.Clear();
        members.AddRange(partition.Clusters[label].Members);
        return CollectionsMarshal.AsSpan(members);
    }
}
