using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;
using MathNet.Numerics.LinearAlgebra;

namespace Expp.Tests.Solving;

/// <summary>scale × (½xᵀAx + bᵀx), with A symmetric and indefinite and every coefficient standard normal.</summary>
internal sealed class Quadratic : IObjective
{
    private readonly double[][] rows;
    private readonly double[] linear;
    private readonly double scale;

    public Quadratic(int dimension, int seed, double scale = 1)
    {
        var random = new RandomStream(seed);
        (rows, linear, this.scale) =
            ([.. Enumerable.Range(0, dimension).Select(_ => new double[dimension])], new double[dimension], scale);
        for (int row = 0; row < dimension; row++)
        {
            linear[row] = random.NextGaussian();
            for (int column = 0; column <= row; column++)
                rows[row][column] = rows[column][row] = random.NextGaussian();
        }
    }

    public Matrix<double> Matrix => Matrix<double>.Build.DenseOfRowArrays(rows);

    public double At(double[] point) => Evaluate(point, new double[point.Length]);

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double value = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            double product = TensorPrimitives.Dot(rows[row], point);
            gradient[row] = scale * (product + linear[row]);
            value += point[row] * (product / 2 + linear[row]);
        }
        return scale * value;
    }
}
