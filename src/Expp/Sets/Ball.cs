using System.Numerics.Tensors;

namespace Expp.Sets;

/// <summary>The unit ball and its surface, at any magnitude.</summary>
internal static class Ball
{
    public static void Project(Span<double> point)
    {
        if (TensorPrimitives.SumOfSquares<double>(point) > 1)
            Normalize(point);
    }

    /// <summary>Zero becomes the first unit vector.</summary>
    public static void Normalize(Span<double> point)
    {
        double length = TensorPrimitives.Norm<double>(point);
        if (length is < 1e-100 or > 1e100)
        {
            double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(point));
            if (largest == 0)
                largest = point[0] = 1;
            TensorPrimitives.Divide(point, largest, point);
            length = TensorPrimitives.Norm<double>(point);
        }
        TensorPrimitives.Divide(point, length, point);
    }
}
