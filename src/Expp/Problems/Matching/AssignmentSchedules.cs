using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>The paths from the barycentre to a vertex. Weights are on the model's scale, where eigenvalues are about 1.</summary>
internal static class AssignmentSchedules
{
    private const double Tolerance = 1e-3;

    /// <summary>Solves the convex problem, and then bends it into the trace form, whose minima are vertices.</summary>
    public static Schedule Convex { get; } = Bending(40, 15);

    /// <summary>The same for dense graphs, whose iterations cost more and whose answers settle in fewer.</summary>
    public static Schedule ShortConvex { get; } = Bending(25, 10);

    /// <summary>Stays convex, and reaches a vertex by the penalty alone. Outliers pull less on this path.</summary>
    public static Schedule Outliers { get; } = new(
    [
        new(0, 40, Tolerance) { Shape = 1 },
        .. Spaced(0.003, 3, 11).Select(weight => new Stage(weight, 15, Tolerance) { Shape = 1 }),
    ]);

    /// <summary>The trace form, made convex by a negative weight that then fades.</summary>
    public static Schedule Indefinite { get; } = Fading(50, 16, 10);

    /// <summary>A short path that keeps more of its start the weaker its first weight is.</summary>
    public static Schedule Restart(RandomStream random) => Fading(Math.Exp(random.NextDouble(Math.Log(0.3), Math.Log(5))), 5, 8);

    private static Schedule Bending(int firstIterations, int iterations) => new(
    [
        new(0, firstIterations, Tolerance) { Shape = 1 },
        .. new[] { 0.98, 0.95, 0.9, 0.8, 0.65, 0.5, 0.25, 0 }
            .Select(convexity => new Stage(0, iterations, Tolerance) { Shape = convexity }),
        new(0.5, 10, Tolerance),
    ]);

    private static Schedule Fading(double strength, int stages, int iterations) =>
        new(Spaced(-strength, -0.1, stages).Append(0).Append(0.5).Select(weight => new Stage(weight, iterations, Tolerance)));

    private static IEnumerable<double> Spaced(double first, double last, int count) =>
        Enumerable.Range(0, count).Select(index => first * Math.Pow(last / first, index / (count - 1.0)));
}
