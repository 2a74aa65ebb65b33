using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>
/// Matches large sparse graphs in memory linear in their edges. A start ranks the nodes, plants a few beliefs, sweeps until they
/// settle, rounds them, and swaps the partners of the nodes that are still in doubt. If the first starts are sure of few pairs,
/// one of them also follows the homotopy, where that is affordable.
/// </summary>
internal sealed class SparseMatchingSearch : SearchProblem<SparseMatchingAnswer, MatchingResult>
{
    /// <summary>Below this many nodes the homotopy is more accurate, and takes only a second or two.</summary>
    private const int FewestNodes = 1300;

    /// <summary>
    /// The homotopy spreads a part over the whole of a larger graph. Without weights to guide it, messages do better on a part
    /// from this many nodes on.
    /// </summary>
    private const int FewestNodesAroundPart = 200;

    /// <summary>The smaller graph is such a part if it has less than this share of the nodes.</summary>
    private const double LargestPart = 0.9;

    /// <summary>Up to this many nodes the homotopy is still an option, for the problems that suit it better.</summary>
    private const int MostDenseNodes = 5000;

    /// <summary>Such a problem is one with more than this share of all possible edges.</summary>
    private const double MostDensity = 0.05;

    /// <summary>
    /// Another is one whose smaller graph has less than this share of the nodes, so that hubs need not correspond.
    /// </summary>
    private const double LeastSizeRatio = 0.25;

    /// <summary>With less than this share of sure pairs, the beliefs have not caught on and the homotopy may do better.</summary>
    private const double LeastSureShare = 0.25;

    /// <summary>The homotopy and its confidence need about this much memory for each pair of nodes.</summary>
    private const double DenseBytes = 100;

    /// <summary>A start on graphs with this many links in all takes about half a second.</summary>
    private const long QuickLinks = 330_000;

    /// <summary>Such graphs get this many starts, since one can mistake a whole community for another.</summary>
    private const int QuickStarts = 3;

    /// <summary>The sweeps get this share of a start's time, and rounding the rest.</summary>
    private const double SweepShare = 0.85;

    /// <summary>Scoring and describing the answer cannot be cut short, and take about this long for each link.</summary>
    private const double ClosingSecondsPerLink = 1e-7;

    private readonly GraphPair pair;
    private readonly TwoWayGraph small;
    private readonly TwoWayGraph large;
    private readonly MatchingReview review;
    private readonly SolveContext context;
    private readonly double workerBytes;

    /// <summary>The start that may follow the homotopy, or −1. If there is a second start, it can check the first.</summary>
    private readonly int homotopyStart;

    public SparseMatchingSearch(GraphPair pair, SolveContext context)
    {
        this.pair = pair;
        this.context = context;
        long smallEntries = pair.Small.ToSparse().EntryCount;
        long largeEntries = pair.Large.ToSparse().EntryCount;
        string job = $"Matching graphs of {smallEntries} and {largeEntries} entries";
        MemoryLimit.Require(BytesOfStart(1), job);
        Matrix[] graphs = [pair.Small, pair.Large];
        var twoWay = new TwoWayGraph[2];
        context.Team.For(2, side => twoWay[side] = TwoWayGraph.Of(graphs[side]));
        small = twoWay[0];
        large = twoWay[1];
        Kinds = new LinkKinds(small.IsDirected || large.IsDirected, small.HasNegativeWeights || large.HasNegativeWeights);
        workerBytes = BytesOfStart(Kinds.Directions);
        MemoryLimit.Require(workerBytes, job);
        review = new MatchingReview(pair, context);
        SearchShare = Math.Max(1 - ClosingSecondsPerLink * LinkCount / Math.Max(context.Deadline.SecondsLeft, 1e-9), 0);
        bool affordsHomotopy = large.Nodes <= MostDenseNodes && DenseBytes * large.Nodes * large.Nodes < MemoryLimit.Total;
        homotopyStart = affordsHomotopy ? Math.Min((context.Options.Restarts ?? DefaultStarts) - 1, 1) : -1;

        // A link takes 16 bytes and its messages 32. A node takes its shortlist, and its place in each thread's arrays.
        double BytesOfStart(int directions) => directions * (48.0 * smallEntries + 16.0 * largeEntries) + 400.0 * pair.Large.Rows;
    }

    public override int DefaultStarts => LinkCount <= QuickLinks ? QuickStarts : 1;

    public override double SearchShare { get; }

    public override int EliteCount => QuickStarts;

    public override int MostWorkers => MemoryLimit.Copies(workerBytes);

    private LinkKinds Kinds { get; }

    /// <summary>The size of the work, in which a node counts as two links.</summary>
    private long LinkCount => Kinds.Directions * ((long)small.Outward.EntryCount + large.Outward.EntryCount) + 2L * large.Nodes;

