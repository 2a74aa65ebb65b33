using System.Runtime.CompilerServices;

namespace Expp.Numerics;

/// <summary>
/// A running sum that also keeps what each addition rounds away. The total is as accurate as if it had been summed in twice the
/// precision and rounded once, so small terms survive large ones that cancel.
/// </summary>
internal struct CompensatedSum
{
    private double sum;
    private double lost;

    public readonly double Value => sum + lost;

    /// <summary>Knuth's two-sum, which finds what rounding takes from an addition, exactly and without a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RoundingError(double first, double second)
    {
        double total = first + second;
        double secondAsAdded = total - first;
        return (first - (total - secondAsAdded)) + (second - secondAsAdded);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double term)
    {
        lost += RoundingError(sum, term);
        sum += term;
    }
}
