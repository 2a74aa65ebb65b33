using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>One kind of homotopy of the default method. Its sizes are shares of the mean degree within a good answer.</summary>
/// <param name="Convexity">−λ at the first stage. The larger it is, the less the start matters.</param>
/// <param name="Tilt">The deviation of a random linear term, which fades to nothing.</param>
/// <param name="Stages">The number of stages after the first.</param>
/// <param name="Iterations">The most iterations in a stage.</param>
internal sealed record Route(double Convexity, double Tilt, int Stages, int Iterations)
{
    /// <summary>On a regular graph k/n itself is stationary, so each entry of a start moves by up to this share.</summary>
    public const double Jitter = 0.01;

    private const double Tolerance = 1e-3;

    public static Route First { get; } = new(1, 0, 10, 20);

    public static Route Local { get; } = new(0.25, 0, 5, 10);

    public static Route Gentle { get; } = new(0.25, 0.1, 5, 10);

    public static Route Rough { get; } = new(0.5, 0.3, 5, 10);

    /// <summary>
    /// λ rises, ever more slowly, to one edge's weight. With equal weights, the relaxation is exact from there on.
    /// </summary>
    public Schedule Schedule(double innerDegree, double typicalWeight) => new(Enumerable.Range(0, Stages + 1).Select(index =>
    {
        double left = 1 - (double)index / Stages;
        double weight = typicalWeight - (Convexity * innerDegree + typicalWeight) * left * left;
        return new Stage(weight, Iterations, Tolerance) { Shape = left };
    }));
}
