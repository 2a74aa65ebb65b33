using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>Measures how large a matrix's entries are, and tames those that would hide the rest.</summary>
internal static class Magnitudes
{
    /// <summary>About this many entries are enough to estimate a typical one.</summary>
    private const int SampleSize = 2000;

    /// <summary>Entries up to this many times a typical one are left as they are.</summary>
    private const double PlainRange = 100;

    /// <summary>The median magnitude of the entries that are not zero, or 1 if there are none.</summary>
    public static double Typical(Matrix matrix)
    {
        ReadOnlySpan<double> values = matrix.StoredValues;
        int spacing = 1 + (values.Length - values.Count(0)) / SampleSize;
        List<double> sample = [];
        int untilNext = 0;
        foreach (double value in values)
        {
            if (value == 0 || untilNext-- > 0)
                continue;
            sample.Add(Math.Abs(value));
            untilNext = spacing - 1;
        }
        // Of two middle values the lower is taken, since the higher may be outsized.
        return sample.Count == 0 ? 1 : Ranking.NthLargest(sample.ToArray(), sample.Count / 2 + 1);
    }

    /// <summary>The square root of the sum of the squared entries.</summary>
    public static double Norm(Matrix matrix) => matrix is SparseMatrix { Data: null } pattern
        ? Math.Sqrt(pattern.EntryCount)
        : TensorPrimitives.Norm(matrix.StoredValues);

    /// <summary>
    /// Copies a matrix, letting entries far above a typical one grow only as their logarithm. Their order stays, so they still
    /// decide what they decided, but rounding no longer loses the ordinary entries beside them.
    /// </summary>
    public static Matrix Soften(Matrix matrix, double typical)
    {
        double limit = PlainRange * typical;
        double[] values = matrix.StoredValues.ToArray();
        if (values.Length == 0)
            return matrix;
        foreach (ref double value in values.AsSpan())
        {
            if (Math.Abs(value) > limit)
                value = Math.CopySign(limit * (1 + Math.Log(Math.Abs(value)) - Math.Log(limit)), value);
        }
        return matrix is SparseMatrix sparse
            ? new SparseMatrix(matrix.Rows, matrix.Columns, sparse.RowStarts, sparse.Indices, values)
            : new DenseMatrix(matrix.Rows, matrix.Columns, values);
    }
}