    /// <summary>Whether this search serves a problem better than the homotopy does.</summary>
    public static bool Suits(GraphPair pair)
    {
        int nodes = pair.Large.Rows;
        bool hasWeights = pair.Small.StoredValues.ContainsAnyExcept(1) || pair.Large.StoredValues.ContainsAnyExcept(1);
        bool isPlainPart = !hasWeights && pair.Small.Rows < LargestPart * nodes;
        if (!pair.IsSparse || nodes < (isPlainPart ? FewestNodesAroundPart : FewestNodes))
            return false;
        double entries = Math.Max(pair.Small.ToSparse().EntryCount, pair.Large.ToSparse().EntryCount);
        bool homotopySuits = entries > MostDensity * nodes * nodes || pair.Small.Rows < LeastSizeRatio * nodes;
        return nodes > MostDenseNodes || !homotopySuits;
    }

    /// <summary>The first start gets every core, and so does the homotopy. Later starts can build on them.</summary>
    public override int RoundSize(int firstStart) => firstStart == 0 || firstStart == homotopyStart ? 1 : 2;

    public override bool IsOptimal(SparseMatchingAnswer answer) => answer.Matching.IsProven;

    public override StartRunner<SparseMatchingAnswer> CreateWorker() => (start, elite) =>
    {
        SparseMatchingAnswer believed = PassMessages(start, elite);
        if (start.Index != homotopyStart || start.ShouldStop || HasCaughtOn(believed, elite))
            return believed;
        SparseMatchingAnswer relaxed = FollowHomotopy(start);
        return relaxed.Beats(believed) ? relaxed : believed;
    };

    /// <summary>
    /// Where another good start believes in a different partner, that takes up to half of the confidence away. A start that costs
    /// twice as much as the best is simply wrong, and has no say.
    /// </summary>
    public override Finding<SparseMatchingAnswer> Refine(Start start, Elite<SparseMatchingAnswer> elite)
    {
        float[] confidence = [.. elite.Best.Confidence];
        foreach (SparseMatchingAnswer rival in elite.Skip(1))
        {
            if (rival.Cost - elite.Best.Cost > Math.Abs(elite.Best.Cost))
                break;
            for (int node = 0; node < confidence.Length; node++)
            {
                if (rival.Matching.Places[node] != elite.Best.Matching.Places[node])
                    confidence[node] = Math.Min(confidence[node], 1 - rival.Confidence[node] / 2);
            }
        }
        return elite.Findings[0] with { Answer = elite.Best with { Confidence = confidence } };
    }

    public override MatchingResult Describe(SparseMatchingAnswer best, Outcome outcome)
    {
        double[] confidence = Array.ConvertAll(best.Confidence, belief => (double)belief);
        return review.Describe(best.Matching, confidence, new MatchingFit(pair, best.Matching.Places), rivals: [], outcome);
    }

    /// <summary>
    /// Messages fail where all nodes look alike, even if their weights differ. On a regular graph no pair is then sure, and on a
    /// lattice each start is sure of other pairs.
    /// </summary>
    private bool HasCaughtOn(SparseMatchingAnswer latest, Elite<SparseMatchingAnswer> earlier)
    {
        SparseMatchingAnswer first = earlier.Count > 0 ? earlier.Best : latest;
        bool IsSure(int node) =>
            latest.Confidence[node] >= BeliefSweeps.SureBelief && latest.Matching.Places[node] == first.Matching.Places[node];
        return latest.Matching.IsProven || Enumerable.Range(0, small.Nodes).Count(IsSure) >= LeastSureShare * small.Nodes;
    }

    private SparseMatchingAnswer FollowHomotopy(Start start)
    {
        var task = new MatchingTask(pair, context);
        var worker = new TunedAssignmentStart(task, new AssignmentView(task, start.Work), context.Polish);
        AssignmentAnswer found = worker.RunFromBarycentre(start.Within(task.SearchShare));
        int[] partners = task.Partners(found.Places);
        SwapMargins? margins = SwapMargins.Find(task, found, new MatchingFit(pair, partners), start.Work);
        double[] confidence = margins?.Confidence(rivals: []) ?? new double[partners.Length];
        return new SparseMatchingAnswer(found with { Places = partners }, Array.ConvertAll(confidence, value => (float)value));
    }

