namespace Expp.Solving;

/// <summary>A function to minimise, defined on the whole relaxed region and a little beyond it.</summary>
public interface IObjective
{
    /// <summary>Returns the value at <paramref name="point"/>, and writes a gradient or subgradient there.</summary>
    /// <param name="point">Where to evaluate.</param>
    /// <param name="gradient">As long as the point, and all zeros on entry.</param>
    double Evaluate(ReadOnlySpan<double> point, Span<double> gradient);
}
