using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Inverts the Cholesky factor of a positive definite matrix by halves, so that nearly all the work is in products.
/// </summary>
internal sealed class InverseCholesky(int size)
{
    /// <summary>Up to this size, plain loops beat the set-up of a product. Halves are multiples of it, to stay aligned.</summary>
    private const int Leaf = 8;

    /// <summary>The lower triangular R with RᵀR equal to the inverse.</summary>
    public Block<double> Root { get; } = Block<double>.Allocate(size, size);

    /// <summary>Fills <see cref="Root"/>, and destroys the matrix.</summary>
    public void Factor(Block<double> matrix) => Factor(matrix, Root);

    private static void Factor(Block<double> matrix, Block<double> root)
    {
        if (matrix.Rows <= Leaf)
        {
            FactorLeaf(matrix, root);
            return;
        }
        int head = Counts.RoundUp(matrix.Rows / 2, Leaf);
        int tail = matrix.Rows - head;
        Block<double> headRoot = root.Slice(0, head, 0, head);
        Block<double> tailRoot = root.Slice(head, tail, head, tail);
        Block<double> corner = root.Slice(head, tail, 0, head);
        Block<double> side = matrix.Slice(head, tail, 0, head);
        Block<double> rest = matrix.Slice(head, tail, head, tail);
        Factor(matrix.Slice(0, head, 0, head), headRoot);

        // The corner first holds the Cholesky factor's own corner, whose square leaves the Schur complement in the rest.
        DenseProduct.Multiply(side, headRoot, corner, Team.Single, Transposed.Right);
        DenseProduct.Multiply(corner, corner, rest, Team.Single, Transposed.Right, -1, accumulate: true);
        Factor(rest, tailRoot);

        // The inverse's corner is −tailRoot × that corner × headRoot.
        DenseProduct.Multiply(corner, headRoot, side, Team.Single);
        DenseProduct.Multiply(tailRoot, side, corner, Team.Single, Transposed.Neither, -1, accumulate: false);
    }

    /// <summary>Gaussian elimination, with the same steps applied to the identity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FactorLeaf(Block<double> matrix, Block<double> root)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            Span<double> entries = matrix.Row(row);
            Span<double> inverse = root.Row(row);
            inverse.Clear();
            inverse[row] = 1;
            for (int earlier = 0; earlier < row; earlier++)
            {
                ReadOnlySpan<double> pivotEntries = matrix.Row(earlier);
                ReadOnlySpan<double> pivotInverse = root.Row(earlier);
                double multiple = pivotEntries[row];
                for (int column = row; column < entries.Length; column++)
                    entries[column] -= multiple * pivotEntries[column];
                for (int column = 0; column <= earlier; column++)
                    inverse[column] -= multiple * pivotInverse[column];
            }
            double scale = 1 / Math.Sqrt(entries[row]);
            for (int column = 0; column < entries.Length; column++)
            {
                entries[column] *= scale;
                inverse[column] *= scale;
            }
        }
    }
}
