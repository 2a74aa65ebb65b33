using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// The default method. Starts work on the leading principal coordinates of wide data, and the best few are then finished on
/// every feature. A candidate's values are its centres and prices in those coordinates.
/// </summary>
internal sealed class AutoSearch : ClusteringSearch
{
    /// <summary>Data over twice as wide is reduced to this many coordinates, or two for each cluster if that is more.</summary>
    private const int FewestDimensions = 40;

    /// <summary>
    /// The homotopy's sample has this many rows, and more for many or small clusters. Lloyd's steps sharpen the rest.
    /// </summary>
    private const int SmallestSample = 8192, SampledPerCluster = 64, SampledInSmallest = 16, LargestSampleForSmallest = 65_536;

    /// <summary>
    /// Work is counted in rows × clusters. More than the usual starts are made if they are cheap, and fewer if very dear.
    /// </summary>
    private const double CheapWork = 8e5, DearWork = 3e8, SmallWork = 2e4;
    private const int FewestStarts = 4, UsualStarts = 12, MostDefaultStarts = 64;

    /// <summary>
    /// How many of the best answers are built on, and finished on every feature. Large data can afford fewer finishes.
    /// </summary>
    private const int Finalists = 4, SampledFinalists = 2;

    /// <summary>
    /// The share of a time limit that is kept for the finish, which takes longer if it must bring in more features.
    /// </summary>
    private const double FinishShare = 0.15, WideFinishShare = 0.3;

    /// <summary>The finish stops at a step that gains this share of the sum of squares.</summary>
    private const double FinalTolerance = 1e-7;
    private const int FinalSteps = 40;

    public AutoSearch(Matrix data, double[]? deviations, SizeLimits limits, SolveContext context)
        : base(data, deviations, limits, context)
    {
        int dimensions = Math.Max(FewestDimensions, 2 * Clusters);
        bool reduce = data.Columns > 2 * dimensions && !IsForced && !context.Budget.IsSpent;
        long forSmallest = Math.Min((long)SampledInSmallest * Rows / limits.Maximum.Min(), LargestSampleForSmallest);
        long sample = Math.Max(Math.Max(SmallestSample, (long)SampledPerCluster * Clusters), forSmallest);
        SampleRows = 2 * sample > Rows ? Rows : (int)sample;
        int columns = Embedding.StaysSparse(data) && !reduce ? 1 : reduce ? dimensions : data.Columns;
        MostWorkers = WorkersThatFit(Lloyd.Bytes(Rows, columns, Clusters) + 2 * Lloyd.Bytes(SampleRows, columns, Clusters));
        Reduced = reduce ? Embedding.Reduced(Whole, dimensions, context.Team, () => context.Budget.IsSpent) : Whole;
    }

    /// <summary>Every row, in the coordinates that the starts use.</summary>
    public Points Reduced { get; }

    public int SampleRows { get; }

    /// <summary>Whether every start can afford to be finished, so that nothing is left for the end.</summary>
    public bool IsSmall => Reduced == Whole && (double)Rows * Clusters <= SmallWork;

    public override int DefaultStarts => (int)Math.Clamp(
        CheapWork / Rows / Clusters, Math.Clamp(DearWork / Rows / Clusters, FewestStarts, UsualStarts), MostDefaultStarts);

    public override int MostWorkers { get; }

    public override int EliteCount => Finalists;

    public override double SearchShare => !Context.Polish || IsSmall ? 1 : 1 - (Reduced == Whole ? FinishShare : WideFinishShare);

    public override int RoundSize(int firstStart) => firstStart == 0 ? AutoWorker.FreshStarts : Finalists;

    public override Candidate Refine(Start start)
    {
        Candidate best = start.Elite[0];
        if (!Context.Polish || IsForced || IsSmall || start.ShouldStop)
            return best;
        var lloyd = new Lloyd(Whole, Clusters);
        int count = Reduced == Whole ? 1 : SampleRows < Rows ? SampledFinalists : Finalists;
        foreach (Candidate finalist in start.Elite.Take(count).TakeWhile(_ => !start.ShouldStop))
        {
            finalist.Choices.CopyTo(lloyd.Labels, 0);
            finalist.Values.AsSpan(^Clusters).CopyTo(lloyd.Prices);
            lloyd.Recount(start.Team);
            lloyd.Descend(Limits, FinalSteps, FinalTolerance * finalist.Cost, start);
            if (SampleRows == Rows)
                new PointSwaps(lloyd).Descend(Limits, FinalTolerance * finalist.Cost, start);
            Candidate finished = Score(lloyd.Labels, [], start.Team) with { Trace = finalist.Trace };
            best = finished.Beats(best) ? finished : best;
        }
        return best;
    }

    protected override Func<Start, Candidate> CreateSearcher() => new AutoWorker(this).Run;
}
