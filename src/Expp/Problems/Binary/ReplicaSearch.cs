using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// The default method for spins. A start anneals sixteen copies of the spins, called replicas, and merges them with each other
/// and with the best answers so far. On a graph that is like a lattice, it then anneals groups of spins. The homotopy adds
/// nothing to that, so it runs only in its place, when polish is turned off.
/// </summary>
internal sealed class ReplicaSearch<TResult> : SpinSearch<TResult> where TResult : SolveResult
{
    /// <summary>A start's sweeps visit about this many couplings in all, which bounds its time on a large graph.</summary>
    private const double VisitsPerStart = 2e8;

    /// <summary>Updating a node costs about as much as visiting this many couplings.</summary>
    private const double VisitsPerNode = 4;

    /// <summary>A small graph needs no more than this many sweeps for each node.</summary>
    private const double SweepsPerNode = 20;

    /// <summary>Fewer sweeps than this are a quench, however large the graph.</summary>
    private const double FewestSweeps = 300;

    /// <summary>Longer runs than this are left to a time limit.</summary>
    private const double MostSweeps = 6000;

    /// <summary>A merge costs several sweeps and runs on one thread, so a short start merges only its best replicas.</summary>
    private const double SweepsPerMerge = 150;

    /// <summary>The homotopy's weight rises to zero in this many equal stages.</summary>
    private const int StageCount = 25;

    /// <summary>A homotopy that runs only for the trace gets at most this share of the time.</summary>
    private const double TraceTimeShare = 0.3;

    /// <summary>Annealing takes at most this share of the time that is left, which keeps the rest for merging.</summary>
    private const double AnnealingTimeShare = 0.97;

    /// <summary>Where kicks follow, all that goes before them gets this share of the sweeps and of the time.</summary>
    private const double ShareBeforeKicks = 0.7;

    /// <summary>
    /// Under a time limit, each round anneals for this many times as long as all before it: slow cooling beats many tries.
    /// </summary>
    private const double Growth = 2;

    /// <summary>
    /// A graph is like a lattice if merging replicas gains this many typical fields for each node. On a random or dense graph,
    /// two answers differ in one connected part, and merging gains nothing.
    /// </summary>
    private const double LatticeGain = 2e-5;

    /// <summary>Where groups of spins may be annealed next, single spins get this share of their usual time.</summary>
    private const double TimeShareBeforeGroups = 0.67;

    /// <summary>Each level of groups gets this share of the sweeps that the single spins got.</summary>
    private const double GroupSweepShare = 0.25;

    private readonly SolveContext context;
    private readonly SparseBlock<float> couplings;
    private readonly int[] colourSizes;
    private readonly CouplingScales scales;
    private readonly double sweeps;

    /// <summary>Sets the homotopy's steps. Null where it does not run.</summary>
    private readonly CouplingSpectrum? spectrum;

    /// <summary>Finishes each answer where the weights have a wide range. Otherwise null.</summary>
    private readonly SpinKicks? kicks;

    /// <summary>Whether any start of an earlier round found the graph to be like a lattice.</summary>
    private bool isLatticeLike;

    public ReplicaSearch(ISpinTask<TResult> task, SpinReduction reduction, SolveContext context) : base(task, reduction)
    {
        this.context = context;
        colourSizes = reduction.ColourSizes;
        kicks = reduction.Range.IsWide && context.Polish ? new SpinKicks(Graph) : null;
        couplings = SparseBlock<float>.From(Graph.Couplings);
        scales = new CouplingScales(couplings);
        if (!context.Polish || context.Options.RecordTrace)
            spectrum = new CouplingSpectrum(Graph.Couplings, scales, context.Work.Within(SpinSearch.PreparationShare));
        double visits = kicks is null ? VisitsPerStart : ShareBeforeKicks * VisitsPerStart;
        double affordableSweeps = visits / (couplings.EntryCount + VisitsPerNode * Graph.Size + 1);
        sweeps = Math.Clamp(Math.Min(affordableSweeps, SweepsPerNode * Graph.Size), FewestSweeps, MostSweeps);
    }

    public override int DefaultStarts => 2;

    public override int EliteCount => 4;

    public override int RoundSize(int firstStart) => context.Options.TimeLimit is null ? 8 : 2;

    public override StartRunner<SpinAnswer> CreateWorker()
    {
        var replicas = new SpinReplicas(couplings, colourSizes);
        if (!context.Polish)
            return (start, _) => Pursue(replicas, start.Random, start.Work, start.Monitor);
        var annealer = new ReplicaAnnealer(scales);
        return (start, elite) =>
        {
            // The trace shows a run of the homotopy that the answer does not depend on.
            if (start.Index == 0 && start.Monitor.Trace is not null)
                Pursue(replicas, new RandomStream(context.Options.Seed), start.Work.Within(TraceTimeShare), start.Monitor);
            if (start.Index == 0 && Graph.TrySatisfyAll() is { } perfect)
                return Score(perfect);
            return Search(replicas, annealer, start, elite);
        };
    }

