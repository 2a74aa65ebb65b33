using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>Sets images = frame × R, for a frame with one component per row.</summary>
internal delegate void FrameMap(Block<double> frame, Block<double> images, Team team);

/// <summary>A group's covariance R about the pooled mean, in whichever form is cheapest to multiply by.</summary>
internal abstract class Covariance
{
    public abstract double[] Diagonal { get; }

    /// <summary>About how many multiplications a product takes for each component.</summary>
    public abstract double Work { get; }

    /// <summary>A map for frames of this many components. It has working memory, so it serves one caller at a time.</summary>
    public abstract FrameMap CreateMap(int components);
}

/// <summary>R itself.</summary>
internal sealed class FullCovariance(Block<double> matrix) : Covariance
{
    public override double[] Diagonal { get; } = [.. Enumerable.Range(0, matrix.Rows).Select(feature => matrix[feature, feature])];

    public override double Work => (double)matrix.Rows * matrix.Rows;

    public override FrameMap CreateMap(int components) => (frame, images, team) => DenseProduct.Multiply(frame, matrix, images, team);
}

/// <summary>R = YᵀY/n, kept as the centred rows Y, for data with far fewer rows than features.</summary>
internal sealed class WideCovariance : Covariance
{
    private readonly Block<double> rows;

    public WideCovariance(Block<double> rows)
    {
        (this.rows, Diagonal) = (rows, new double[rows.Columns]);
        for (int row = 0; row < rows.Rows; row++)
            TensorPrimitives.MultiplyAdd(rows.Row(row), rows.Row(row), Diagonal, Diagonal);
        TensorPrimitives.Divide(Diagonal, rows.Rows, Diagonal);
    }

    public override double[] Diagonal { get; }

    public override double Work => 2.0 * rows.Rows * rows.Columns;

    public override FrameMap CreateMap(int components)
    {
        var scores = Block<double>.Allocate(rows.Rows, components);
        return (frame, images, team) =>
        {
            DenseProduct.Multiply(rows, frame, scores, team, Transposed.Right);
            DenseProduct.Multiply(scores, rows, images, team, Transposed.Left, 1.0 / rows.Rows, accumulate: false);
        };
    }
}
