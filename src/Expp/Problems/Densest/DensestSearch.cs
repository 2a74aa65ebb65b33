using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// What both methods share. A candidate's choices are the graph's own nodes, and its cost is minus their weight.
/// </summary>
internal abstract class DensestSearch(Network network, int size, double bound) : SearchProblem
{
    /// <summary>An answer within this share of the bound meets it, since the bound is worked out on rounded weights.</summary>
    private const double Tolerance = 1e-10;

    protected Network Network => network;

    protected int Size => size;

    /// <summary>The search weight at which an answer is optimal.</summary>
    protected double Target => bound / network.Scale * (1 - Tolerance);

    public override bool IsOptimal(Candidate candidate) => -candidate.Cost >= bound * (1 - Tolerance);

    public override double? ObjectiveOf(Candidate candidate) => -candidate.Cost;

    public override SolveResult Describe(Candidate best, Outcome outcome) =>
        new DensestResult(-best.Cost, outcome, [.. best.Choices.Order()], IsOptimal(best) ? -best.Cost : bound);

    protected Candidate Score(int[] nodes) => new(-network.Objective(nodes), nodes);
}
