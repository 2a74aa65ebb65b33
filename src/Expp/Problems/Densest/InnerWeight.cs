using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>The paper's objective −xᵀWx, for a symmetric W.</summary>
internal sealed class InnerWeight(SparseMatrix graph) : IObjective
{
    /// <summary>Below this share of the entries, visiting only the support's rows beats sharing all rows among threads.</summary>
    private const double SparseShare = 0.3;

    /// <summary>Small enough that a region of a few thousand rows is shared evenly.</summary>
    private const int RowChunk = 256;

    private double[] copy = [], product = [];

    public Team Team { get; set; } = Team.Single;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        if (copy.Length == 0)
            (copy, product) = (new double[graph.Rows], new double[graph.Rows]);
        point.CopyTo(copy);
        Multiply(copy, product);
        TensorPrimitives.Multiply(product, -2, gradient);
        return -TensorPrimitives.Dot(point, product);
    }

    /// <summary>image = W × point. Most of a relaxed point is soon exactly zero.</summary>
    public void Multiply(double[] point, double[] image)
    {
        int[] starts = graph.RowStarts;
        long visited = 0;
        for (int node = 0; node < point.Length; node++)
            visited += point[node] == 0 ? 0 : starts[node + 1] - starts[node];
        if (visited > SparseShare * graph.EntryCount)
        {
            Team.IfWorth(graph.EntryCount).ForRanges(point.Length, RowChunk, (graph, point, image),
                static (job, first, end) => Gather(job.graph, job.point, job.image, first, end));
            return;
        }
        Array.Clear(image);
        for (int node = 0; node < point.Length; node++)
            if (point[node] != 0)
                Scatter(node, point[node], image);
    }

    private static void Gather(SparseMatrix graph, double[] point, double[] image, int first, int end)
    {
        for (int node = first; node < end; node++)
        {
            ReadOnlySpan<int> neighbours = graph.RowIndices(node);
            double sum = 0;
            if (graph.Data is { } weights)
            {
                for (int index = 0, start = graph.RowStarts[node]; index < neighbours.Length; index++)
                    sum += weights[start + index] * point[neighbours[index]];
            }
            else
            {
                foreach (int other in neighbours)
                    sum += point[other];
            }
            image[node] = sum;
        }
    }

    private void Scatter(int node, double value, double[] image)
    {
        ReadOnlySpan<int> neighbours = graph.RowIndices(node);
        if (graph.Data is { } weights)
        {
            for (int index = 0, start = graph.RowStarts[node]; index < neighbours.Length; index++)
                image[neighbours[index]] += weights[start + index] * value;
        }
        else
        {
            foreach (int other in neighbours)
                image[other] += value;
        }
    }
}
