using System.Numerics;
using Expp.Numerics;

namespace Expp.Benchmarks.Support;

/// <summary>Seeded problems of any size.</summary>
internal static class Synthetic
{
    /// <summary>
    /// Edges with heavy-tailed degrees and shuffled ids, and then 60% of the pairs among <paramref name="planted"/> nodes.
    /// </summary>
    public static IEnumerable<(int From, int To, double Weight)> Edges(int nodes, int edges, int planted)
    {
        var random = new RandomStream(1);
        int[] names = random.Permutation(nodes);
        int[] members = random.Permutation(nodes)[..planted];
        int Endpoint() => names[(int)(nodes * Math.Pow(random.NextDouble(), 1.7))];
        for (int edge = 0; edge < edges; edge++)
            yield return (Endpoint(), Endpoint(), 1);
        for (int first = 0; first < planted; first++)
        {
            for (int second = first + 1; second < planted; second++)
            {
                if (random.NextDouble() < 0.6)
                    yield return (members[first], members[second], 1);
            }
        }
    }

    /// <summary>The graph of <see cref="Edges"/>, in which an edge weighs 1 however often it was drawn.</summary>
    public static SparseMatrix Graph(int nodes, int edges, int planted = 0)
    {
        SparseMatrix counted = SparseMatrix.FromEdges(nodes, Edges(nodes, edges, planted));
        return new SparseMatrix(nodes, nodes, counted.RowStarts, counted.Indices, null);
    }

    /// <summary>A graph whose edges join nodes at random, so that all degrees are about the same.</summary>
    public static SparseMatrix EvenGraph(int nodes, int edges)
    {
        var random = new RandomStream(6);
        var drawn = Enumerable.Range(0, edges).Select(_ => (random.Next(nodes), random.Next(nodes), 1.0));
        return SparseMatrix.FromEdges(nodes, drawn);
    }

    /// <summary>A matrix with a Gaussian entry for each direction of each edge of a <see cref="Graph"/>.</summary>
    public static SparseMatrix Qubo(int variables, int pairs)
    {
        SparseMatrix graph = Graph(variables, pairs);
        return new SparseMatrix(variables, variables, graph.RowStarts, graph.Indices, Gaussians(graph.EntryCount, seed: 3));
    }

    public static double[] Gaussians(int count, int seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextGaussian())];
    }

    /// <summary>Whole numbers below a million, since OR-Tools takes no fractions.</summary>
    public static Block<T> WholeNumbers<T>(int rows, int columns) where T : unmanaged, INumber<T>
    {
        var random = new RandomStream(rows, columns);
        var block = Block<T>.Allocate(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            foreach (ref T entry in block.Row(row))
                entry = T.CreateChecked(random.Next(1_000_000));
        }
        return block;
    }

    /// <summary>Rows scattered about overlapping centres, with no negative entry.</summary>
    public static DenseMatrix Blobs(int rows, int columns, int centers)
    {
        var random = new RandomStream(2);
        double[] means = [.. Enumerable.Range(0, centers * columns).Select(_ => 3 * random.NextDouble())];
        var data = new DenseMatrix(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            int center = random.Next(centers);
            for (int column = 0; column < columns; column++)
                data.Data[row * columns + column] = Math.Abs(means[center * columns + column] + random.NextGaussian());
        }
        return data;
    }
}
