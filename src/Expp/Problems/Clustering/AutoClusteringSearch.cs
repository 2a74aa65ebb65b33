using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// Runs the default method where sizes are the only limits. The homotopy works on the leading principal coordinates of wide data,
/// and the best few answers are then finished on every feature. The size of a job is counted in rows × clusters.
/// </summary>
internal sealed class AutoClusteringSearch : ClusteringSearch
{
    /// <summary>Data over twice as wide is reduced to this many coordinates, or two for each cluster if that is more.</summary>
    private const int FewestDimensions = 40;

    /// <summary>The homotopy's sample has at least this many rows. Lloyd's steps on all the rows sharpen its answer.</summary>
    private const int SmallestSample = 8192;

    /// <summary>The sample also has at least this many rows for each cluster.</summary>
    private const int SampledPerCluster = 64;

    /// <summary>The sample grows until the smallest cluster has this many rows in it.</summary>
    private const int SampledInSmallest = 16;

    /// <summary>The sample does not grow past this for the smallest cluster's sake.</summary>
    private const int LargestSampleForSmallest = 65_536;

    /// <summary>Up to this size, every start can afford a full local search.</summary>
    private const double SmallWork = 2e4;

    /// <summary>This many of the best answers are built on, and finished on every feature.</summary>
    private const int Finalists = 4;

    /// <summary>Data that is large enough to be sampled can afford only this many finishes.</summary>
    private const int SampledFinalists = 2;

    /// <summary>This share of a time limit is kept for the finish.</summary>
    private const double FinishShare = 0.15;

    /// <summary>The finish gets this larger share if it must bring in more features.</summary>
    private const double WideFinishShare = 0.3;

    /// <summary>The finish stops at a step that gains this share of the sum of squares.</summary>
    private const double FinalTolerance = 1e-7;

    /// <summary>The finish makes at most this many of Lloyd's steps.</summary>
    private const int FinalSteps = 40;

    /// <summary>
    /// Costs from matrix products lose to rounding a sum of squares below this share of the rows' squared lengths.
    /// </summary>
    private const double LeastResolved = 1e-11;

    private readonly StartPlan plan;

    public AutoClusteringSearch(ClusteringTask task) : base(task)
    {
        Matrix data = Whole.Matrix;
        int dimensions = Math.Max(FewestDimensions, 2 * Clusters);
        bool reduces = data.Columns > 2 * dimensions && !task.IsForced && !Context.Deadline.IsSpent;
        // A worker never copies sparse rows densely.
        int copiedColumns = SearchCoordinates.StaysSparse(data) ? 1 : data.Columns;
        int columns = reduces ? dimensions : copiedColumns;
        plan = new StartPlan(task, isWide: data.Columns > 4 * dimensions);
        SampleRows = ChooseSampleRows();
        MostWorkers = WorkersThatFit(
            ClusterState.Bytes(Rows, columns, Clusters) + 2 * ClusterState.Bytes(SampleRows, columns, Clusters));
        Reduced = reduces ? SearchCoordinates.Reduced(Whole, dimensions, Context.Work) : Whole;
    }

    /// <summary>Every row, in the coordinates that the starts use.</summary>
    public ClusterPoints Reduced { get; }

    /// <summary>How many rows a start's homotopy runs on.</summary>
    public int SampleRows { get; }

    /// <summary>Whether every start can afford to be finished, so that nothing is left for the end.</summary>
    public bool IsSmall => !IsReduced && (double)Rows * Clusters <= SmallWork;

    public override int DefaultStarts => plan.DefaultStarts;

    public override int MostWorkers { get; }

    public override int EliteCount => Finalists;

    public override double SearchShare
    {
        get
        {
            if (!NeedsFinish || plan.FollowsClock)
                return 1;
            return 1 - (IsReduced ? WideFinishShare : FinishShare);
        }
    }

    private bool IsReduced => Reduced != Whole;

    private bool IsSampled => SampleRows < Rows;

    private bool NeedsFinish => Context.Polish && !IsSmall;

