namespace Expp.Numerics;

/// <summary>Products of a user's matrix with dense blocks, in double precision, whether it is dense or sparse.</summary>
internal sealed class MatrixProduct(Matrix matrix)
{
    private readonly Lazy<SparseBlock<double>> transposed = new(() => SparseBlock<double>.From(matrix.ToSparse().Transpose()));

    /// <summary>result = matrix × right.</summary>
    public void Multiply(Block<double> right, Block<double> result, Team team)
    {
        if (matrix is SparseMatrix sparse)
            SparseProduct.Multiply(SparseBlock<double>.From(sparse), right, result, team);
        else
            DenseProduct.Multiply(matrix.ToDense().AsBlock(), right, result, team);
    }

    /// <summary>result = matrixᵀ × right.</summary>
    public void MultiplyTransposed(Block<double> right, Block<double> result, Team team)
    {
        if (matrix is SparseMatrix)
            SparseProduct.Multiply(transposed.Value, right, result, team);
        else
            DenseProduct.Multiply(matrix.ToDense().AsBlock(), right, result, team, Transposed.Left);
    }
}
