using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// The bound for small dense graphs, where loads say little. On the set, xᵀWx = xᵀ(W − νI)x + νk. With ν the top
/// eigenvalue of W among vectors that sum to zero, that is concave on the region, so any tangent there lies above it.
/// </summary>
internal sealed class SpectralBound
{
    /// <summary>A valid ν needs every eigenvalue, which takes cubic time and cannot be interrupted.</summary>
    private const int MostNodes = 1000;

    /// <summary>A cautious guess at that time in seconds, for each node cubed.</summary>
    private const double SecondsPerCube = 1e-9;

    /// <summary>Below this share of all pairs, the loads give the better bound.</summary>
    private const double LeastDensity = 0.05;

    private const int Iterations = 100;
    private const double Tolerance = 1e-5, EigenvalueSlack = 1e-12;

    private readonly SparseMatrix graph;
    private readonly double shift, spread;

    private SpectralBound(SparseMatrix graph)
    {
        this.graph = graph;
        DenseMatrix centred = graph.ToDense();
        int count = graph.Rows;
        double[] means = [.. Enumerable.Range(0, count)
            .Select(row => TensorPrimitives.Sum(centred.Values.Slice(row * count, count)) / count)];
        double mean = means.Average();
        for (int row = 0; row < count; row++)
            for (int column = 0; column < count; column++)
                centred.Data[row * count + column] += mean - means[row] - means[column];
        var eigen = new SymmetricEigen(count);
        eigen.Decompose(centred.AsBlock());
        (shift, spread) = (eigen.Values[0] + EigenvalueSlack * count, -eigen.Values[^1]);
    }

    public static SpectralBound? Create(Network network, Budget budget)
    {
        double count = network.Size;
        bool worthwhile = count <= MostNodes && network.Graph.EntryCount >= LeastDensity * count * count;
        return worthwhile && !budget.IsSpent && budget.SecondsLeft > SecondsPerCube * count * count * count
            ? new SpectralBound(network.Induce(NodeSet.All(network.Size), Team.Single))
            : null;
    }

    /// <summary>In search weights.</summary>
    public double For(int size, Budget budget)
    {
        var weight = new InnerWeight(graph);
        var step = new GradientStep(weight, new SelectionSet(graph.Rows, size), 2 * spread);
        Array.Fill(step.Point, (double)size / graph.Rows);
        Homotopy.Run(step, new Schedule([new Stage(-shift, Iterations, Tolerance)]), new Start(0, 0, Team.Single, budget));
        var slopes = new double[graph.Rows];
        weight.Multiply(step.Point, slopes);
        TensorPrimitives.MultiplyAdd(step.Point, -shift, slopes, slopes);
        double steepest = NodeSet.Top(slopes, size).Sum(node => slopes[node]);
        return Math.Max(steepest + (shift * size - TensorPrimitives.Dot<double>(step.Point, slopes)) / 2, 0);
    }
}
