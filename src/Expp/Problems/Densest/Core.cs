using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// What every size shares: the graph's dense part in peeling order, and its loads. Rank 0 is the node that was peeled last. A
/// node's forward edges are those to lower ranks, so every edge is a forward edge of exactly one node.
/// </summary>
internal sealed class Core
{
    /// <summary>
    /// More sweeps even out the loads, and so tighten their bound. Edge visits are capped for large dense parts.
    /// </summary>
    private const int MostSweeps = 80, FewestSweeps = 10, MostVisits = 200_000_000;

    public Core(Network network, int largestSize, Team team, Budget budget)
    {
        (NodeSet kept, Cutoff) = Pruning.Run(network, largestSize, team, budget);
        SparseMatrix graph = network.Induce(kept, team);
        double bytes = 64.0 * graph.Rows + (network.IsWeighted ? 22.0 : 10.0) * graph.EntryCount;
        MemoryLimit.Require(bytes, $"Peeling {graph.EntryCount / 2} edges");
        int[] order = Peeling.Order(graph, budget);
        Nodes = kept.NodesAt(order);
        (Starts, Targets, ForwardDegrees) = (new int[Count + 1], new int[graph.EntryCount / 2], new double[Count]);
        Weights = graph.Data is null ? null : new double[Targets.Length];
        ListForwardEdges(graph, order);
        Loads = Balance(FirstLightRank(largestSize), budget);
    }

    /// <summary>The graph's node at each rank.</summary>
    public int[] Nodes { get; }

    public int Count => Nodes.Length;

    /// <summary>No node outside the core has more forward weight than this.</summary>
    public double Cutoff { get; }

    /// <summary>The forward edges in compressed rows, by rank.</summary>
    public int[] Starts { get; }

    public int[] Targets { get; }

    /// <summary>Null when every edge weighs 1.</summary>
    public double[]? Weights { get; }

    public double[] ForwardDegrees { get; }

    /// <summary>Each edge's weight is split between its two ends, as evenly over the nodes as the sweeps can make it.</summary>
    public double[] Loads { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WeightAt(int edge) => Weights is null ? 1 : Weights[edge];

    public int[] NodesAt(IEnumerable<int> ranks) => [.. ranks.Select(rank => Nodes[rank])];

    private void ListForwardEdges(SparseMatrix graph, int[] order)
    {
        var ranks = new int[Count];
        for (int rank = 0; rank < Count; rank++)
            ranks[order[rank]] = rank;
        for (int rank = 0, edge = 0; rank < Count; Starts[++rank] = edge)
        {
            for (int entry = graph.RowStarts[order[rank]], end = graph.RowStarts[order[rank] + 1]; entry < end; entry++)
            {
                int target = ranks[graph.Indices[entry]];
                // A weight of zero may be stored on one side only.
                if (target > rank || graph.ValueAt(entry) == 0)
                    continue;
                Weights?[edge] = graph.ValueAt(entry);
                Targets[edge++] = target;
                ForwardDegrees[rank] += graph.ValueAt(entry);
            }
        }
    }

    /// <summary>
    /// Where the lowest ranks form a subgraph of least degree d, their even loads are at least d/2. A node that was peeled before
    /// any degree reached that can keep its forward edges whole, and still stay out of the largest loads.
    /// </summary>
    private int FirstLightRank(int size)
    {
        double level = TensorPrimitives.Max<double>(ForwardDegrees.AsSpan(size - 1)) / 2;
        return Array.FindLastIndex(ForwardDegrees, degree => degree >= level) + 1;
    }

    private double[] Balance(int count, Budget budget)
    {
        double[] loads = [.. ForwardDegrees], handedOn = new double[Starts[count]];
        int sweeps = Math.Clamp(MostVisits / (handedOn.Length + 1), FewestSweeps, MostSweeps);
        for (int sweep = 0; sweep < sweeps && !budget.IsSpent; sweep++)
        {
            for (int rank = 0; rank < count; rank++)
            {
                double load = loads[rank];
                for (int edge = Starts[rank], end = Starts[rank + 1]; edge < end; edge++)
                {
                    ref double other = ref loads[Targets[edge]];
                    double share = double.MinNative(double.MaxNative(handedOn[edge] + (load - other) / 2, 0), WeightAt(edge));
                    double moved = share - handedOn[edge];
                    (handedOn[edge], load, other) = (share, load - moved, other + moved);
                }
                loads[rank] = load;
            }
        }
        return loads;
    }
}