    private SparseMatchingAnswer PassMessages(Start start, Elite<SparseMatchingAnswer> elite)
    {
        if (start.ShouldStop)
            return Unsearched();
        Work sweepWork = start.Work.Within(SweepShare);
        TwoWayGraph[] graphs = [small, large];
        RandomStream[] shuffles = [new((long)start.Random.NextBits()), new((long)start.Random.NextBits())];
        var ranked = new RankedGraph[2];
        start.Team.For(2, side => ranked[side] = new RankedGraph(graphs[side], Kinds, shuffles[side], sweepWork));
        RankedGraph rows = ranked[0];
        RankedGraph columns = ranked[1];

        int[] starting = StartingPartners(start, elite);
        AssignmentAnswer? known = start.Index == 0 ? FindWithoutSweeps(starting, rows, columns, sweepWork) : null;
        // Between equal graphs only a symmetry leaves any doubt, and the review looks for those.
        if (known is { IsProven: true, Cost: 0 } && !pair.IsSubgraph)
            return new SparseMatchingAnswer(known, Array.ConvertAll(known.Places, _ => 1f));

        var beliefs = new Beliefs(rows, columns);
        float fullBelief = sweepWork.ShouldStop ? 1 : Sweep(beliefs, starting, known, start, sweepWork);
        PartialMatching matching = Round(beliefs, start.Work);
        if (context.Polish && !pair.HasOutliers)
        {
            bool[] isClosed = ClosedPartners(matching.Partners, beliefs.ConfidenceIn(matching.Partners, fullBelief));
            SparseSwaps.Descend(pair, matching, rows, isClosed, start.Work);
        }
        return Conclude(beliefs, fullBelief, matching, known);
    }

    private PartialMatching Round(Beliefs beliefs, Work work)
    {
        var matching = new PartialMatching(pair, small, large);
        beliefs.TakeLikeliest(matching);
        new MatchingFiller(matching, review.Classes, beliefs.Columns.NodeAt, work).Fill(beliefs.Rows.NodeAt);
        return matching;
    }

    private SparseMatchingAnswer Conclude(Beliefs beliefs, float fullBelief, PartialMatching matching, AssignmentAnswer? known)
    {
        AssignmentAnswer found = AssignmentAnswer.Better(known, pair.Score(matching.Partners));
        return new SparseMatchingAnswer(found, beliefs.ConfidenceIn(found.Places, fullBelief));
    }

    /// <summary>
    /// Returns the best of the user's start if it is whole, and of two tries at an isomorphism if there may be one.
    /// </summary>
    private AssignmentAnswer? FindWithoutSweeps(int[] starting, RankedGraph rows, RankedGraph columns, Work work)
    {
        AssignmentAnswer? known = starting.Contains(-1) ? null : pair.Score(starting);
        if (known is { IsProven: true } || !context.Polish || !review.Classes.Small.LooksLike(review.Classes.Large))
            return known;
        var matching = new PartialMatching(pair, small, large);
        new MatchingFiller(matching, review.Classes, columns.NodeAt, work).FillByColour(rows.NodeAt);
        known = AssignmentAnswer.Better(known, pair.Score(matching.Partners));
        if (!known.IsProven && pair.FindIsomorphism(work) is { } perfect)
            known = AssignmentAnswer.Better(known, pair.Score(perfect));
        return known;
    }

    /// <summary>
    /// After the first few, every other start keeps a random half of the best answer's sure pairs, and works out the rest anew.
    /// </summary>
    private int[] StartingPartners(Start start, Elite<SparseMatchingAnswer> elite)
    {
        if (start.Index < QuickStarts || start.Index % 2 == 0)
            return pair.StartingPartners();
        int[] partners = pair.FixedPartners();
        for (int node = 0; node < partners.Length; node++)
        {
            if (elite.Best.Confidence[node] >= BeliefSweeps.SureBelief && start.Random.Next(2) == 0)
                partners[node] = elite.Best.Matching.Places[node];
        }
        return partners;
    }

    /// <summary>Returns the mean belief that stands for certainty.</summary>
    private float Sweep(Beliefs beliefs, int[] starting, AssignmentAnswer? known, Start start, Work work)
    {
        var noise = new MatchingNoise(beliefs.Rows, beliefs.Columns);
        ScoreHints? hints = pair.Scores is { Weight: > 0 } scores ? new(pair, scores, beliefs.Rows, beliefs.Columns) : null;
        FirstBeliefs.Plant(beliefs, pair, starting, noise);
        var sweeps = new BeliefSweeps(beliefs, noise, hints, work);
        sweeps.Run(share =>
        {
            start.Monitor.Progress?.Invoke(share);
            OfferUnfinished?.Invoke(() => Conclude(beliefs, sweeps.Certainty, Round(beliefs, work), known));
        });
        return sweeps.Certainty;
    }

    /// <summary>With no time at all, the nodes that the user has not paired take the free ones in order.</summary>
    private SparseMatchingAnswer Unsearched()
    {
        int[] partners = AssignmentTask.Complete(pair.StartingPartners(), large.Nodes)[..small.Nodes];
        return new SparseMatchingAnswer(pair.Score(partners), new float[partners.Length]);
    }

    private bool[] ClosedPartners(int[] partners, float[] confidence)
    {
        var isClosed = new bool[large.Nodes];
        for (int node = 0; node < partners.Length; node++)
            isClosed[partners[node]] = confidence[node] >= BeliefSweeps.SureBelief;
        foreach (var (_, partner) in pair.FixedPairs)
            isClosed[partner] = true;
        return isClosed;
    }
}
