using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Benchmarks.Rivals;

/// <summary>
/// Our version of Liu and Qiao's graduated non-convexity and concavity procedure: Frank–Wolfe on
/// (1 − |ζ|)‖AX − XB‖² + ζ‖X‖² as the convexity ζ falls from 1 to −1, with exact line search. The graphs A and B are symmetric
/// and of one size, and X is the relaxed matching.
/// </summary>
internal sealed class Gnccp(DenseMatrix a, DenseMatrix b, Team team)
{
    /// <summary>The convexity falls by this much from one stage to the next.</summary>
    private const double Stride = 0.01;

    /// <summary>A stage ends once a step promises less than this share of the value.</summary>
    private const double Tolerance = 1e-3;

    private const int MostStepsPerStage = 30;

    private readonly DenseMatrix point = new(a.Rows, a.Rows);
    private readonly DenseMatrix residual = new(a.Rows, a.Rows);
    private readonly DenseMatrix downhill = new(a.Rows, a.Rows);
    private readonly DenseMatrix direction = new(a.Rows, a.Rows);
    private readonly DenseMatrix residualChange = new(a.Rows, a.Rows);
    private readonly LinearAssignment<double> assignment = new(a.Rows);
    private readonly int[] partners = new int[a.Rows];

    private bool IsPermutation => TensorPrimitives.SumOfSquares(point.Values) >= a.Rows - 1e-6;

    /// <summary>Returns each node's partner.</summary>
    public int[] Match()
    {
        Array.Fill(point.Data, 1.0 / a.Rows);
        FindResidual(point, residual);
        for (double convexity = 1; convexity > -1 && !IsPermutation; convexity -= Stride)
        {
            int steps = 0;
            while (steps < MostStepsPerStage && TryStep(convexity))
                steps++;
        }
        assignment.Maximize(point.AsBlock(), partners);
        return partners;
    }

    private static double Value(DenseMatrix at, DenseMatrix itsResidual, double convexity) =>
        (1 - Math.Abs(convexity)) * TensorPrimitives.SumOfSquares(itsResidual.Values)
        + convexity * TensorPrimitives.SumOfSquares(at.Values);

    /// <summary>Moves towards the permutation that the gradient favours, unless that gains too little.</summary>
    private bool TryStep(double convexity)
    {
        FindResidual(residual, downhill);
        TensorPrimitives.Multiply(downhill.Data, -2 * (1 - Math.Abs(convexity)), downhill.Data);
        TensorPrimitives.MultiplyAdd(point.Data, -2 * convexity, downhill.Data, downhill.Data);
        assignment.Maximize(downhill.AsBlock(), partners);
        TensorPrimitives.Negate(point.Data, direction.Data);
        foreach (var (node, partner) in partners.Index())
            direction.AsBlock()[node, partner]++;
        double gain = TensorPrimitives.Dot(downhill.Values, direction.Values);
        if (gain <= Tolerance * Math.Abs(Value(point, residual, convexity) - gain))
            return false;

        FindResidual(direction, residualChange);
        double curvature = Value(direction, residualChange, convexity);
        double length = curvature > 0 ? Math.Min(gain / (2 * curvature), 1) : 1;
        TensorPrimitives.MultiplyAdd(direction.Data, length, point.Data, point.Data);
        TensorPrimitives.MultiplyAdd(residualChange.Data, length, residual.Data, residual.Data);
        return true;
    }

    /// <summary>Sets the result to AM − MB, for a matrix M.</summary>
    private void FindResidual(DenseMatrix matrix, DenseMatrix result)
    {
        DenseProduct.Multiply(a.AsBlock(), matrix.AsBlock(), result.AsBlock(), team);
        DenseProduct.Multiply(matrix.AsBlock(), b.AsBlock(), result.AsBlock(), team, Transposed.Neither, -1, accumulate: true);
    }
}
