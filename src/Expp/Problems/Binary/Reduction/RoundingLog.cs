using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>Adds numbers, and keeps the total of what rounding took from those sums, so that a proof can allow for it.</summary>
internal sealed class RoundingLog
{
    /// <summary>The sum of the magnitudes of the errors. It is zero while the arithmetic is exact, as on whole numbers.</summary>
    public double Total { get; private set; }

    public double Add(double first, double second)
    {
        Note(CompensatedSum.RoundingError(first, second));
        return first + second;
    }

    public void Note(double error) => Total += Math.Abs(error);
}
