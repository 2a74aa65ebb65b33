using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Arithmetic on complex vectors in double precision. H is a channel stored row after row, x the symbols, and y what is received.
/// </summary>
internal static class ComplexVectors
{
    /// <summary>Above this magnitude, a sum of squares can overflow.</summary>
    private const double LargestEntry = 1e140;

    /// <summary>Below this magnitude, a sum of squares can vanish.</summary>
    private const double SmallestEntry = 1e-140;

    /// <summary>|value|².</summary>
    public static double Power(Complex value) => Inner(value, value);

    /// <summary>The dot product of two complex numbers as points of the plane.</summary>
    public static double Inner(Complex left, Complex right) => left.Real * right.Real + left.Imaginary * right.Imaginary;

    /// <summary>Real and imaginary parts in turn.</summary>
    public static ReadOnlySpan<double> Parts(ReadOnlySpan<Complex> values) => MemoryMarshal.Cast<Complex, double>(values);

    public static Span<double> WritableParts(Span<Complex> values) => MemoryMarshal.Cast<Complex, double>(values);

    /// <summary>Refuses NaN, infinity and magnitudes that cannot be squared.</summary>
    public static void RequireFinite(ReadOnlySpan<Complex> values, string name)
    {
        // The sum of squares settles nearly every case, and is several times as quick to find as the largest magnitude.
        ReadOnlySpan<double> parts = Parts(values);
        double energy = TensorPrimitives.SumOfSquares(parts);
        if (energy <= LargestEntry * LargestEntry && energy >= SmallestEntry * SmallestEntry * parts.Length)
            return;
        double largest = Extremes.LargestMagnitude(parts);
        if (largest is 0 or (>= SmallestEntry and <= LargestEntry))
            return;
        int index = Extremes.IndexOfMaxMagnitude(parts) / 2;
        Complex entry = values[index];
        string rule = double.IsFinite(largest)
            ? "Rescale the data, so that its largest entry lies between 1e-140 and 1e140"
            : "Entries must be finite";
        throw Require.Refusal(
            $"Entry {index} of {name} (counted from 0, row after row) is {entry.Real} + {entry.Imaginary}j. {rule}.");
    }

    /// <summary>Σ left × right, with no conjugate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Dot(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        ReadOnlySpan<Vector128<double>> lefts = MemoryMarshal.Cast<Complex, Vector128<double>>(left);
        ReadOnlySpan<double> rights = Parts(right);
        Vector128<double> byReal = default;
        Vector128<double> byImaginary = default;
        for (int index = 0; index < lefts.Length; index++)
        {
            byReal += lefts[index] * rights[2 * index];
            byImaginary += lefts[index] * rights[2 * index + 1];
        }
        return new Complex(byReal[0] - byImaginary[1], byReal[1] + byImaginary[0]);
    }

    /// <summary>‖y − Hx‖².</summary>
    public static double Residual(ReadOnlySpan<Complex> channel, ReadOnlySpan<Complex> received, ReadOnlySpan<Complex> symbols)
    {
        double sum = 0;
        for (int row = 0; row < received.Length; row++)
        {
            ReadOnlySpan<Complex> gains = channel.Slice(row * symbols.Length, symbols.Length);
            sum += Power(received[row] - Dot(gains, symbols));
        }
        return sum;
    }

    /// <summary>Writes y − Hx.</summary>
    public static void Subtract(
        ReadOnlySpan<Complex> channel, ReadOnlySpan<Complex> received, ReadOnlySpan<Complex> symbols, Span<Complex> leftOver)
    {
        for (int row = 0; row < received.Length; row++)
            leftOver[row] = received[row] - Dot(channel.Slice(row * symbols.Length, symbols.Length), symbols);
    }

    /// <summary>Writes Hᴴy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Match(ReadOnlySpan<Complex> channel, ReadOnlySpan<Complex> received, Span<Complex> matched)
    {
        matched.Clear();
        for (int row = 0; row < received.Length; row++)
        {
            ReadOnlySpan<Complex> gains = channel.Slice(row * matched.Length, matched.Length);
            Complex sample = received[row];
            for (int stream = 0; stream < matched.Length; stream++)
                matched[stream] += Complex.Conjugate(gains[stream]) * sample;
        }
    }

    /// <summary>
    /// Writes each stream's least-squares estimate as if the others were silent. <paramref name="gains"/> is working space.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MatchedFilter(
        ReadOnlySpan<Complex> channel, ReadOnlySpan<Complex> received, Span<Complex> estimates, Span<double> gains)
    {
        Match(channel, received, estimates);
        gains.Clear();
        for (int first = 0; first < channel.Length; first += gains.Length)
        {
            for (int stream = 0; stream < gains.Length; stream++)
                gains[stream] += Power(channel[first + stream]);
        }
        for (int stream = 0; stream < gains.Length; stream++)
            estimates[stream] = gains[stream] > 0 ? estimates[stream] / gains[stream] : 0;
    }
}
