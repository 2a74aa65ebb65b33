using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// Decides which starts of the default method follow the homotopy, where sizes are the only limits. The homotopy finds a few
/// large clusters soonest. With more clusters, its answers have some centres in the wrong places, so later starts hand them to
/// the chains of the local search. The size of a job is counted in rows × clusters.
/// </summary>
internal sealed class StartPlan
{
    /// <summary>Data with up to this many features is like a map.</summary>
    public const int MostFlatFeatures = 4;

    /// <summary>A job gets this many starts of the homotopy, unless they are very cheap or very dear.</summary>
    private const int UsualStarts = 12;

    /// <summary>More than the usual starts are made while their sizes add up to less than this.</summary>
    private const double CheapWork = 8e5;

    /// <summary>Even the cheapest job makes no more starts than this by default.</summary>
    private const int MostStarts = 64;

    /// <summary>Fewer than the usual starts are made where their sizes would add up to more than this.</summary>
    private const double DearWork = 3e8;

    /// <summary>Even the dearest job makes this many starts by default.</summary>
    private const int FewestStarts = 4;

    /// <summary>
    /// With fewer clusters than this, chains add too little to repay their time, unless there is a time limit to fill.
    /// </summary>
    private const int FewestClustersForChains = 10;

    /// <summary>Fixed sizes hold the centres in place, so there the chains repay their time only up to this mean size.</summary>
    private const int LargestFixedSizeForChains = 8;

    /// <summary>Chains move one row at a time, which is too slow for clusters of more than this mean size.</summary>
    private const int LargestSizeForChains = 500;

    /// <summary>Where chains take part, they take the place of half the homotopy's starts with this many of their own.</summary>
    private const int ChainStarts = 4;

    /// <summary>
    /// The chains make this many steps for each unit of size that the homotopy gives up, which takes about as long.
    /// </summary>
    private const double StepsPerWork = 9;

    /// <summary>They make this many where the sizes are fixed, since the homotopy then takes longer.</summary>
    private const double FixedStepsPerWork = 17;

    /// <summary>Under a time limit, the homotopy gets this share of it before the chains take over.</summary>
    private const double HomotopyShare = 0.25;

    /// <summary>The homotopy holds a cost for each row in each cluster. It takes part in every job of up to this many.</summary>
    private const int ManyClusters = 400;

    /// <summary>Past that, it leaves clusters of up to this mean size to the chains, which end lower by themselves.</summary>
    private const int TinySize = 4;

    /// <summary>It also leaves them jobs above this size, where its costs take gigabytes.</summary>
    private const double LargestWork = 1e8;

    /// <summary>On a map, the chains end nearly as low in a fraction of the time, so they take jobs above this size.</summary>
    private const double LargestFlatWork = 4e6;

    private readonly SolveContext context;
    private readonly bool chainsCanHelp;
    private readonly int homotopyStarts = int.MaxValue;

    /// <param name="task">The job.</param>
    /// <param name="isWide">Whether the homotopy saves time by working on far fewer features than the chains would.</param>
    public StartPlan(ClusteringTask task, bool isWide)
    {
        context = task.Context;
        int clusters = task.Rules.Clusters;
        double size = (double)task.Rows.Count * clusters;
        double usual = Math.Clamp(DearWork / size, FewestStarts, UsualStarts);
        DefaultStarts = (int)Math.Clamp(CheapWork / size, usual, MostStarts);
        chainsCanHelp = context.Polish && !isWide && task.Rows.Count <= (long)LargestSizeForChains * clusters;
        SizeLimits sizes = task.Rules.Sizes;
        bool areSizesInTheWay = sizes.AreTight && task.Rows.Count > (long)LargestFixedSizeForChains * clusters;
        if (!chainsCanHelp || clusters < FewestClustersForChains || !sizes.AreUniform || areSizesInTheWay)
            return;
        homotopyStarts = DefaultStarts / 2;
        ChainSteps = (sizes.AreTight ? FixedStepsPerWork : StepsPerWork) * size * homotopyStarts / ChainStarts;
        DefaultStarts = homotopyStarts + ChainStarts;
    }

    public int DefaultStarts { get; }

    /// <summary>How many steps a start of the chains makes when there is no time limit.</summary>
    public double ChainSteps { get; }

    /// <summary>Whether the clock says when the chains take over, which they then do for the rest of the time limit.</summary>
    public bool FollowsClock => chainsCanHelp && context.Options is { TimeLimit: not null, Restarts: null };

    private bool HasPassedHomotopyTime => context.Elapsed > HomotopyShare * context.Options.TimeLimit;

    /// <summary>Whether the homotopy takes any part in a job.</summary>
    public static bool UsesHomotopy(ClusteringTask task)
    {
        int clusters = task.Rules.Clusters;
        // Only the homotopy's starts hand unequal limits to the right clusters, so it keeps those as long as it can.
        bool isFlat = task.Rows is PointRows { Points.Columns: <= MostFlatFeatures } && task.Rules.Sizes.AreUniform;
        bool isTooLarge = (double)task.Rows.Count * clusters > (isFlat ? LargestFlatWork : LargestWork);
        bool areTiny = task.Rows.Count <= (long)TinySize * clusters;
        bool suitsChains = clusters > ManyClusters && (isTooLarge || areTiny);
        return task.SuitsHomotopy && !(suitsChains && task.Context.Polish);
    }

    public bool UsesChains(int start) => FollowsClock ? start > 0 && HasPassedHomotopyTime : start >= homotopyStarts;

    /// <summary>The size of a round, given what the homotopy would like. A round holds starts of one kind.</summary>
    public int RoundSize(int firstStart, int wanted)
    {
        // Processes that share a search must agree on the rounds, so their clocks cannot have a say.
        if (FollowsClock && context.Options.Group is not null)
            return ChainWorker.StartsPerRound;
        if (UsesChains(firstStart))
            return ChainWorker.RoundSize(context);
        return FollowsClock ? Math.Min(wanted, Math.Max(context.Team.Threads, 2)) : Math.Min(wanted, homotopyStarts - firstStart);
    }
}
