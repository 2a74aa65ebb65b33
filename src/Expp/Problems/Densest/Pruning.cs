using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// Cuts a large graph down to its dense part, by dropping the half of the nodes with the lowest degree, again and again. Unlike
/// peeling node by node, a round reads the rows in order, writes nothing at random, and uses every thread.
/// </summary>
internal static class Pruning
{
    /// <summary>A graph of up to this many entries and nodes is peeled whole in a few hundredths of a second.</summary>
    private const int SmallEnough = 1 << 21;

    /// <summary>Keeping more nodes than this tightens the bounds, and costs time and memory.</summary>
    private const int FewestKept = 1 << 15, KeptPerChosen = 8;

    /// <summary>The nodes that stay, and the most weight that a dropped node had among the nodes of its round.</summary>
    public static (NodeSet Kept, double Cutoff) Run(Network network, int largestSize, Team team, Budget budget)
    {
        NodeSet kept = NodeSet.All(network.Size);
        int fewest = (int)Math.Min(Math.Max(FewestKept, (long)KeptPerChosen * largestSize), network.Size);
        var (degrees, cutoff) = (new double[network.Size], 0.0);
        while (kept.Count > fewest && MeasureDegrees(network, kept, degrees, team) + kept.Count > SmallEnough)
        {
            int[] staying = NodeSet.Top(degrees.AsSpan(0, kept.Count), budget.IsSpent ? fewest : Math.Max(fewest, kept.Count / 2));
            foreach (int index in staying)
                degrees[index] = 0;
            cutoff = Math.Max(cutoff, TensorPrimitives.Max<double>(degrees.AsSpan(0, kept.Count)));
            kept = new NodeSet(network.Size, kept.NodesAt(staying));
        }
        return (kept, cutoff);
    }

    /// <summary>Returns the number of entries among the nodes.</summary>
    private static long MeasureDegrees(Network network, NodeSet kept, double[] degrees, Team team)
    {
        long entries = 0;
        team.ForRanges(kept.Count, Network.RowChunk, kept.Nodes, (nodes, first, end) =>
        {
            long sum = 0;
            for (int index = first; index < end; index++)
            {
                ReadOnlySpan<int> neighbours = network.Neighbours(nodes, index);
                int count = nodes.Length == network.Size ? neighbours.Length : kept.CountAmong(neighbours);
                degrees[index] = network.IsWeighted ? network.WeightTo(nodes[index], kept) : count;
                sum += count;
            }
            Interlocked.Add(ref entries, sum);
        });
        return entries;
    }
}