    public override void Absorb(SpinAnswer answer) => isLatticeLike |= answer.IsLatticeLike;

    public override Finding<SpinAnswer> Refine(Start start, Elite<SpinAnswer> elite)
    {
        bool hasMoreToTry = elite.Count > 1 || kicks is not null;
        if (!context.Polish || !hasMoreToTry || Graph.SatisfiesAll(elite.Best.Spins))
            return elite.Findings[0];
        int[] spins = [.. elite.Best.Spins];
        MergeInto(spins, elite.Skip(1).Select(answer => answer.Spins), start.Work);
        SpinAnswer merged = Finish(spins, sweepsMade: 0, start);
        return new Finding<SpinAnswer>(elite.Best.Beats(merged) ? elite.Best : merged, []);
    }

    /// <summary>Runs the homotopy alone, and rounds its best replica.</summary>
    private SpinAnswer Pursue(SpinReplicas replicas, RandomStream random, Work work, HomotopyMonitor monitor)
    {
        double convexWeight = spectrum!.LowestEigenvalue;
        int stepsPerStage = (int)Math.Ceiling(sweeps / StageCount);
        var schedule = Schedule.Linear(convexWeight, -convexWeight / (StageCount - 1), 0, stepsPerStage, 0);
        var step = new BallisticStep(replicas, spectrum, Objective);
        step.Reset(random, work.Team);
        Homotopy.Run(step, schedule.Stages, work, monitor);
        return Score(replicas.Copy(replicas.Ranked(work.Team)[0]));
    }

    private SpinAnswer Search(SpinReplicas replicas, ReplicaAnnealer annealer, Start start, Elite<SpinAnswer> elite)
    {
        Start beforeKicks = kicks is null ? start : start.Within(ShareBeforeKicks);
        long sweepsMade = Anneal(replicas, annealer, beforeKicks, isFirstRound: elite.Count == 0);

        int[] ranked = replicas.Ranked(start.Team);
        int[] spins = replicas.Copy(ranked[0]);
        int merges = Math.Max((int)(sweepsMade / SweepsPerMerge) - 1, 1);
        double gain = MergeInto(spins, ranked.Skip(1).Take(merges).Select(replicas.Copy), start.Work);
        bool gainedMuch = gain > LatticeGain * scales.TypicalField * Graph.Size;
        MergeInto(spins, elite.Select(answer => answer.Spins), start.Work);

        if (gainedMuch || isLatticeLike)
        {
            double groupSweeps = Math.Max(GroupSweepShare * sweepsMade, FewestSweeps);
            new GroupAnnealing(annealer, groupSweeps, beforeKicks).Improve(Graph, spins, replicas);
        }
        return Finish(spins, sweepsMade, start) with { IsLatticeLike = gainedMuch };
    }

    /// <summary>Anneals the replicas from random spins, and returns how many sweeps that took.</summary>
    private long Anneal(SpinReplicas replicas, ReplicaAnnealer annealer, Start start, bool isFirstRound)
    {
        double seconds = AnnealingTimeShare * start.Work.Deadline.SecondsLeft;
        bool fillsTheTime = context.Options is { TimeLimit: not null, Restarts: null } && !isFirstRound;
        // A round that would leave too little for the next one takes all that is left.
        double secondsWanted = Growth * context.Elapsed.TotalSeconds;
        if (fillsTheTime && 2 * secondsWanted < seconds)
            seconds = secondsWanted;
        if (isFirstRound || isLatticeLike)
            seconds *= TimeShareBeforeGroups;
        replicas.Randomize(start.Random);
        var allowance = new StepAllowance(fillsTheTime ? double.PositiveInfinity : sweeps, start.Work.ForAtMost(seconds));
        return annealer.Run(replicas, allowance, start);
    }

    /// <summary>
    /// Improves the spins with each of the others while there is time, and returns by how much the energy fell.
    /// </summary>
    private double MergeInto(int[] spins, IEnumerable<int[]> others, Work work) =>
        others.TakeWhile(_ => !work.ShouldStop).Sum(other => Graph.Merge(spins, other));

    private SpinAnswer Finish(int[] spins, long sweepsMade, Start start)
    {
        Graph.Descend(spins, start.Work);
        SpinAnswer answer = Score(spins);
        return kicks?.Improve(answer, sweepsMade, start) ?? answer;
    }
}
