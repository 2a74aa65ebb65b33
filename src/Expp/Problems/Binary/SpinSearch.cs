using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// What both methods' searches share. A candidate holds the spins of the reduced graph, and its cost is their energy.
/// </summary>
internal abstract class SpinSearch(ISpinTask task, Reduction reduction) : SearchProblem
{
    /// <summary>Roughly what one worker holds for each node.</summary>
    public const int BytesPerNode = 256;

    /// <summary>Each step of preparation ends early once it has had this share of the time that is left.</summary>
    protected const double PreparationShare = 0.15;

    /// <summary>Roughly what building the reduced graph takes for each stored coupling.</summary>
    private const int BytesPerEntry = 80;

    public override int MostWorkers => MemoryLimit.Copies(BytesPerNode * (double)Graph.Size);

    protected SpinGraph Graph => reduction.Core;

    public static SpinSearch Create(ISpinTask task, SolveContext context)
    {
        SparseMatrix couplings = task.Couplings;
        MemoryLimit.Require(BytesPerEntry * (double)couplings.EntryCount + BytesPerNode * (double)couplings.Rows,
            $"A problem of {couplings.Rows} variables and {couplings.EntryCount / 2} couplings");
        Budget budget = context.Budget.Portion(PreparationShare);
        // Processes that share a search must reduce alike, so only a lone one may cut that short.
        var reduction = new Reduction(couplings, eliminate: context.Polish, context.Team, () =>
            context.Options.Group is null && budget.IsSpent);
        return context.Options.Method == Method.Paper
            ? new PaperSearch(task, reduction, context)
            : new AutoSearch(task, reduction, context);
    }

    public override bool IsOptimal(Candidate candidate) => candidate.Cost <= Graph.LowerBound * (1 - SpinGraph.Tie);

    public override double? ObjectiveOf(Candidate candidate) => Objective(candidate.Choices);

    public override SolveResult Describe(Candidate best, Outcome outcome) =>
        task.Describe(reduction.Expand(best.Choices), outcome);

    protected double Objective(int[] spins) => task.Objective(reduction.Expand(spins));

    protected Candidate Score(int[] spins) => new(Graph.Energy(spins), spins);
}
