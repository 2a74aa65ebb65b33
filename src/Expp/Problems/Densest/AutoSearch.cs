using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// The default method: sets from peeling and loads, then homotopies, on a region of likely nodes, each ended by tabu search.
/// </summary>
internal sealed class AutoSearch : DensestSearch
{
    /// <summary>A larger region misses less, and slows every step.</summary>
    private const int SmallestRegion = 2000, RegionPerChosen = 4;

    /// <summary>Moves without a record after each start, and for the best set at the end.</summary>
    private const int Patience = 300, FinalPatience = 5000;

    /// <summary>How often the best set may move on to a region around itself.</summary>
    private const int MostFinalRegions = 4;

    /// <summary>Starts after the seeds. A region with more entries than the budget allows for gets fewer.</summary>
    private const int MostHomotopies = 24, FewestHomotopies = 3, EntryBudget = 30_000_000;

    private const double BytesPerNode = 100;

    private readonly bool polish;
    private readonly List<Candidate> seeds;
    private readonly NodeSet region;
    private readonly SparseMatrix graph;
    private readonly int[] hubs;
    private readonly double typicalWeight, innerDegree;

    public AutoSearch(Network network, Core core, int size, double bound, SolveContext context, Budget budget)
        : base(network, size, bound)
    {
        polish = context.Polish;
        seeds = [Score(core.NodesAt(NodeSet.Top(core.Loads, size))), Score(core.Nodes[..size])];
        List<int> likely = [.. core.Nodes.AsSpan(0, Math.Min(RegionSize, core.Count))];
        foreach (int[] tight in seeds.Exists(IsOptimal) ? [] : new Neighbourhoods(core, size).Best(Target, budget))
        {
            int[] around = [.. tight, .. network.Closest(tight, size)];
            likely.AddRange(around);
            seeds.Add(Score([.. around.Concat(core.Nodes).Distinct().Take(size)]));
        }
        region = new NodeSet(network.Size, [.. likely, .. seeds[0].Choices]);
        graph = network.Induce(region, context.Team);
        hubs = SpreadHubs(region.IndicesOf(core.Nodes[..Math.Min(RegionSize, core.Count)]));
        int best = 0;
        for (int index = 1; index < seeds.Count; index++)
            best = seeds[index].Beats(seeds[best]) ? index : best;
        (seeds[0], seeds[best]) = (seeds[best], seeds[0]);
        typicalWeight = graph.Data?.Sum() is { } total and > 0 ? total / graph.EntryCount : 1;
        innerDegree = Math.Max(2 * InnerWeightOf(seeds[0]) / size, typicalWeight);
    }

    public override int DefaultStarts =>
        SeedStarts + Math.Clamp(EntryBudget / (graph.EntryCount + 1), FewestHomotopies, MostHomotopies);

    public override int MostWorkers => MemoryLimit.Copies(BytesPerNode * graph.Rows + 8.0 * (graph.Data?.Length ?? 0));

    public override double SearchShare => polish ? 0.95 : 1;

    private int RegionSize => (int)Math.Clamp((long)RegionPerChosen * Size, SmallestRegion, int.MaxValue);

    private int SeedStarts => polish ? seeds.Count : 1;

    /// <summary>The first start is alone, since it is often proven optimal.</summary>
    public override int RoundSize(int firstStart) => firstStart == 0 ? 1 : base.RoundSize(firstStart);

    public override Func<Start, Candidate> CreateWorker()
    {
        var swaps = new SwapSearch(graph);
        var step = new SelectionStep(graph, Size, typicalWeight, members => Network.Objective(region.NodesAt(members)));
        return start =>
        {
            if (!polish)
                return Score(region.NodesAt(Relax(step, start)));
            if (start.Index >= SeedStarts)
                return Polish(Relax(step, start), start);
            Candidate seeded = Polish(region.IndicesOf(seeds[start.Index].Choices), start);
            if (start.Index > 0 || start.ShouldStop || (IsOptimal(seeded) && start.Trace is null))
                return seeded;
            Candidate relaxed = Polish(Relax(step, start), start);
            return !IsOptimal(seeded) && relaxed.Beats(seeded) ? relaxed : seeded;
        };

        Candidate Polish(int[] members, Start start) => Score(region.NodesAt(swaps.Improve(members, Patience, Target, start)));
    }

    /// <summary>Searches longer, among the best set's closest nodes in the whole graph.</summary>
    public override Candidate Refine(Start start)
    {
        Candidate best = start.Elite[0];
        for (int round = 0; round < MostFinalRegions && polish && !IsOptimal(best) && !start.ShouldStop; round++)
        {
            var near = new NodeSet(Network.Size, [.. best.Choices, .. Network.Closest(best.Choices, RegionSize)]);
            var swaps = new SwapSearch(Network.Induce(near, start.Team));
            Candidate found = Score(near.NodesAt(swaps.Improve(near.IndicesOf(best.Choices), FinalPatience, Target, start)));
            if (!found.Beats(best))
                break;
            best = best with { Cost = found.Cost, Choices = found.Choices };
        }
        return best;
    }

    private double InnerWeightOf(Candidate candidate)
    {
        var members = new NodeSet(Network.Size, candidate.Choices);
        return members.Nodes.Sum(node => Network.WeightTo(node, members)) / 2;
    }

    /// <summary>From the densest node down, each one that is no neighbour of an earlier choice.</summary>
    private int[] SpreadHubs(int[] densestFirst)
    {
        var (covered, chosen) = (new bool[graph.Rows], new List<int>());
        foreach (int node in densestFirst.Where(node => !covered[node]).Take(MostHomotopies))
        {
            chosen.Add(node);
            foreach (int other in graph.RowIndices(node))
                covered[other] = true;
        }
        return [.. chosen];
    }

    /// <summary>
    /// The first homotopy runs from the centre. Later ones take turns: from a hub's neighbourhood, from the centre under a random
    /// tilt that fades, and from the best set under such a tilt.
    /// </summary>
    private int[] Relax(SelectionStep step, Start start)
    {
        var (turn, kind) = Math.DivRem(start.Index - SeedStarts, 3);
        Route route = start.Index == 0 ? Route.First : kind == 0 ? Route.Local : turn % 2 == 0 ? Route.Gentle : Route.Rough;
        for (int node = 0; node < graph.Rows; node++)
        {
            step.Point[node] = Route.Jitter * start.Random.NextDouble() * Size / graph.Rows;
            step.Tilt[node] = route.Tilt == 0 ? 0 : route.Tilt * innerDegree * start.Random.NextGaussian();
        }
        if (start.Index > 0 && kind != 1)
        {
            int hub = turn < hubs.Length ? hubs[turn] : start.Random.Next(graph.Rows);
            foreach (int node in kind == 0 ? [hub, .. graph.RowIndices(hub)] : InRegion(start.Elite[0].Choices))
                step.Point[node] += 1;
        }
        step.Begin(start.Team);
        Homotopy.Run(step, route.Schedule(innerDegree, typicalWeight), start);
        return step.Round();
    }

    /// <summary>Another process that ran out of time while preparing may have searched another region.</summary>
    private int[] InRegion(int[] nodes) => region.IndicesOf(Array.FindAll(nodes, node => region.Bit(node) == 1));
}
