using System.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>A symmetric 2 by 2 matrix, which acts on a complex number as on a point of the plane.</summary>
internal readonly record struct Symmetric2(double Real, double Cross, double Imaginary)
{
    public static Symmetric2 operator +(Symmetric2 a, Symmetric2 b) =>
        new(a.Real + b.Real, a.Cross + b.Cross, a.Imaginary + b.Imaginary);

    public static Symmetric2 operator -(Symmetric2 a, Symmetric2 b) =>
        new(a.Real - b.Real, a.Cross - b.Cross, a.Imaginary - b.Imaginary);

    public static Symmetric2 operator *(double scale, Symmetric2 a) => new(scale * a.Real, scale * a.Cross, scale * a.Imaginary);

    public static Complex operator *(Symmetric2 a, Complex point) =>
        new(a.Real * point.Real + a.Cross * point.Imaginary, a.Cross * point.Real + a.Imaginary * point.Imaginary);

    public static Symmetric2 Scalar(double value) => new(value, 0, value);

    public static Symmetric2 Outer(Complex point) =>
        new(point.Real * point.Real, point.Real * point.Imaginary, point.Imaginary * point.Imaginary);

    public Symmetric2 Inverse() => 1 / (Real * Imaginary - Cross * Cross) * new Symmetric2(Imaginary, -Cross, Real);

    /// <summary>Raises any smaller eigenvalue to <paramref name="least"/>.</summary>
    public Symmetric2 AtLeast(double least)
    {
        double middle = (Real + Imaginary) / 2;
        double radius = Math.Sqrt((Real - middle) * (Real - middle) + Cross * Cross);
        double high = Math.Max(middle + radius, least);
        double low = Math.Max(middle - radius, least);
        double shrink = radius > 0 ? (high - low) / (2 * radius) : 0;
        return Scalar((high + low) / 2) + shrink * (this - Scalar(middle));
    }
}
