using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>One kind of homotopy of the default method. Its sizes are shares of the mean degree within a good answer.</summary>
/// <param name="Convexity">Minus the penalty weight at the first stage. The larger it is, the less the start matters.</param>
/// <param name="Tilt">The deviation of a random linear term, which fades to nothing.</param>
/// <param name="LaterStages">The number of stages after the first.</param>
/// <param name="Iterations">The most iterations in a stage.</param>
internal sealed record SelectionPath(double Convexity, double Tilt, int LaterStages, int Iterations)
{
    /// <summary>On a regular graph the centre is stationary, so each entry of a start moves by up to this share.</summary>
    public const double Jitter = 0.01;

    /// <summary>A stage ends early once an iteration moves the point by less than this share.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>The long path from the centre, which looks at the region as a whole.</summary>
    public static SelectionPath Global { get; } = new(Convexity: 1, Tilt: 0, LaterStages: 10, Iterations: 20);

    /// <summary>A short path that stays near its start.</summary>
    public static SelectionPath Local { get; } = new(Convexity: 0.25, Tilt: 0, LaterStages: 5, Iterations: 10);

    /// <summary>A short path that is pushed a little way off.</summary>
    private static SelectionPath Gentle { get; } = new(Convexity: 0.25, Tilt: 0.1, LaterStages: 5, Iterations: 10);

    /// <summary>A short path that is pushed far off.</summary>
    private static SelectionPath Rough { get; } = new(Convexity: 0.5, Tilt: 0.3, LaterStages: 5, Iterations: 10);

    public static SelectionPath Tilted(int turn) => turn % 2 == 0 ? Gentle : Rough;

    /// <summary>
    /// The penalty weight rises, ever more slowly, to one edge's weight. With equal weights, the relaxation is exact from there.
    /// </summary>
    public SelectionStage[] Stages(double innerDegree, double typicalWeight)
    {
        var stages = new SelectionStage[LaterStages + 1];
        for (int index = 0; index < stages.Length; index++)
        {
            double left = 1 - (double)index / LaterStages;
            double weight = typicalWeight - (Convexity * innerDegree + typicalWeight) * left * left;
            stages[index] = new SelectionStage(weight, TiltShare: left, Iterations, Tolerance);
        }
        return stages;
    }
}

/// <summary>A stage of <see cref="SelectionStep"/>, which also says what share of the random linear term is left.</summary>
internal readonly record struct SelectionStage(double PenaltyWeight, double TiltShare, int MaxIterations, double Tolerance)
    : IStage;
