using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Expp.Numerics;

namespace Expp.Problems.Densest;

/// <summary>
/// The caller's graph, checked, with its self-loops ignored. The search sees weights as shares of the heaviest, rounded up to a
/// fine grid: sums on the grid are exact, so the data's scale breaks no tie, and a bound on them bounds the true weights.
/// </summary>
internal sealed class Network
{
    /// <summary>A finer grid would let the last bits of a rescaled weight show.</summary>
    public const double GridSteps = 1L << 40;

    /// <summary>Rows that a thread takes at a time.</summary>
    public const int RowChunk = 1024;

    /// <summary>A share this little above a grid point, in steps, is that point but for the rounding of a division.</summary>
    private const double GridSlack = 0.001;

    /// <summary>How early a row is fetched, and how many cache lines of it. More would push out rows before their turn.</summary>
    private const int RowsAhead = 8, LinesAhead = 4;

    /// <summary>Null when all edges weigh the same.</summary>
    private readonly double[]? weights;

    /// <summary>A sum for each node, all zero between uses.</summary>
    private double[]? links;

    public Network(Matrix matrix, Team team)
    {
        SparseMatrix graph = Graph = Require.Undirected(matrix, team);
        for (int node = 0; node < Size; node++)
            HasLoops = HasLoops || graph.RowIndices(node).Contains(node);
        if (graph.Data is not { } values)
            return;
        var (lightest, heaviest, whole) = (double.PositiveInfinity, 0.0, true);
        for (int node = 0; node < Size; node++)
        {
            for (int entry = graph.RowStarts[node]; entry < graph.RowStarts[node + 1]; entry++)
            {
                double weight = values[entry];
                if (graph.Indices[entry] == node)
                    continue;
                if (weight < 0)
                    Require.That(false,
                        $"The edge ({node}, {graph.Indices[entry]}) weighs {weight}, but weights must not be negative.");
                (lightest, heaviest, whole) =
                    (Math.Min(lightest, weight), Math.Max(heaviest, weight), whole && double.IsInteger(weight));
            }
        }
        Scale = heaviest > 0 ? heaviest : 1;
        (weights, Quantum) = lightest == Scale ? (null, Scale) : (values, whole ? 1.0 : 0);
    }

    public SparseMatrix Graph { get; }

    public int Size => Graph.Rows;

    public bool HasLoops { get; }

    public bool IsWeighted => weights is not null;

    /// <summary>What a search weight of 1 stands for.</summary>
    public double Scale { get; } = 1;

    /// <summary>Every objective is a whole multiple of this; 0 if no such number is known.</summary>
    public double Quantum { get; } = 1;

    /// <summary>The neighbours of one of these nodes. Their rows lie far apart, so a later one is fetched meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe ReadOnlySpan<int> Neighbours(int[] nodes, int index)
    {
        if (Sse.IsSupported && index + RowsAhead < nodes.Length)
        {
            int* row = (int*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(Graph.Indices));
            row += Graph.RowStarts[nodes[index + RowsAhead]];
            for (int line = 0; line < LinesAhead; line++)
                Sse.Prefetch0(row + 16 * line);
        }
        return Graph.RowIndices(nodes[index]);
    }

    /// <summary>The search weight between a node and a set, a self-loop included.</summary>
    public double WeightTo(int node, NodeSet set)
    {
        double sum = 0;
        for (int entry = Graph.RowStarts[node], end = Graph.RowStarts[node + 1]; entry < end; entry++)
            sum += set.Bit(Graph.Indices[entry]) * SearchWeight(entry);
        return sum;
    }

    /// <summary>The weight among these nodes, each edge once, in the caller's units.</summary>
    public double Objective(ReadOnlySpan<int> nodes)
    {
        var (set, total) = (new NodeSet(Size, nodes), 0.0);
        foreach (int node in set.Nodes)
        {
            double sum = 0;
            for (int entry = Graph.RowStarts[node]; entry < Graph.RowStarts[node + 1] && Graph.Indices[entry] < node; entry++)
                sum += set.Bit(Graph.Indices[entry]) * (weights is null ? 1 : weights[entry]);
            total += sum;
        }
        return weights is null ? total * Scale : total;
    }

    /// <summary>
    /// The graph among these nodes, numbered by their positions in the set, with search weights and no self-loops.
    /// </summary>
    public SparseMatrix Induce(NodeSet set, Team team)
    {
        if (set.Count == Size && !HasLoops && Graph.Data is null)
            return Graph;
        var starts = new int[set.Count + 1];
        team.ForRanges(set.Count, RowChunk, set.Nodes, (nodes, first, end) =>
        {
            for (int row = first; row < end; row++)
            {
                ReadOnlySpan<int> neighbours = Neighbours(nodes, row);
                starts[row + 1] = set.CountAmong(neighbours) - (HasLoops && neighbours.Contains(nodes[row]) ? 1 : 0);
            }
        });
        SparseMatrix.Accumulate(starts);
        MemoryLimit.Require((IsWeighted ? 12.0 : 4.0) * ((double)starts[^1] + Graph.EntryCount),
            $"A copy of {starts[^1] / 2} edges");
        var indices = new int[starts[^1]];
        double[]? values = IsWeighted ? new double[indices.Length] : null;
        team.ForRanges(set.Count, RowChunk, set.Nodes, (nodes, first, end) =>
        {
            for (int row = first; row < end; row++)
            {
                ReadOnlySpan<int> neighbours = Neighbours(nodes, row);
                // Each neighbour is written, and only a member kept: a branch here would be a toss of a coin.
                for (int node = nodes[row], next = starts[row], last = starts[row + 1], offset = 0; next < last; offset++)
                {
                    int other = indices[next] = neighbours[offset];
                    values?[next] = SearchWeight(Graph.RowStarts[node] + offset);
                    next += other == node ? 0 : set.Bit(other);
                }
                foreach (ref int other in indices.AsSpan(starts[row]..starts[row + 1]))
                    other = set.IndexOf(other);
            }
        });
        return new SparseMatrix(set.Count, set.Count, starts, indices, values);
    }

    /// <summary>
    /// At most <paramref name="count"/> other nodes with edges to these, the most heavily linked first. Not thread-safe.
    /// </summary>
    public int[] Closest(ReadOnlySpan<int> nodes, int count)
    {
        var (set, linked) = (new NodeSet(Size, nodes), new List<int>());
        double[] sums = links ??= new double[Size];
        foreach (int node in set.Nodes)
        {
            for (int entry = Graph.RowStarts[node]; entry < Graph.RowStarts[node + 1]; entry++)
            {
                var (other, weight) = (Graph.Indices[entry], SearchWeight(entry));
                if (set.Bit(other) == 1 || weight == 0)
                    continue;
                if (sums[other] == 0)
                    linked.Add(other);
                sums[other] += weight;
            }
        }
        int[] top = NodeSet.Top([.. linked.Select(node => sums[node])], count);
        int[] closest = [.. top.Select(index => linked[index]).OrderByDescending(node => sums[node])];
        linked.ForEach(node => sums[node] = 0);
        return closest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SearchWeight(int entry) =>
        weights is null ? 1 : (long)(Math.Clamp(weights[entry] / Scale, 0, 1) * GridSteps + (1 - GridSlack)) / GridSteps;
}
