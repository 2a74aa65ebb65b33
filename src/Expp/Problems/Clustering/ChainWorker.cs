using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// Runs the starts that use the local search alone, in one worker's memory. Each combines the best answers so far, or draws a
/// first partition if there are none, and improves on that. Work is counted in steps: a distance, or a visit to an item.
/// </summary>
internal sealed class ChainWorker(SearchItems items, ClusterRules rules, SolveContext context)
{
    /// <summary>This many starts run side by side, and the next round combines what they found.</summary>
    public const int StartsPerRound = 2;

    /// <summary>A start on a middling number of items makes this many steps.</summary>
    private const double MiddlingSteps = 1.2e7;

    /// <summary>A start makes at most this many steps for each pair of items, which is plenty for a small problem.</summary>
    private const double MostStepsPerPair = 100;

    /// <summary>
    /// A start makes this many steps for each of many items, since a much shorter annealing does more harm than good.
    /// </summary>
    private const double StepsPerItem = 3000;

    /// <summary>Past this many steps, a start grows only with the square root of the number of items.</summary>
    private const double ManySteps = 1e8;

    /// <summary>Under a time limit, a start takes at most this share of it, so that later rounds can build on it.</summary>
    private const double LongestShare = 0.34;

    /// <summary>
    /// A probe for an answer that meets the rules gets this share of a start's steps, and of the time that is left.
    /// </summary>
    private const double ProbeShare = 0.3;

    private readonly ChainSearch search = new(items, rules);

    /// <summary>How many steps a start makes when the local search is all that runs.</summary>
    public double UsualSteps
    {
        get
        {
            double count = items.Count;
            double effort = items.Space.DistanceEffort;
            double middling = Math.Min(MiddlingSteps / effort, MostStepsPerPair * count * count);
            double forEachItem = StepsPerItem * count / Math.Sqrt(effort);
            return Math.Max(middling, Math.Min(forEachItem, Math.Sqrt(forEachItem * ManySteps)));
        }
    }

    /// <summary>Under a time limit a round has one start for each thread, so that each gets its full time.</summary>
    public static int RoundSize(SolveContext context) =>
        context.Options is { TimeLimit: not null, Group: null } ? context.Team.Threads : StartsPerRound;

    /// <summary>Makes a short search, and returns the items' labels if they meet the rules.</summary>
    public int[]? Probe()
    {
        // Processes that share a search must agree on the rules, so their clocks cannot have a say.
        Work work = context.Options.Group is null ? context.Work.Within(ProbeShare) : context.Team;
        var random = new RandomStream(context.Options.Seed);
        PartitionScore first = search.Score(FirstPartition.Draw(items, rules, random, work));
        PartitionScore found = search.Improve(first, ProbeShare * UsualSteps, isGentle: false, random, work);
        return found.Violation == 0 ? found.Labels : null;
    }

    /// <summary>Makes a start of this many steps. Under a time limit, the clock sets its length instead.</summary>
    public ClusteringAnswer Run(Start start, IReadOnlyList<ClusteringAnswer> parents, double steps)
    {
        PartitionScore first = parents.Count == 0
            ? search.Score(FirstPartition.Draw(items, rules, start.Random, start.Work))
            : search.Combine(parents.Select(parent => rules.Items.ItemLabels(parent.Labels)));
        PartitionScore found = (context.Polish ? null : MeetRules(first)) ?? Improve(first, steps, start);
        return new ClusteringAnswer(found.Cost, rules.Items.RowLabels(found.Labels)) { Violation = found.Violation };
    }

    private PartitionScore? MeetRules(PartitionScore first) => first.Violation == 0 ? first : search.Mend(first);

    private PartitionScore Improve(PartitionScore first, double steps, Start start)
    {
        // A map needs the full heat to shift its centres. Other data may not, so there the starts take turns.
        bool isGentle = start.Index % 2 != 0 && items.Space.Sketch.Columns > StartPlan.MostFlatFeatures;
        if (context.Options.TimeLimit is not { } limit)
            return search.Improve(first, steps, isGentle, start.Random, start.Work);
        double secondsLeft = Math.Max(start.Work.Deadline.SecondsLeft, double.Epsilon);
        Work work = start.Work.Within(Math.Min(LongestShare * limit.TotalSeconds / secondsLeft, 1));
        // Starts begin short, so that there is soon an answer to save, and grow with each second that passes.
        return search.Improve(first, UsualSteps * (1 + context.Elapsed.TotalSeconds), isGentle, start.Random, work);
    }
}
