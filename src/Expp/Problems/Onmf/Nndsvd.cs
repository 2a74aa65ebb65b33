using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>Boutsidis and Gallopoulos's start for NMF: each singular pair cut down to its larger non-negative part.</summary>
internal static class Nndsvd
{
    /// <summary>X column after column, each of length 1. Columns beyond the singular vectors are zero.</summary>
    public static double[] Factor(TruncatedSvd svd, int rank)
    {
        int rows = svd.Left.Columns;
        double[] factor = MemoryLimit.Allocate<double>(rank, rows);
        for (int index = 0; index < svd.Values.Length; index++)
        {
            Span<double> left = svd.Left.Row(index), right = svd.Right.Row(index), column = factor.AsSpan(index * rows, rows);
            int sign = PartLength(left, 1) * PartLength(right, 1) >= PartLength(left, -1) * PartLength(right, -1) ? 1 : -1;
            if (PartLength(left, sign) is > 0 and var length)
                TensorPrimitives.Multiply(left, sign / length, column);
            TensorPrimitives.Max(column, 0, column);
        }
        return factor;
    }

    private static double PartLength(ReadOnlySpan<double> vector, int sign)
    {
        double square = 0;
        foreach (double entry in vector)
            square += sign * entry > 0 ? entry * entry : 0;
        return Math.Sqrt(square);
    }
}
