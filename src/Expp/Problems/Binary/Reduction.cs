using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// Removes spins with at most three neighbours, exactly. Such a spin's best energy is −|a·s₁ + b·s₂ + c·s₃|, which equals a
/// constant plus couplings among the three. Sparse graphs shrink severalfold, and trees vanish.
/// </summary>
internal sealed class Reduction
{
    private const int MostNeighbours = 3;

    /// <summary>Each pass rebuilds the graph, so passes end once they would remove less than this share of the nodes.</summary>
    private const double LeastShare = 0.01;

    private readonly List<(int Node, Link First, Link Second, Link Third)> removed = [];
    private readonly int size;
    private int[] nodes;

    public Reduction(SparseMatrix couplings, bool eliminate, Func<bool> hurry)
    {
        size = couplings.Rows;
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
        for (int degree = 0; degree <= MostNeighbours; degree++)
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
        var positions = new int[graph.Rows];
        for (int position = 0; position < kept.Length; position++)
            positions[kept[position]] = position;

        List<(int, int, double)> edges = new(graph.EntryCount / 2);
        void Join(int from, int to, double weight, double magnitude)
        {
            if (Math.Abs(weight) > SpinGraph.Tie * magnitude)
                edges.Add((positions[from], positions[to], weight));
        }
        Span<Link> links = stackalloc Link[MostNeighbours];
        for (int node = 0; node < graph.Rows; node++)
        {
            links.Clear();
            for (int entry = graph.RowStarts[node], count = 0; entry < graph.RowStarts[node + 1]; entry++)
            {
                var link = new Link(graph.Indices[entry], graph.ValueAt(entry) == 0 ? 0 : graph.ValueAt(entry) / scale);
                if (chosen[node] && link.Node != node)
                    links[count++] = link;
                else if (node < link.Node && !chosen[link.Node])
                    Join(node, link.Node, link.Weight, 0);
            }
            if (!chosen[node])
                continue;
            removed.Add((nodes[node], Named(links[0]), Named(links[1]), Named(links[2])));
            for (int apart = 0; apart < MostNeighbours; apart++)
            {
                var (first, second, other) = (links[(apart + 1) % 3], links[(apart + 2) % 3], links[apart].Weight);
                double alike = Math.Max(Math.Abs(first.Weight + second.Weight), Math.Abs(other));
                double unlike = Math.Max(Math.Abs(first.Weight - second.Weight), Math.Abs(other));
                Join(first.Node, second.Node, (unlike - alike) / 2, alike);
            }
        }
        nodes = [.. kept.Select(node => nodes[node])];
        return SparseMatrix.FromEdges(kept.Length, edges);
    }

    private Link Named(Link link) => link with { Node = nodes[link.Node] };

    private readonly record struct Link(int Node, double Weight);
}
