using Expp.Sets;

namespace Expp.Solving;

/// <summary>The paper's step for objectives that are not smooth: a projected subgradient step of size c/√(l + 1).</summary>
internal sealed class SubgradientStep(IObjective objective, ConstantModulusSet set, double stepConstant) : ProjectedStep(objective, set)
{
    public override double Advance(int iteration)
    {
        Evaluate(Point, Gradient);
        Set.AddPenaltyGradient(PenaltyWeight, Point, Point, Gradient);
        Descend(Point, stepConstant / Math.Sqrt(iteration + 1));
        return Accept();
    }
}