    public override int RoundSize(int firstStart) =>
        plan.RoundSize(firstStart, firstStart == 0 ? HomotopyWorker.FreshStarts : Finalists);

    public override Finding<ClusteringAnswer> Refine(Start start, Elite<ClusteringAnswer> elite)
    {
        if (!Context.Polish || Task.IsForced || start.ShouldStop)
            return elite.Findings[0];
        Finding<ClusteringAnswer> best = IsSmall ? elite.Findings[0] : FinishFinalists(start, elite);
        if (!HasWideRange(best.Answer) || start.ShouldStop)
            return best;
        var chains = new ChainWorker(Task.SearchItems, Task.Rules, Context);
        ClusteringAnswer sharpened = Score(chains.Run(start, [best.Answer], chains.UsualSteps).Labels, start.Team);
        return sharpened.Beats(best.Answer) ? best with { Answer = sharpened } : best;
    }

    protected override StartRunner<ClusteringAnswer> CreateSearcher()
    {
        HomotopyWorker? homotopy = null;
        ChainWorker? chains = null;
        return (start, elite) =>
        {
            // The homotopy builds on centres and prices, which the chains' answers lack.
            if (!plan.UsesChains(start.Index) && elite.All(answer => answer.Centers is not null))
            {
                homotopy ??= new HomotopyWorker(this);
                return homotopy.Run(start, elite);
            }
            chains ??= new ChainWorker(Task.SearchItems, Task.Rules, Context);
            return Score(chains.Run(start, elite, Math.Min(plan.ChainSteps, chains.UsualSteps)).Labels, start.Team);
        };
    }

    /// <summary>Runs Lloyd's algorithm to its end from the homotopy's best answers, on every row and every feature.</summary>
    private Finding<ClusteringAnswer> FinishFinalists(Start start, Elite<ClusteringAnswer> elite)
    {
        Finding<ClusteringAnswer> best = elite.Findings[0];
        if (best.Answer.Centers is null)
            return best;
        var state = new ClusterState(Whole, Clusters);
        var descent = new LloydDescent(state);
        // Only the features that the starts did not see can change the order of the finalists.
        int affordable = IsSampled ? SampledFinalists : Finalists;
        foreach (Finding<ClusteringAnswer> finalist in elite.Findings.Take(IsReduced ? affordable : 1))
        {
            if (start.ShouldStop || finalist.Answer.Centers is null)
                continue;
            ClusteringAnswer finished = Finish(finalist.Answer, state, descent, start.Work);
            if (finished.Beats(best.Answer))
                best = finalist with { Answer = finished };
        }
        return best;
    }

    /// <summary>
    /// Whether some large values dwarf the distances that matter. The chains subtract before they square, so they still see
    /// those.
    /// </summary>
    private bool HasWideRange(ClusteringAnswer answer)
    {
        // No normalised value exceeds 1, which rules most data out without a pass over it.
        bool isPossible = answer.Cost > 0 && answer.Cost < LeastResolved * Whole.Matrix.StoredValues.Length;
        return isPossible && answer.Cost < LeastResolved * TensorPrimitives.SumOfSquares(Whole.Matrix.StoredValues);
    }

    private int ChooseSampleRows()
    {
        long forSmallest = Math.Min((long)SampledInSmallest * Rows / Limits.Maximum.Min(), LargestSampleForSmallest);
        long forAll = Math.Max(SmallestSample, (long)SampledPerCluster * Clusters);
        long sample = Math.Max(forAll, forSmallest);
        // A sample of over half the rows saves too little.
        return 2 * sample > Rows ? Rows : (int)sample;
    }

    private ClusteringAnswer Finish(ClusteringAnswer answer, ClusterState state, LloydDescent descent, Work work)
    {
        double negligible = FinalTolerance * answer.Cost;
        answer.Labels.CopyTo(state.Labels, 0);
        answer.Centers!.Prices.CopyTo(state.Prices, 0);
        state.Recount(work.Team);
        descent.Run(Limits, FinalSteps, negligible, work);
        if (!IsSampled)
            new PointSwaps(state, descent).Run(Limits, negligible, work);
        return Score(state.Labels, work.Team);
    }
}
