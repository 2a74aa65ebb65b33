using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// The couplings that are left once some spins, no two of them neighbours, are removed. Such a spin's best energy is
/// −|a·s₁ + b·s₂ + c·s₃|, which equals a constant plus couplings among the three.
/// </summary>
/// <param name="graph">The couplings before.</param>
/// <param name="scale">What every coupling is divided by.</param>
internal sealed class Elimination(SparseMatrix graph, double scale)
{
    public const int MostNeighbours = 3;

    private const int RowsPerTask = 2048, Removed = -1;

    /// <summary>The graph on the kept nodes, numbered in their order, with no diagonal and no zeros.</summary>
    public SparseMatrix Among(int[] kept, Team team)
    {
        int[] positions = [.. Enumerable.Repeat(Removed, graph.Rows)], starts = new int[kept.Length + 1];
        for (int position = 0; position < kept.Length; position++)
            positions[kept[position]] = position;
        var pieces = new Rows[(kept.Length + RowsPerTask - 1) / RowsPerTask];
        team.ForRanges(kept.Length, RowsPerTask, kept, (kept, first, end) =>
        {
            Rows rows = pieces[first / RowsPerTask] = new(kept[first..end].Sum(node => graph.RowIndices(node).Length));
            for (int position = first; position < end; position++)
            {
                Gather(kept[position], positions, rows);
                starts[position + 1] = rows.EndRow();
            }
        });
        SparseMatrix.Accumulate(starts);
        var (indices, weights) = (new int[starts[^1]], new double[starts[^1]]);
        team.For(pieces.Length, piece =>
        {
            pieces[piece].Indices.CopyTo(indices, starts[piece * RowsPerTask]);
            pieces[piece].Weights.CopyTo(weights, starts[piece * RowsPerTask]);
        });
        return new(kept.Length, kept.Length, starts, indices, weights);
    }

    /// <summary>A removed spin's links. Those that it lacks weigh nothing.</summary>
    public (Link First, Link Second, Link Third) LinksOf(int node)
    {
        Span<Link> links = [default, default, default];
        for (int entry = graph.RowStarts[node], count = 0; entry < graph.RowStarts[node + 1]; entry++)
        {
            if (graph.Indices[entry] != node)
                links[count++] = new(graph.Indices[entry], WeightAt(entry));
        }
        return (links[0], links[1], links[2]);
    }

    private double WeightAt(int entry) => graph.ValueAt(entry) == 0 ? 0 : graph.ValueAt(entry) / scale;

    /// <summary>Both ends of an edge list its parts in the same order, the direct one first, and so round alike.</summary>
    private void Gather(int node, int[] positions, Rows rows)
    {
        bool bridged = false;
        for (int entry = graph.RowStarts[node], end = graph.RowStarts[node + 1]; entry < end; entry++)
        {
            int neighbour = graph.Indices[entry];
            if (positions[neighbour] == Removed)
                bridged = true;
            else if (neighbour != node)
                rows.Add(positions[neighbour], WeightAt(entry));
        }
        foreach (int neighbour in bridged ? graph.RowIndices(node) : [])
        {
            if (positions[neighbour] != Removed)
                continue;
            var (first, second, third) = LinksOf(neighbour);
            Bridge(second, third, first.Weight);
            Bridge(third, first, second.Weight);
            Bridge(first, second, third.Weight);
        }

        void Bridge(Link one, Link another, double apart)
        {
            double alike = Math.Max(Math.Abs(one.Weight + another.Weight), Math.Abs(apart));
            double unlike = Math.Max(Math.Abs(one.Weight - another.Weight), Math.Abs(apart));
            if ((one.Node == node || another.Node == node) && Math.Abs(unlike - alike) / 2 > SpinGraph.Tie * alike)
                rows.Add(positions[one.Node == node ? another.Node : one.Node], (unlike - alike) / 2);
        }
    }

    /// <summary>Consecutive rows, each given in any order and with repeats.</summary>
    private sealed class Rows(int capacity)
    {
        /// <summary>A column above a place in <see cref="parts"/>, so that sorting keeps repeats in the order given.</summary>
        private readonly List<long> keys = [];

        private readonly List<double> parts = [];

        public List<int> Indices { get; } = new(capacity);

        public List<double> Weights { get; } = new(capacity);

        public void Add(int column, double weight)
        {
            keys.Add(((long)column << 32) + parts.Count);
            parts.Add(weight);
        }

        /// <summary>Returns the row's length.</summary>
        public int EndRow()
        {
            int before = Indices.Count;
            keys.Sort();
            for (int index = 0; index < keys.Count;)
            {
                var (column, sum) = (keys[index] >> 32, 0.0);
                while (index < keys.Count && keys[index] >> 32 == column)
                    sum += parts[(int)keys[index++]];
                if (sum == 0)
                    continue;
                Indices.Add((int)column);
                Weights.Add(sum);
            }
            keys.Clear();
            parts.Clear();
            return Indices.Count - before;
        }
    }
}

internal readonly record struct Link(int Node, double Weight);
