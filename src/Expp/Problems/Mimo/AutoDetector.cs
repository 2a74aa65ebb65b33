using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// Detects one vector by <see cref="Method.Auto"/>, with two searches that fail in different places. Waves of the homotopy invert
/// nothing, and are best on large systems. A tree is best on small ones, and on ill-conditioned channels with little noise. The
/// channel decides which goes first, and the other follows only if the first leaves doubt. Where neither finds what was sent,
/// expectation propagation gives the probabilities.
/// </summary>
internal sealed class AutoDetector : SoftDetector
{
    /// <summary>The tree goes first up to this many streams, or twice as many if each has fewer than two antennas.</summary>
    private const int FewStreams = 8;

    /// <summary>It also does if two streams overlap this much, since all runs may then agree on one of several fits.</summary>
    private const double TwinOverlap = 0.8;

    /// <summary>Where the tree went first, the waves after this many are too slow to be worth their time.</summary>
    private const int WavesAfterTree = 4;

    /// <summary>The waves get this many tries before a large residual calls in the tree.</summary>
    private const int WavesBeforeTree = 2;

    /// <summary>A residual is large at this many standard deviations above what the noise would leave.</summary>
    private const double SuspectExcess = 3;

    /// <summary>An answer that fewer runs than this reached gets a second opinion from a narrow tree.</summary>
    private const int TrustedSupport = 3;

    /// <summary>The waves get this many tries to reach that support.</summary>
    private const int WavesBeforeSecondOpinion = 3;

    /// <summary>The width of that narrow tree, which costs a fraction of the waves that went before.</summary>
    private const int SecondOpinionWidth = 128;

    /// <summary>A stated number of runs also bounds the tree, to this many paths for each run.</summary>
    private const int PathsPerRun = 8;

    /// <summary>
    /// A long path can lose what was sent and still look sharp. It ends the waves only at these log odds for each stream.
    /// </summary>
    private const double ConvincingLogOdds = 1;

    /// <summary>How strongly the waves are preferred where they went first, and both searches find equal points.</summary>
    private const double HomeOdds = 10;

    /// <summary>Where the tree went first, the odds of the waves are this times the tree's resolution, up to a few.</summary>
    private const double OddsPerResolution = 10;

    /// <summary>The greatest odds that the waves get there, unless they find a better point.</summary>
    private const double MostAwayOdds = 3;

    /// <summary>
    /// Propagation is often sure of wrong symbols, while a point that fits by chance still has most of them right. So the
    /// searches get this much added to their log odds.
    /// </summary>
    private const double HeadStartOfSearches = 5;

    /// <summary>Propagation is not worth its time for a smaller share of the posterior than this.</summary>
    private const double LeastPropagatedShare = 0.05;

    private readonly SweepWaves waves;

    /// <summary>
    /// Null without polish, beyond the tree's size, and for one stream, whose posterior the lanes find exactly.
    /// </summary>
    private readonly TreeSearch? tree;

    /// <summary>Null without a tree, and for a few streams, where the tree samples even a broad posterior well.</summary>
    private readonly ExpectationPropagation? propagation;

    private readonly SymbolPosterior propagated;
    private readonly int widest;
    private long judgedChannel;
    private bool treeGoesFirst;

    public AutoDetector(MimoLink link, bool polish, int? wantedRuns) : base(link, polish, wantedRuns)
    {
        waves = new SweepWaves(Observation, Runs, wantedRuns);
        if (polish && link.Streams is > 1 and <= TreeSearch.MostStreams)
            tree = new TreeSearch(Observation);
        if (tree is not null && link.Streams > FewStreams)
            propagation = new(Observation.Link, ExpectationPropagation.UsualIterations, Observation.Priors);
        propagated = new SymbolPosterior(Observation);
        widest = wantedRuns is { } runs ? int.CreateSaturating((long)PathsPerRun * runs) : int.MaxValue;
    }

    /// <summary>The memory that the tree and propagation need.</summary>
    public static double OwnBytes(MimoLink link) =>
        link.Streams > TreeSearch.MostStreams ? 0 : TreeSearch.Bytes(link) + ExpectationPropagation.Bytes(link);

