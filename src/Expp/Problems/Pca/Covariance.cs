using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>Sets images = frame × R, for a frame with one component per row.</summary>
internal delegate void FrameMap<T>(Block<T> frame, Block<T> images, Team team) where T : unmanaged, INumber<T>;

/// <summary>A group's covariance R about the pooled mean, in whichever form is cheapest to multiply by.</summary>
internal abstract class Covariance
{
    public abstract double[] Diagonal { get; }

    /// <summary>About how many multiplications a product takes for each component.</summary>
    public abstract double Work { get; }

    /// <summary>A map for frames of this many components. It has working memory, so it serves one caller at a time.</summary>
    public abstract FrameMap<double> CreateMap(int components);

    /// <summary>The same in single precision, on entries that went through <see cref="Coarse"/>.</summary>
    public FrameMap<double> CreateCoarseMap(int components)
    {
        var (input, output) =
            (Block<float>.Allocate(components, Diagonal.Length), Block<float>.Allocate(components, Diagonal.Length));
        FrameMap<float> map = CreateSingleMap(components);
        return (frame, images, team) =>
        {
            frame.CopyTo(input);
            map(input, output, team);
            output.CopyTo(images);
        };
    }

    protected abstract FrameMap<float> CreateSingleMap(int components);

    /// <summary>
    /// A coarse copy of a matrix with a column for each feature, where a row's scale multiplies each deviation.
    /// </summary>
    protected Block<float> CoarseCopy(Block<double> matrix, Func<int, double> rowScale)
    {
        var copy = Block<float>.Allocate(matrix.Rows, matrix.Columns);
        double[] deviations = [.. Diagonal.Select(variance => Coarse.Single(Math.Sqrt(variance)))];
        for (int row = 0; row < matrix.Rows; row++)
        {
            double scale = Coarse.Single(rowScale(row));
            for (int column = 0; column < matrix.Columns; column++)
                copy[row, column] = (float)Coarse.Round(matrix[row, column], scale * deviations[column], Coarse.DataLevels);
        }
        return copy;
    }
}

/// <summary>R itself.</summary>
internal sealed class FullCovariance : Covariance
{
    private readonly Block<double> matrix;
    private readonly Lazy<Block<float>> coarse;

    public FullCovariance(Block<double> matrix)
    {
        (this.matrix, Diagonal) = (matrix, [.. Enumerable.Range(0, matrix.Rows).Select(feature => matrix[feature, feature])]);
        coarse = new(() => CoarseCopy(matrix, row => Math.Sqrt(Diagonal[row])));
    }

    public override double[] Diagonal { get; }

    public override double Work => (double)matrix.Rows * matrix.Rows;

    public override FrameMap<double> CreateMap(int components) => Map(matrix);

    protected override FrameMap<float> CreateSingleMap(int components) => Map(coarse.Value);

    private static FrameMap<T> Map<T>(Block<T> matrix) where T : unmanaged, INumber<T> =>
        (frame, images, team) => DenseProduct.Multiply(frame, matrix, images, team);
}

/// <summary>R = YᵀY/n, kept as the centred rows Y, for data with far fewer rows than features.</summary>
internal sealed class WideCovariance : Covariance
{
    private readonly Block<double> rows;
    private readonly Lazy<Block<float>> coarse;

    public WideCovariance(Block<double> rows)
    {
        (this.rows, Diagonal, coarse) = (rows, new double[rows.Columns], new(() => CoarseCopy(rows, _ => 1)));
        for (int row = 0; row < rows.Rows; row++)
            TensorPrimitives.MultiplyAdd(rows.Row(row), rows.Row(row), Diagonal, Diagonal);
        TensorPrimitives.Divide(Diagonal, rows.Rows, Diagonal);
    }

    public override double[] Diagonal { get; }

    public override double Work => 2.0 * rows.Rows * rows.Columns;

    public override FrameMap<double> CreateMap(int components) => Map(rows, components);

    protected override FrameMap<float> CreateSingleMap(int components) => Map(coarse.Value, components);

    private static FrameMap<T> Map<T>(Block<T> rows, int components) where T : unmanaged, INumber<T>
    {
        var scores = Block<T>.Allocate(rows.Rows, components);
        return (frame, images, team) =>
        {
            DenseProduct.Multiply(rows, frame, scores, team, Transposed.Right);
            DenseProduct.Multiply(scores, rows, images, team, Transposed.Left, T.One / T.CreateChecked(rows.Rows),
                accumulate: false);
        };
    }
}
