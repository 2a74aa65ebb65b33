using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>The leading eigenvectors of a weighted sum of the groups' covariances.</summary>
/// <param name="Values">In descending order.</param>
/// <param name="Frame">The vectors, one after another.</param>
/// <param name="Ceiling">No frame keeps more of the sum's variance. Infinite if the vectors were left unfinished.</param>
internal sealed record LeadingSpace(double[] Values, double[] Frame, double Ceiling)
{
    /// <summary>With residuals above this share of the variance, a larger eigenvalue may still be hidden.</summary>
    private const double Unfinished = 1e-4;

    public static LeadingSpace Of(PcaData data, double[] weights, int count, Team team, Func<bool> hurry)
    {
        BlockMap map = Mixture(data, weights, team);
        var (values, vectors) = TruncatedEigen.Top(data.Features, count, map, team, hurry: hurry);
        var (frame, residuals) = (new DenseMatrix(count, data.Features), Block<double>.Allocate(count, data.Features));
        var (columns, images) = (Block<double>.Allocate(data.Features, count), Block<double>.Allocate(data.Features, count));
        Presentation.FixSigns(vectors);
        vectors.CopyTo(frame.AsBlock());
        Transposition.Copy(vectors, columns);
        map(columns, images);
        Transposition.Copy(images, residuals);
        // An eigenvalue lies within the residual of each estimate, so adding them keeps the ceiling above the truth.
        double slack = 0;
        for (int index = 0; index < count; index++)
        {
            Span<double> residual = residuals.Row(index);
            TensorPrimitives.MultiplyAdd(frame.Row(index), -TensorPrimitives.Dot(frame.Row(index), residual), residual, residual);
            slack += TensorPrimitives.Norm<double>(residual);
        }
        bool finished = data.IsComplete && slack <= Unfinished * values.Sum();
        return new(values, frame.Data, finished ? values.Sum() + slack : double.PositiveInfinity);
    }

    private static BlockMap Mixture(PcaData data, double[] weights, Team team)
    {
        var maps = new FrameMap<double>?[weights.Length];
        Block<double> frame = default, part = default, sum = default;
        return (vectors, images) =>
        {
            if (frame.Rows != vectors.Columns)
            {
                Block<double> Allocate() => Block<double>.Allocate(vectors.Columns, data.Features);
                (frame, part, sum) = (Allocate(), Allocate(), Allocate());
                Array.Clear(maps);
            }
            Transposition.Copy(vectors, frame);
            sum.Fill(0);
            for (int group = 0; group < weights.Length; group++)
            {
                if (weights[group] == 0)
                    continue;
                (maps[group] ??= data.Covariances[group].CreateMap(frame.Rows))(frame, part, team);
                for (int row = 0; row < frame.Rows; row++)
                    TensorPrimitives.MultiplyAdd(part.Row(row), weights[group], sum.Row(row), sum.Row(row));
            }
            Transposition.Copy(sum, images);
        };
    }
}
