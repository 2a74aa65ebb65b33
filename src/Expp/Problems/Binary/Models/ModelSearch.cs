using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>Turns the best assignment into the caller's kind of result.</summary>
internal delegate TResult ModelDescriber<TResult>(int[] assignment, ModelStructure structure, Outcome outcome);

/// <summary>Solves a model: it simplifies the constraints, recognises the sets among them, and searches what is left.</summary>
internal static class ModelSearch
{
    public static TResult Run<TResult>(ModelTask task, SolveContext context, ModelDescriber<TResult> describe)
        where TResult : SolveResult
    {
        // Processes that share a search must reduce alike, so only a lone one may cut that short.
        Work work = context.Options.Group is null ? context.Work.Within(SpinSearch.PreparationShare) : context.Team;
        var model = new ReducedModel(task, work);
        if (model.Contradiction is { } row && !task.IsGuess)
            context.Warnings.Add($"The model is infeasible: no answer can meet '{row}' together with the other constraints.");
        return RestartSearch.Run(new ModelSearch<TResult>(task, model, context, describe), context);
    }
}

/// <summary>
/// The search for a model, which sets the number and the length of the starts. Without local search, as under the paper's method,
/// a start is one run of the homotopy.
/// </summary>
internal sealed class ModelSearch<TResult>(
    ModelTask task, ReducedModel model, SolveContext context, ModelDescriber<TResult> describe)
    : SearchProblem<ModelAnswer, TResult> where TResult : SolveResult
{
    /// <summary>Without a time limit, a start does about this much work on a model of middling size.</summary>
    private const double EffortPerStart = 1.5e8;

    /// <summary>
    /// A large model gets this much work for each variable and each coefficient of a constraint, if that is more.
    /// </summary>
    private const double EffortPerEntry = 3000;

    /// <summary>A small model needs no more than this many sweeps for each variable.</summary>
    private const double SweepsPerVariable = 20;

    /// <summary>But the weights and the temperature may need this many sweeps to settle.</summary>
    private const double FewestSweeps = 500;

    /// <summary>Without a time limit, a start runs the homotopy at most this many times.</summary>
    private const double MostHomotopies = 4;

    /// <summary>
    /// Under a time limit, each round takes this many times as long as all before it: slow cooling beats many tries.
    /// </summary>
    private const double Growth = 1;

    /// <summary>A start takes at most this share of the time that is left, so that it has cooled when the time is up.</summary>
    private const double TimeShare = 0.98;

    /// <summary>A worker holds roughly this much for each variable, row and coefficient of a constraint.</summary>
    private const double BytesPerEntry = 100;

    private readonly ModelScales scales = new(model, context.Work.Within(SpinSearch.PreparationShare));

    public override int DefaultStarts
    {
        get
        {
            if (context.Options.Method != Method.Auto)
                return 1;
            bool hasLongStarts = EffortPerEntry * Entries > 2 * EffortPerStart;
            return hasLongStarts ? 2 : 4;
        }
    }

    public override int MostStarts => model.Size == 0 ? 1 : int.MaxValue;

    public override int MostWorkers => MemoryLimit.Copies(BytesPerEntry * (Entries + model.Constraints.Count));

    public override int EliteCount => 4;

    private double Entries => (double)model.Size + model.Constraints.ByRow.EntryCount;

    private bool FillsTheTime => context.Options is { TimeLimit: not null, Restarts: null };

    public override int RoundSize(int firstStart)
    {
        if (!FillsTheTime)
            return 8;
        // The search widens every round but the first to one start for each thread.
        return firstStart == 0 ? 2 : 1;
    }

    public override StartRunner<ModelAnswer> CreateWorker()
    {
        if (model.Size == 0)
            return (_, _) => task.Judge(model.Expand([]));
        var worker = new ModelWorker(task, model, scales);
        if (!context.Polish)
            return (start, _) => worker.RunHomotopyAlone(start);
        return (start, elite) => worker.Run(LengthOf(start, elite), start, elite);
    }

    public override Finding<ModelAnswer> Refine(Start start, Elite<ModelAnswer> elite)
    {
        if (!context.Polish || elite.Count == 1)
            return elite.Findings[0];
        return elite.Findings[0] with { Answer = elite.Aggregate(new AnswerMerger(task, model).Combine) };
    }

    public override bool IsOptimal(ModelAnswer answer) => task.IsProven(answer, model);

    public override double ObjectiveOf(ModelAnswer answer) => task.Sign * answer.Cost;

    public override TResult Describe(ModelAnswer best, Outcome outcome) => describe(best.Assignment, model.Structure, outcome);

    private StartLength LengthOf(Start start, Elite<ModelAnswer> elite)
    {
        double secondsLeft = TimeShare * start.Work.Deadline.SecondsLeft;
        if (!FillsTheTime || elite.Count == 0)
        {
            double sweeps = Math.Max(SweepsPerVariable * model.Size, FewestSweeps);
            return new StartLength(MostHomotopies, sweeps, Math.Max(EffortPerStart, EffortPerEntry * Entries), secondsLeft);
        }
        // A round that would leave too little for the next one takes all that is left.
        double wanted = Growth * context.Elapsed.TotalSeconds;
        const double Unlimited = double.PositiveInfinity;
        return new StartLength(Unlimited, Unlimited, Unlimited, 2 * wanted < secondsLeft ? wanted : secondsLeft);
    }
}
