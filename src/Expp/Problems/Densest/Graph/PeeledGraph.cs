using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Densest;

/// <summary>
/// The graph's dense part in peeling order, which every k shares. A node's <i>rank</i> is 0 if it was peeled last, 1 if it was
/// peeled before that, and so on. Its <i>forward edges</i> are those to lower ranks, so each edge is a forward edge of one node.
/// Only edges of positive weight are listed, since a bound on those holds for all.
/// </summary>
internal sealed class PeeledGraph
{
    /// <summary>Pruning ends at this many nodes and entries, which are peeled in a few hundredths of a second.</summary>
    private const int SmallEnough = 1 << 21;

    /// <summary>At least this many nodes stay. More would tighten the bounds, and cost time and memory.</summary>
    private const int FewestKept = 1 << 15;

    /// <summary>At least this many nodes stay for each one that is to be chosen.</summary>
    private const int KeptPerChosen = 8;

    /// <summary>A first try keeps this many times less, in case a group stands out so far that the rest cannot matter.</summary>
    private const int TrialShrinkage = 16;

    private PeeledGraph(HostGraph host, NodeSet kept, double cutoff, Work work)
    {
        Cutoff = cutoff;
        SparseMatrix graph = host.Induce(kept, work.Team);
        double bytes = 64.0 * graph.Rows + (graph.Data is null ? 14.0 : 26.0) * graph.EntryCount;
        MemoryLimit.Require(bytes, $"Peeling {graph.EntryCount / 2} edges");
        int[] order = Peeling.Order(graph, work);
        Nodes = kept.NodesAt(order);
        var ranks = new int[Count];
        for (int rank = 0; rank < Count; rank++)
            ranks[order[rank]] = rank;

        Starts = new int[Count + 1];
        work.Team.ForRanges(Count, HostGraph.RowChunk, graph, (graph, first, end) => CountForward(graph, ranks, first, end));
        SparseMatrix.Accumulate(Starts);
        Targets = new int[Starts[^1]];
        Weights = graph.Data is null ? null : new double[Targets.Length];
        ForwardDegrees = new double[Count];
        work.Team.ForRanges(Count, HostGraph.RowChunk, graph, (graph, first, end) => ListForward(graph, ranks, first, end));
    }

    /// <summary>The host graph's node at each rank.</summary>
    public int[] Nodes { get; }

    public int Count => Nodes.Length;

    /// <summary>No node that was pruned away has more forward weight than this.</summary>
    public double Cutoff { get; }

    /// <summary>The forward edges of rank r are those from <c>Starts[r]</c> up to <c>Starts[r + 1]</c>.</summary>
    public int[] Starts { get; }

    /// <summary>The rank at the other end of each forward edge.</summary>
    public int[] Targets { get; }

    /// <summary>Each forward edge's search weight, or null when every edge weighs 1.</summary>
    public double[]? Weights { get; }

    /// <summary>The weight of each rank's forward edges.</summary>
    public double[] ForwardDegrees { get; }

    /// <summary>Prunes as much of the graph as these values of k allow, and peels the rest.</summary>
    public static PeeledGraph Of(HostGraph host, IReadOnlyList<int> sizes, Work work)
    {
        long needed = (long)KeptPerChosen * sizes.Max();
        var pruning = new Pruning(host);
        pruning.Continue(Math.Max(FewestKept, needed), SmallEnough, work);
        // A table in which every pair has a weight has few nodes, and would still take long to copy.
        if (work.ShouldStop && host.Size <= FewestKept)
            pruning.Continue(needed, SmallEnough, work);
        NodeSet kept = pruning.Kept;
        double cutoff = pruning.Cutoff;
        bool isWorthATrial = !work.ShouldStop && pruning.SizeLeft(work.Team) > SmallEnough / 4;
        if (isWorthATrial)
        {
            pruning.Continue(Math.Max(FewestKept / TrialShrinkage, needed), SmallEnough / TrialShrinkage, work);
            var trial = new PeeledGraph(host, pruning.Kept, pruning.Cutoff, work);
            if (trial.Count == kept.Count || sizes.All(trial.OutweighsPruned) || work.ShouldStop)
                return trial;
        }
        return new PeeledGraph(host, kept, cutoff, work);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WeightAt(int edge) => Weights is null ? 1 : Weights[edge];

    /// <summary>The lower ranks that this one has edges to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Forward(int rank) => Targets.AsSpan(Starts[rank]..Starts[rank + 1]);

    public int[] NodesAt(IEnumerable<int> ranks) => [.. ranks.Select(rank => Nodes[rank])];

    /// <summary>
    /// A load that at least k nodes reach when the loads are even. The ranks up to any one form a subgraph whose least degree is
    /// that rank's forward degree, and each of its nodes carries at least half of that.
    /// </summary>
    public double AssuredLoad(int size) => TensorPrimitives.Max<double>(ForwardDegrees.AsSpan(size - 1)) / 2;

    /// <summary>The number of ranks up to the last one with this forward degree or more.</summary>
    public int CountReaching(double degree) => Array.FindLastIndex(ForwardDegrees, each => each >= degree) + 1;

    /// <summary>Whether the pruned nodes are too light to loosen the bound, or to beat the last k nodes peeled.</summary>
    private bool OutweighsPruned(int size)
    {
        double meanLoad = TensorPrimitives.Sum<double>(ForwardDegrees.AsSpan(0, size)) / size;
        return Math.Min(AssuredLoad(size), meanLoad) >= Cutoff;
    }

    /// <summary>1 if this entry of a rank's row is a forward edge and otherwise 0, to add up without a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ForwardBit(SparseMatrix graph, int entry, int target, int rank) =>
        (target < rank ? 1 : 0) & (graph.ValueAt(entry) > 0 ? 1 : 0);

    private void CountForward(SparseMatrix graph, int[] ranks, int firstRow, int endRow)
    {
        for (int row = firstRow; row < endRow; row++)
        {
            int rank = ranks[row];
            int end = graph.RowStarts[row + 1];
            int count = 0;
            for (int entry = graph.RowStarts[row]; entry < end; entry++)
                count += ForwardBit(graph, entry, ranks[graph.Indices[entry]], rank);
            Starts[rank + 1] = count;
        }
    }

    private void ListForward(SparseMatrix graph, int[] ranks, int firstRow, int endRow)
    {
        for (int row = firstRow; row < endRow; row++)
        {
            int rank = ranks[row];
            int edge = Starts[rank];
            int end = Starts[rank + 1];
            for (int entry = graph.RowStarts[row]; edge < end; entry++)
            {
                int target = ranks[graph.Indices[entry]];
                Targets[edge] = target;
                Weights?[edge] = graph.ValueAt(entry);
                edge += ForwardBit(graph, entry, target, rank);
            }
            Range edges = Starts[rank]..end;
            ForwardDegrees[rank] = Weights is null ? end - Starts[rank] : TensorPrimitives.Sum<double>(Weights.AsSpan(edges));
        }
    }
}