    protected override SymbolPosterior Search(RandomStream random, Work work)
    {
        tree?.Forget();
        if (judgedChannel != Observation.ChannelVersion)
            treeGoesFirst = tree is not null && SuitsTree(work);
        judgedChannel = Observation.ChannelVersion;
        if (treeGoesFirst)
            tree?.Run(Effort, widest, random, work);
        if (tree is { IsSettled: true } && WantedRuns is null)
        {
            TraceOneWave(random, work);
            RunsMade = 1;
            return tree.Posterior;
        }

        RunWaves(random, work);
        RunsMade = Runs.Count;
        if (!Polish)
            return Runs.Posterior;
        if (tree is { IsSharp: true } && tree.Posterior.Cost <= Runs.Posterior.Cost)
            return tree.Posterior;
        Runs.EstimateProbabilities(random, work);
        if (tree is { HasAnswer: true })
        {
            Runs.Posterior.Blend(tree.Posterior, share: 1 / (1 + OddsOfWaves(tree)));
            Propagate(tree, work);
        }
        return Runs.Posterior;
    }

    private bool SuitsTree(Work work)
    {
        MimoLink link = Observation.Link;
        if (link.Streams <= (link.Antennas < 2 * link.Streams ? 2 * FewStreams : FewStreams))
            return true;
        Runs.PrepareChannel(work);
        return Runs.Lanes.Model.GreatestOverlap() >= TwinOverlap;
    }

    /// <summary>Runs waves until they agree or the tree has settled the matter, and calls in the tree if they struggle.</summary>
    private void RunWaves(RandomStream random, Work work)
    {
        int fewestWaves = 1 << Effort;
        int narrow = Math.Min(widest, SecondOpinionWidth);
        waves.Begin(random, work);
        waves.RunWave(work, Monitor);
        while (!work.ShouldStop && waves.NeedsMore(fewestWaves))
        {
            if (waves.Count >= WavesBeforeTree && Runs.Excess > SuspectExcess)
                tree?.Run(Effort, widest, random, work);
            else if (waves.Count >= WavesBeforeSecondOpinion && Runs.Support < TrustedSupport)
                tree?.Run(Effort, narrow, random, work);
            if (TreeEndsWaves(fewestWaves, work))
                break;
            waves.RunWave(work, Monitor);
        }
        Runs.KeepBest();

        // The lanes work in single precision, so they can agree on a point that a far weaker stream does not fit.
        if (Runs.Support < Math.Min(TrustedSupport, Runs.Count) || !Observation.Explains(Runs.Posterior.Residual))
            tree?.Run(Effort, narrow, random, work);
    }

    private bool TreeEndsWaves(int fewestWaves, Work work)
    {
        if (WantedRuns is not null || tree is not { HasAnswer: true })
            return false;
        // The noise is checked against the best residual, so even a hopeless vector needs a fair one.
        if (tree.IsHopeless && waves.Count >= fewestWaves && Runs.Excess <= SuspectExcess)
            return true;
        if (treeGoesFirst)
            return tree.IsSharp || waves.Count >= Math.Max(WavesAfterTree, fewestWaves);
        return tree.IsSharp && tree.LogOddsOf(tree.Posterior, work) > ConvincingLogOdds * Observation.Link.Streams;
    }

    /// <summary>The weight of the waves' posterior, as a multiple of the tree's.</summary>
    private double OddsOfWaves(TreeSearch searched)
    {
        double lead = searched.Posterior.Cost - Runs.Posterior.Cost;
        double oddsIfLevel = treeGoesFirst ? Math.Min(OddsPerResolution * searched.Resolution, MostAwayOdds) : HomeOdds;
        // Waves that end at a worse point were probably trapped.
        if (lead <= 0)
            return oddsIfLevel * Math.Exp(lead / 2);
        // A better point is one that the tree missed, and its weight is known on the tree's own scale.
        return oddsIfLevel + Math.Exp(lead + Math.Log(searched.BestShare + double.Epsilon));
    }

    /// <summary>A best point that fits by chance says little, so the likelier that is, the more propagation counts.</summary>
    private void Propagate(TreeSearch searched, Work work)
    {
        if (propagation is null || searched.IsSharp)
            return;
        double logOdds = searched.LogOddsOf(Runs.Posterior, work) + HeadStartOfSearches;
        double share = 1 / (1 + Math.Exp(logOdds / 2));
        if (share < LeastPropagatedShare)
            return;
        propagation.SetChannel(Observation.Channel, Observation.NoiseBehind(Runs.Posterior.Residual), work);
        if (propagation.Estimate(Observation.Received, propagated, work))
            Runs.Posterior.Blend(propagated, share);
    }

    /// <summary>A caller who asks for the homotopy's trace gets one even where the answer does not need it.</summary>
    private void TraceOneWave(RandomStream random, Work work)
    {
        if (Monitor.Trace is null)
            return;
        waves.Begin(random, work);
        waves.RunWave(work, Monitor);
    }
}
