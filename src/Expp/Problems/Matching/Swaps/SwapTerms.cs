using System.Numerics;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// Writes the model's quadratic cost as a sum of terms ½ Σ F[i,j] D[p(i),p(j)], with flows F and distances D. In each term
/// both matrices are symmetric or both are antisymmetric, so that a swap reads only rows. All starts share the terms.
/// </summary>
internal sealed class SwapTerms<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    public SwapTerms(AssignmentModel model)
    {
        Model = model;
        // With every place used a shift changes the cost by a constant, and removing the mean saves precision.
        bool centre = model.IsSquare && !model.IsSparse;
        Block<T> a = (centre ? model.A.Centred() : model.A).ToBlock<T>(model.Places);
        Block<T> b = (centre ? model.B.Centred() : model.B).ToBlock<T>(model.Places);
        T half = T.CreateTruncating(0.5);
        T minusTwo = T.CreateTruncating(-2);
        if (centre)
        {
            FlowDiagonal = T.CreateTruncating(-model.A.Profile.Mean / model.A.Scale);
            DistanceDiagonal = T.CreateTruncating(4 * model.B.Profile.Mean / model.B.Scale);
        }
        List<SwapTerm<T>> terms = [];
        if (!GraphSymmetry.IsUndirected(a) && !GraphSymmetry.IsUndirected(b))
            terms.Add(new(SkewPart(a, half), SkewPart(b, minusTwo), IsSymmetric: false));
        if (!model.IsSquare)
            terms.Add(Squares(b, model.Items));
        // This term is made last because it overwrites both matrices.
        Terms = [new(Symmetrize(a, half), Symmetrize(b, minusTwo), IsSymmetric: true), .. terms];
    }

    public AssignmentModel Model { get; }

    /// <summary>The symmetric term, then any antisymmetric one, and with unused places the sum of squares.</summary>
    public SwapTerm<T>[] Terms { get; }

    /// <summary>What the first term's flows would have on their diagonal, had the mean been taken from that too.</summary>
    public T FlowDiagonal { get; }

    /// <summary>The same for its distances.</summary>
    public T DistanceDiagonal { get; }

    /// <summary>Replaces M by scale × (M + Mᵀ).</summary>
    private static Block<T> Symmetrize(Block<T> matrix, T scale)
    {
        for (int row = 0; row < matrix.Rows; row++)
            for (int column = 0; column < row; column++)
            {
                T sum = scale * (matrix[row, column] + matrix[column, row]);
                matrix[row, column] = sum;
                matrix[column, row] = sum;
            }
        return matrix;
    }

    /// <summary>Returns scale × (M − Mᵀ).</summary>
    private static Block<T> SkewPart(Block<T> matrix, T scale)
    {
        var part = Block<T>.Allocate(matrix.Rows, matrix.Columns);
        for (int row = 0; row < matrix.Rows; row++)
            for (int column = 0; column < matrix.Rows; column++)
                part[row, column] = scale * (matrix[row, column] - matrix[column, row]);
        return part;
    }

    /// <summary>Σ B² over the used places: a unit flow between every two items.</summary>
    private static SwapTerm<T> Squares(Block<T> b, int items)
    {
        var flows = Block<T>.Allocate(items, b.Columns);
        var distances = Block<T>.Allocate(b.Rows, b.Columns);
        for (int item = 0; item < items; item++)
        {
            flows.Row(item)[..items].Fill(T.One);
            flows[item, item] = T.Zero;
        }
        for (int row = 0; row < b.Rows; row++)
            for (int column = 0; column < b.Rows; column++)
                distances[row, column] = b[row, column] * b[row, column];
        return new(flows, Symmetrize(distances, T.One), IsSymmetric: true);
    }
}

/// <summary>One term ½ Σ F[i,j] D[p(i),p(j)] of the cost.</summary>
/// <param name="Flows">F: a row for each item, and zero columns for the unused positions.</param>
/// <param name="Distances">D: a row and a column for each place.</param>
/// <param name="IsSymmetric">Whether both are symmetric; otherwise both are antisymmetric.</param>
internal sealed record SwapTerm<T>(Block<T> Flows, Block<T> Distances, bool IsSymmetric)
    where T : unmanaged, IFloatingPointIeee754<T>;
