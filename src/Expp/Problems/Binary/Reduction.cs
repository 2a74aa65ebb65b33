using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// Removes spins with at most three neighbours, exactly, and puts them back. Sparse graphs shrink severalfold, and trees vanish.
/// </summary>
internal sealed class Reduction
{
    /// <summary>Each pass rebuilds the graph, so passes end once they would remove less than this share of the nodes.</summary>
    private const double LeastShare = 0.01;

    private readonly List<(int Node, Link First, Link Second, Link Third)> removed = [];
    private readonly int size;
    private readonly Team team;
    private int[] nodes;

    public Reduction(SparseMatrix couplings, bool eliminate, Team team, Func<bool> hurry)
    {
        (size, this.team) = (couplings.Rows, team);
        nodes = [.. Enumerable.Range(0, size)];
        double largest = couplings.StoredValues.IsEmpty ? 1 : Math.Abs(TensorPrimitives.MaxMagnitude(couplings.StoredValues));
        SparseMatrix graph = couplings;
        for (double scale = largest; ; scale = 1)
        {
            bool[] chosen = eliminate && !hurry() ? IndependentLowDegree(graph) : new bool[graph.Rows];
            bool last = chosen.Count(flag => flag) <= LeastShare * graph.Rows;
            // In order of degree, the sweeps' inner loops have predictable lengths.
            SparseMatrix before = graph;
            graph = Without(before, chosen, scale, node => before.RowIndices(node).Length);
            if (last)
                break;
        }
        if (graph.EntryCount >= Colouring.FewestEntries && !hurry())
        {
            int[] colours = Colouring.Greedy(graph);
            graph = Without(graph, new bool[graph.Rows], 1, node => colours[node]);
            ColourSizes = [.. colours.CountBy(colour => colour).OrderBy(count => count.Key).Select(count => count.Value)];
        }
        Core = new SpinGraph(graph);
    }

    /// <summary>What is left, scaled so that the largest coupling was 1.</summary>
    public SpinGraph Core { get; }

    /// <summary>A large core's nodes are in order of colour, and these are the counts. Null for a small one.</summary>
    public int[]? ColourSizes { get; }

    public int[] Expand(int[] coreSpins)
    {
        var spins = new int[size];
        for (int node = 0; node < coreSpins.Length; node++)
            spins[nodes[node]] = coreSpins[node];
        for (int index = removed.Count - 1; index >= 0; index--)
        {
            var (node, first, second, third) = removed[index];
            double field =
                first.Weight * spins[first.Node] + second.Weight * spins[second.Node] + third.Weight * spins[third.Node];
            spins[node] = field < -SpinGraph.Tie * (Math.Abs(first.Weight) + Math.Abs(second.Weight)) ? 1 : -1;
        }
        return spins;
    }

    private static bool[] IndependentLowDegree(SparseMatrix graph)
    {
        var (chosen, blocked) = (new bool[graph.Rows], new bool[graph.Rows]);
        // Lower degrees go first, since they add fewer edges.
        for (int degree = 0; degree <= Elimination.MostNeighbours; degree++)
        {
            for (int node = 0; node < graph.Rows; node++)
            {
                if (graph.RowIndices(node).Length != degree || blocked[node])
                    continue;
                chosen[node] = true;
                foreach (int neighbour in graph.RowIndices(node))
                    blocked[neighbour] = true;
            }
        }
        return chosen;
    }

    private SparseMatrix Without(SparseMatrix graph, bool[] chosen, double scale, Func<int, int> order)
    {
        int[] kept = [.. Enumerable.Range(0, graph.Rows).Where(node => !chosen[node]).OrderBy(order)];
        var elimination = new Elimination(graph, scale);
        for (int node = 0; node < graph.Rows; node++)
        {
            if (chosen[node] && elimination.LinksOf(node) is var (first, second, third))
                removed.Add((nodes[node], Named(first), Named(second), Named(third)));
        }
        nodes = [.. kept.Select(node => nodes[node])];
        return elimination.Among(kept, team);
    }

    private Link Named(Link link) => link with { Node = nodes[link.Node] };
}
