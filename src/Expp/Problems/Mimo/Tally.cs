namespace Expp.Problems.Mimo;

/// <summary>One detector's sums over trials. All are doubles, to travel in a candidate; counts stay exact up to 2⁵³.</summary>
internal readonly record struct Tally(
    double Trials, double BitErrors, double SquaredErrors, double VectorErrors, double Residual, double Seconds)
{
    public static Tally OfTrial(double bitErrors, double residual, double seconds) =>
        new(1, bitErrors, bitErrors * bitErrors, Math.Min(bitErrors, 1), residual, seconds);

    public static Tally operator +(Tally a, Tally b) => new(a.Trials + b.Trials, a.BitErrors + b.BitErrors,
        a.SquaredErrors + b.SquaredErrors, a.VectorErrors + b.VectorErrors, a.Residual + b.Residual, a.Seconds + b.Seconds);
}
