using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Benchmarks.Rivals;

/// <summary>Our versions of three published methods for the densest k-subgraph. Each returns the weight that it found.</summary>
internal static class DenseSubgraphRivals
{
    /// <summary>The iterative methods make at most this many steps.</summary>
    private const int MostSteps = 100;

    /// <summary>Feige, Kortsarz and Peleg: the k/2 highest degrees, and then the nodes with most neighbours among them.</summary>
    public static double Greedy(SparseMatrix graph, int k)
    {
        double[] half = Top(Degrees(graph), (k + 1) / 2);
        double[] scores = Times(graph, half);
        TensorPrimitives.MultiplyAdd(half, double.MaxValue / 2, scores, scores);
        return Weight(graph, Top(scores, k));
    }

    /// <summary>
    /// Yuan and Zhang: power steps from the highest degrees, keeping the top k. The diagonal grows whenever a step loses.
    /// </summary>
    public static double TruncatedPower(SparseMatrix graph, int k)
    {
        double[] chosen = Top(Degrees(graph), k);
        int diagonal = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            double[] scores = Times(graph, chosen);
            TensorPrimitives.MultiplyAdd(chosen, diagonal, scores, scores);
            double[] next = Top(scores, k);
            if (next.SequenceEqual(chosen))
                break;
            if (Weight(graph, next) > Weight(graph, chosen))
                chosen = next;
            else
                diagonal = 2 * diagonal + 1;
        }
        return Weight(graph, chosen);
    }

    /// <summary>Papailiopoulos and others, at rank 1: the largest entries of the top eigenvector.</summary>
    public static double RankOne(SparseMatrix graph, int k)
    {
        double[] vector = Degrees(graph);
        for (int step = 0; step < MostSteps; step++)
        {
            // Adding the vector keeps a near-bipartite graph's negative eigenvalue from winning.
            TensorPrimitives.Add(Times(graph, vector), vector, vector);
            TensorPrimitives.Divide(vector, TensorPrimitives.Norm<double>(vector), vector);
        }
        return Weight(graph, Top(vector, k));
    }

    private static double[] Degrees(SparseMatrix graph) => Times(graph, [.. Enumerable.Repeat(1.0, graph.Rows)]);

    private static double Weight(SparseMatrix graph, double[] chosen) =>
        TensorPrimitives.Dot<double>(chosen, Times(graph, chosen)) / 2;

    private static double[] Times(SparseMatrix graph, double[] vector)
    {
        var image = new double[graph.Rows];
        new MatrixProduct(graph).Multiply(new(vector, vector.Length, 1), new(image, image.Length, 1), Team.Single);
        return image;
    }

    /// <summary>Marks the largest scores with 1, and the rest with 0.</summary>
    private static double[] Top(double[] scores, int count)
    {
        var chosen = new double[scores.Length];
        foreach (int node in Ranking.IndicesOfLargest(scores, count))
            chosen[node] = 1;
        return chosen;
    }
}
