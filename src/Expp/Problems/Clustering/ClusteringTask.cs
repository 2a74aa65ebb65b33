using System.Globalization;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>Holds one job: its checked rows and its rules. It puts any search's labels in the user's terms.</summary>
internal sealed class ClusteringTask
{
    private readonly LinkedItems items;

    /// <summary>The user's own loads, or null if there are none. The rules may hold others, made to even them out.</summary>
    private readonly LoadLimits? loads;

    private readonly Lazy<SearchItems> searchItems;
    private readonly bool evensLoads;
    private readonly bool hasGivenCenters;

    /// <exception cref="ArgumentException">An argument is not valid, or the limits cannot be met.</exception>
    public ClusteringTask(Matrix data, Matrix? centers, ClusterSizes sizes, ClusteringOptions options, SolveContext context)
    {
        Context = context;
        hasGivenCenters = centers is not null;
        CheckData(data, options, context.Team);
        Rows = options.Geometry == ClusterGeometry.Distances
            ? new DistanceRows(data, options, context.Warnings)
            : new PointRows(data, centers, options, context.Team);
        items = new LinkedItems(data.Rows, options.Links, options.RowNames);
        searchItems = new Lazy<SearchItems>(() => new SearchItems(Rows, items, context.Work));
        LoadLimits limits = LoadLimits.From(options, items);
        loads = options.Loads is null ? null : limits;

        var planner = new RulePlanner(items, limits, Probe, context.Warnings);
        ClusterRules rules = options.Alike ? planner.PlanAlike(sizes) : planner.Plan(sizes, hasGivenCenters);
        evensLoads = options is { Loads: not null, MinLoad: null, MaxLoad: null } && !rules.IsCountFree;
        Rules = evensLoads ? planner.WithEvenLoads(rules) : rules;
    }

    public SolveContext Context { get; }

    public ClusterRows Rows { get; }

    public ClusterRules Rules { get; }

    /// <summary>What the local search works on. It is made when it is first needed.</summary>
    public SearchItems SearchItems => searchItems.Value;

    /// <summary>Whether this is k-means with limits on the sizes alone, which the homotopy can solve.</summary>
    public bool SuitsHomotopy => Rules.LimitOnlySizes && Rows is PointRows { Weights: null, AimsAlike: false };

    /// <summary>Whether the rules leave only one partition: all the items together, or each by itself.</summary>
    public bool IsForced => Rules.Clusters == 1 || (Rules.Clusters == items.Count && !Rules.IsCountFree && !hasGivenCenters);

    public double ObjectiveOf(int[] labels) => Rows.Measure(labels, Rules.Clusters, Team.Single).Objective;

    public bool IsOptimal(ClusteringAnswer answer)
    {
        if (answer.Violation > 0)
            return false;
        // The search's copy of the rows is rounded, so a sum of 0 is confirmed on the user's own numbers.
        return IsForced || (answer.Cost == 0 && !Rows.AimsAlike && ObjectiveOf(answer.Labels) == 0);
    }

    public ClusteringResult Describe(int[] found, Outcome outcome)
    {
        int[] labels = hasGivenCenters ? found : Rules.Sizes.InOrderOfAppearance(found);
        int clusters = Rules.IsCountFree ? labels.Max() + 1 : Rules.Clusters;
        ClusterFigures figures = Rows.Measure(labels, clusters, Context.Team);
        Require.That(double.IsFinite(figures.Objective),
            $"The squared distances overflow. Rescale the data, or check the deviations.");
        double[]? totals = loads?.OfClusters(items.ItemLabels(labels), clusters);
        if (evensLoads && DescribeUnevenness(totals!) is { } warning)
            outcome = outcome with { Warnings = [.. outcome.Warnings, warning] };
        return new ClusteringResult(outcome, labels, figures, Rows.Deviations, totals);
    }

    private static void CheckData(Matrix data, ClusteringOptions options, Team team)
    {
        Require.Finite(data, "the data", team);
        bool hasCategories = options.Categories is { Count: > 0 };
        Require.That(data.Rows > 0 && (data.Columns > 0 || hasCategories),
            $"The data must not be empty, but it is {data.Rows} by {data.Columns}.");
        Require.That(Enum.IsDefined(options.Geometry), $"There is no geometry {options.Geometry}.");
        Require.That(options.Alike || !hasCategories, $"Categories count only for clusters that aim to be alike.");
        Require.That(options.Geometry != ClusterGeometry.Distances || !hasCategories,
            $"Categories cannot be combined with a table of distances.");
        Require.That(options.Geometry == ClusterGeometry.Euclidean || options is { Standardize: false, Deviations: null },
            $"Only features can be standardized, not places on the globe or a table of distances.");
    }

    private static string? DescribeUnevenness(double[] totals)
    {
        double mean = totals.Average();
        double furthest = totals.Max(total => Math.Abs(total - mean));
        bool isEven = furthest <= (RulePlanner.EvenLoads + 1e-12) * mean;
        return isEven ? null : string.Create(CultureInfo.InvariantCulture,
            $"No answer was found with every load within {100 * RulePlanner.EvenLoads}% of their mean, {mean:G6}. "
            + $"They run from {totals.Min():G6} to {totals.Max():G6}.");
    }

    private int[]? Probe(ClusterRules rules) => new ChainWorker(SearchItems, rules, Context).Probe();
}
