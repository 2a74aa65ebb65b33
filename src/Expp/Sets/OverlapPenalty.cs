using System.Buffers;
using System.Numerics.Tensors;

namespace Expp.Sets;

/// <summary>
/// ‖X1‖² − 2‖X‖², the part of EXPP-II's smooth penalty that varies: it pushes columns apart and entries to 0 or 1.
/// </summary>
internal static class OverlapPenalty
{
    public static double Value(ReadOnlySpan<double> point, int rows)
    {
        double[] sums = RentRowSums(point, rows);
        double value = TensorPrimitives.SumOfSquares<double>(sums.AsSpan(0, rows)) - 2 * TensorPrimitives.SumOfSquares(point);
        ArrayPool<double>.Shared.Return(sums);
        return value;
    }

    /// <summary>The convex one of the two terms is taken at the point, and the concave one at the anchor.</summary>
    public static void AddGradient(
        double weight, int rows, ReadOnlySpan<double> point, ReadOnlySpan<double> anchor, Span<double> gradient)
    {
        double[] sums = RentRowSums(weight < 0 ? anchor : point, rows);
        for (int first = 0; first < gradient.Length; first += rows)
            TensorPrimitives.MultiplyAdd(
                sums.AsSpan(0, rows), 2 * weight, gradient.Slice(first, rows), gradient.Slice(first, rows));
        TensorPrimitives.MultiplyAdd(weight < 0 ? point : anchor, -4 * weight, gradient, gradient);
        ArrayPool<double>.Shared.Return(sums);
    }

    public static double Curvature(double weight, int columns) => weight < 0 ? -4 * weight : 2 * weight * columns;

    private static double[] RentRowSums(ReadOnlySpan<double> point, int rows)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(rows);
        Span<double> sums = rented.AsSpan(0, rows);
        sums.Clear();
        for (int first = 0; first < point.Length; first += rows)
            TensorPrimitives.Add(sums, point.Slice(first, rows), sums);
        return rented;
    }
}
