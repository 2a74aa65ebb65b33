using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// A factor of the gradient's products, in whichever of its forms are at hand. Each product takes the cheapest.
/// </summary>
/// <param name="Dense">Every entry; unset for a sparse graph.</param>
/// <param name="Rows">The sparse rows, if they are worth using.</param>
/// <param name="Columns">The sparse rows of the transpose, likewise.</param>
internal readonly record struct GradientFactor(
    Block<float> Dense, SparseBlock<float>? Rows = null, SparseBlock<float>? Columns = null)
{
    public bool IsSymmetric()
    {
        if (Rows is { } rows && Columns is { } columns)
        {
            return rows.Indices.AsSpan().SequenceEqual(columns.Indices)
                && rows.RowStarts.AsSpan().SequenceEqual(columns.RowStarts)
                && rows.Values.AsSpan().SequenceEqual(columns.Values);
        }
        return GraphSymmetry.IsUndirected(Dense);
    }

    /// <summary>result = scale × this × right. A sparse factor cannot be added from the right.</summary>
    public void Times(GradientFactor right, Block<float> result, Work work, float scale = 1, bool accumulate = false)
    {
        bool rightIsDense = right.Dense.Rows > 0;
        if (Rows is { } rows && rightIsDense)
            SparseProduct.Multiply(rows, right.Dense, result, work.Team, scale, accumulate);
        else if (right.Columns is { } columns && !accumulate)
            SparseProduct.MultiplyByTransposed(Dense, columns, result, work.Team, scale);
        else
            StoppableProduct.Multiply(Dense, right.Dense, result, work, scale, accumulate);
    }
}
