using System.Numerics;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// The model's quadratic cost as a sum of terms ½ Σ F[i,j] D[p(i),p(j)], in each of which both matrices are symmetric or both
/// antisymmetric, so that a swap reads only rows. Shared by all starts.
/// </summary>
internal sealed class SwapTerms<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    public SwapTerms(AssignmentModel model)
    {
        Model = model;
        // With every place used a shift changes the cost by a constant, and removing the mean saves precision.
        bool centre = model.IsSquare && !model.IsSparse;
        Block<T> a = model.A.ToBlock<T>(model.Places, centre ? model.A.Mean : model.A.Shift);
        Block<T> b = model.B.ToBlock<T>(model.Places, centre ? model.B.Mean : model.B.Shift);
        Term? squares = model.IsSquare ? null : Squares(b, model.Items);
        T half = T.CreateTruncating(0.5), minusTwo = T.CreateTruncating(-2);
        Term? skew = IsSymmetric(a) || IsSymmetric(b) ? null : new(SkewPart(a, half), SkewPart(b, minusTwo), IsSymmetric: false);
        Terms =
        [
            .. new[] { new Term(Symmetrize(a, half), Symmetrize(b, minusTwo), IsSymmetric: true), skew, squares }.OfType<Term>(),
        ];
    }

    public AssignmentModel Model { get; }

    public Term[] Terms { get; }

    private static bool IsSymmetric(Block<T> matrix)
    {
        for (int row = 0; row < matrix.Rows; row++)
            for (int column = 0; column < row; column++)
            {
                if (matrix[row, column] != matrix[column, row])
                    return false;
            }
        return true;
    }

    /// <summary>Replaces M by scale × (M + Mᵀ).</summary>
    private static Block<T> Symmetrize(Block<T> matrix, T scale)
    {
        for (int row = 0; row < matrix.Rows; row++)
            for (int column = 0; column < row; column++)
                matrix[row, column] = matrix[column, row] = scale * (matrix[row, column] + matrix[column, row]);
        return matrix;
    }

    private static Block<T> SkewPart(Block<T> matrix, T scale)
    {
        var part = Block<T>.Allocate(matrix.Rows, matrix.Columns);
        for (int row = 0; row < matrix.Rows; row++)
            for (int column = 0; column < matrix.Rows; column++)
                part[row, column] = scale * (matrix[row, column] - matrix[column, row]);
        return part;
    }

    /// <summary>Σ B² over the used places: a unit flow between every two items.</summary>
    private static Term Squares(Block<T> b, int items)
    {
        var (flows, distances) = (Block<T>.Allocate(items, b.Columns), Block<T>.Allocate(b.Rows, b.Columns));
        for (int item = 0; item < items; item++)
        {
            flows.Row(item)[..items].Fill(T.One);
            flows[item, item] = T.Zero;
        }
        for (int row = 0; row < b.Rows; row++)
            for (int column = 0; column < b.Rows; column++)
                distances[row, column] = b[row, column] * b[row, column];
        return new Term(flows, Symmetrize(distances, T.One), IsSymmetric: true);
    }

    /// <param name="Flows">F: a row for each item, and zero columns for the unused positions.</param>
    /// <param name="Distances">D: a row and a column for each place.</param>
    /// <param name="IsSymmetric">Whether both are symmetric; otherwise both are antisymmetric.</param>
    internal sealed record Term(Block<T> Flows, Block<T> Distances, bool IsSymmetric);
}
