using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// Bounds small dense graphs, where loads say little. For weights W and an x of k ones and otherwise zeros, xᵀWx equals
/// xᵀ(W − νI)x + νk. If ν is the top eigenvalue of W among vectors that sum to zero, that form is concave where x sums to k, so
/// its tangent at any such point lies above it.
/// </summary>
internal sealed class SpectralBound
{
    /// <summary>A valid ν needs every eigenvalue, which takes cubic time and cannot be interrupted.</summary>
    private const int MostNodes = 1000;

    /// <summary>A cautious guess at that time in seconds, for each node cubed.</summary>
    private const double SecondsPerCube = 1e-9;

    /// <summary>Below this share of all pairs, the loads give the better bound.</summary>
    private const double LeastDensity = 0.05;

    /// <summary>The tangent's point is improved for at most this many steps. Any point gives a valid bound.</summary>
    private const int Iterations = 100;

    /// <summary>Those steps end sooner at this relative change.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>Each slope and eigenvalue is a sum over the nodes, and this much for each node covers its rounding.</summary>
    private const double Slack = 1e-12;

    private readonly SparseMatrix graph;

    /// <summary>The ν above.</summary>
    private readonly double shift;

    /// <summary>Minus the lowest eigenvalue, which limits the length of a step.</summary>
    private readonly double spread;

    private SpectralBound(SparseMatrix graph)
    {
        this.graph = graph;
        DenseMatrix centred = graph.ToDense();
        int count = graph.Rows;
        double[] means = [.. Enumerable.Range(0, count)
            .Select(row => TensorPrimitives.Sum(centred.Values.Slice(row * count, count)) / count)];
        double mean = means.Average();
        for (int row = 0; row < count; row++)
        {
            for (int column = 0; column < count; column++)
                centred.Data[row * count + column] += mean - means[row] - means[column];
        }
        var eigen = new SymmetricEigen(count);
        eigen.Decompose(centred.AsBlock());
        shift = eigen.Values[0] + Slack * count;
        spread = -eigen.Values[^1];
    }

    /// <summary>Null where the bound would not repay its time, or there is not enough.</summary>
    public static SpectralBound? Create(HostGraph host, Work work)
    {
        double count = host.Size;
        bool isWorthwhile = count <= MostNodes && host.Matrix.EntryCount >= LeastDensity * count * count;
        bool hasTime = !work.ShouldStop && work.Deadline.SecondsLeft > SecondsPerCube * count * count * count;
        return isWorthwhile && hasTime ? new SpectralBound(host.Induce(NodeSet.All(host.Size), Team.Single)) : null;
    }

    /// <summary>The bound in search weights.</summary>
    public double For(int size, Work work)
    {
        var weight = new InnerWeight(graph);
        var step = new GradientStep(weight, new SelectionSet(graph.Rows, size), 2 * spread);
        Array.Fill(step.Point, (double)size / graph.Rows);
        step.Run(new Schedule([new Stage(-shift, Iterations, Tolerance)]), work);
        var slopes = new double[graph.Rows];
        weight.Multiply(step.Point, slopes);
        TensorPrimitives.MultiplyAdd(step.Point, -shift, slopes, slopes);
        double steepest = Ranking.IndicesOfLargest(slopes, size).Sum(node => slopes[node]);
        double tangent = steepest + (shift * size - TensorPrimitives.Dot<double>(step.Point, slopes)) / 2;
        return tangent + Slack * graph.Rows * size;
    }
}
