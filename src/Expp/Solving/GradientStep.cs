using System.Numerics.Tensors;
using Expp.Sets;

namespace Expp.Solving;

/// <summary>
/// Lines 6 and 7 of Algorithm 1: a projected gradient step on the majorised penalty problem, from a point extrapolated by
/// the FISTA sequence. <c>lipschitz</c> is the Lipschitz constant of ∇f; the set adds the penalty's.
/// </summary>
internal sealed class GradientStep(IObjective objective, ConstantModulusSet set, double lipschitz) : ProjectedStep(objective, set)
{
    private readonly double[] extrapolated = new double[set.Dimension];
    private double momentum;

    /// <summary>The Lipschitz constant of ∇f. It may change between runs.</summary>
    public double Lipschitz { get; set; } = lipschitz;

    public override void BeginStage(in Stage stage)
    {
        base.BeginStage(stage);
        Point.CopyTo(extrapolated, 0);
        momentum = 1;
    }

    public override double Advance(int iteration)
    {
        Evaluate(extrapolated, Gradient);
        Set.AddPenaltyGradient(PenaltyWeight, extrapolated, Point, Gradient);
        // Without curvature the majorant is linear, and a step of any size goes downhill.
        double curvature = Lipschitz + Set.PenaltyCurvature(PenaltyWeight);
        Descend(extrapolated, curvature > 0 ? 1 / curvature : 1);
        double change = Accept(), nextMomentum = (1 + Math.Sqrt(1 + 4 * momentum * momentum)) / 2;
        TensorPrimitives.Lerp(Point, Next, (1 - momentum) / nextMomentum, extrapolated);
        momentum = nextMomentum;
        return change;
    }
}
