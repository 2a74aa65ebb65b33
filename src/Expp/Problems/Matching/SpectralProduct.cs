using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>2γ(A²X + XB²) − 4AXB for A = UΛUᵀ and B = VMVᵀ, in four thin products instead of four square ones.</summary>
internal sealed class SpectralProduct(Spectrum a, Spectrum b)
{
    private readonly Block<float> left = Block<float>.Allocate(Spectrum.Rank, b.Rows.Columns);
    private readonly Block<float> right = Block<float>.Allocate(a.Rows.Columns, Spectrum.Rank);
    private readonly Block<float> core = Block<float>.Allocate(Spectrum.Rank, Spectrum.Rank);
    private readonly float[] squares = [.. b.Values.Select(value => value * value)];

    public void Multiply(Block<float> point, float convexity, Block<float> result, Team team)
    {
        DenseProduct.Multiply(point, b.Columns, right, team);
        DenseProduct.Multiply(a.Rows, right, core, team);
        for (int row = 0; row < Spectrum.Rank; row++)
        {
            TensorPrimitives.Multiply(core.Row(row), b.Values, core.Row(row));
            TensorPrimitives.Multiply(core.Row(row), -4 * a.Values[row], core.Row(row));
        }
        if (convexity > 0)
        {
            DenseProduct.Multiply(a.Rows, point, left, team);
            for (int row = 0; row < Spectrum.Rank; row++)
                TensorPrimitives.Multiply(left.Row(row), 2 * convexity * a.Values[row] * a.Values[row], left.Row(row));
            for (int row = 0; row < right.Rows; row++)
                TensorPrimitives.Multiply(right.Row(row), squares, right.Row(row));
            DenseProduct.Multiply(right, b.Rows, result, team, Transposed.Neither, 2 * convexity, accumulate: false);
        }
        DenseProduct.Multiply(core, b.Rows, left, team, Transposed.Neither, 1, accumulate: convexity > 0);
        DenseProduct.Multiply(a.Columns, left, result, team, Transposed.Neither, 1, accumulate: convexity > 0);
    }
}
