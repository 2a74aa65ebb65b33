using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Benchmarks.Rivals;

/// <summary>
/// Our version of Liu and Qiao's graduated non-convexity and concavity procedure: Frank–Wolfe on
/// (1 − |ζ|)‖AX − XB‖² + ζ‖X‖² as ζ falls from 1 to −1, with exact line search. For symmetric graphs of one size.
/// </summary>
internal static class Gnccp
{
    private const double Stride = 0.01, Tolerance = 1e-3;
    private const int MostSteps = 30;

    public static int[] Match(DenseMatrix a, DenseMatrix b, Team team)
    {
        int size = a.Rows;
        var (point, direction, gradient) = (
            new DenseMatrix(size, size), new DenseMatrix(size, size), new DenseMatrix(size, size));
        var (residual, residualChange) = (new DenseMatrix(size, size), new DenseMatrix(size, size));
        var (assignment, chosen) = (new LinearAssignment<double>(size), new int[size]);
        void Commutator(DenseMatrix of, DenseMatrix result)
        {
            DenseProduct.Multiply(a.AsBlock(), of.AsBlock(), result.AsBlock(), team);
            DenseProduct.Multiply(of.AsBlock(), b.AsBlock(), result.AsBlock(), team, Transposed.Neither, -1, accumulate: true);
        }
        Array.Fill(point.Data, 1.0 / size);
        Commutator(point, residual);
        for (double zeta = 1; zeta > -1 && TensorPrimitives.SumOfSquares(point.Values) < size - 1e-6; zeta -= Stride)
        {
            double share = 1 - Math.Abs(zeta);
            double Value(DenseMatrix at, DenseMatrix image) =>
                share * TensorPrimitives.SumOfSquares(image.Values) + zeta * TensorPrimitives.SumOfSquares(at.Values);
            for (int step = 0; step < MostSteps; step++)
            {
                Commutator(residual, gradient);
                TensorPrimitives.Multiply(gradient.Data, -2 * share, gradient.Data);
                TensorPrimitives.MultiplyAdd(point.Data, -2 * zeta, gradient.Data, gradient.Data);
                assignment.Maximize(gradient.AsBlock(), chosen);
                TensorPrimitives.Negate(point.Data, direction.Data);
                foreach (var (row, column) in chosen.Index())
                    direction.Data[row * size + column]++;
                double gain = TensorPrimitives.Dot(gradient.Values, direction.Values);
                if (gain <= Tolerance * Math.Abs(Value(point, residual) - gain))
                    break;
                Commutator(direction, residualChange);
                double length = Value(direction, residualChange) is > 0 and var bend ? Math.Min(gain / (2 * bend), 1) : 1;
                TensorPrimitives.MultiplyAdd(direction.Data, length, point.Data, point.Data);
                TensorPrimitives.MultiplyAdd(residualChange.Data, length, residual.Data, residual.Data);
            }
        }
        assignment.Maximize(point.AsBlock(), chosen);
        return chosen;
    }
}
