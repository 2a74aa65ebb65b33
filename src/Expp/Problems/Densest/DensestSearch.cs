using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// The default method. Each start is a tabu search over swaps, within a region of likely nodes. The first ones begin at the
/// seeds. Later ones take turns: from a group grown around a hub, from the best set with such a group grafted on, and from the
/// end of a homotopy.
/// </summary>
internal sealed class DensestSearch(HostGraph host, SearchRegion region, Seeds seeds, int[] hubs)
    : DensestProblem(host, seeds.Size, seeds.Bound)
{
    /// <summary>A start's tabu search ends after this many moves without a record.</summary>
    private const int Patience = 300;

    /// <summary>The best set gets this many last tabu searches side by side, whatever the count of threads.</summary>
    private const int FinalWalks = 2;

    /// <summary>Each of those ends after this many moves without a record.</summary>
    private const int FinalPatience = 3000;

    /// <summary>The best set may move on to a region around itself this many times.</summary>
    private const int MostFinalRegions = 4;

    /// <summary>A graft replaces at least this share of the best set.</summary>
    private const double SmallestGraft = 1.0 / 16;

    /// <summary>A graft replaces at most this share.</summary>
    private const double LargestGraft = 0.75;

    /// <summary>Beyond the default starts, one in this many probes for a clique, as long as there may be one.</summary>
    private const int ProbeEvery = 8;

    /// <summary>In a region with fewer nodes than this, random nodes are as good a start as a homotopy gives.</summary>
    private const int FewestForHomotopy = 1000;

    /// <summary>A start's working memory takes this many bytes for each node of the region.</summary>
    private const double BytesPerNode = 140;

    private readonly Lazy<WholeWeights> weights = new(() => new WholeWeights(region.Graph, host.Scale, seeds.Sets[0]));

    public override int DefaultStarts => seeds.Sets.Count + region.AffordableStarts;

    public override int MostWorkers => MemoryLimit.Copies(BytesPerNode * region.Count);

    public override double SearchShare => 0.95;

    public override StartRunner<DensestAnswer> CreateWorker()
    {
        NodeSwapSearch? swaps = null;
        return (start, elite) =>
        {
            if (start.Index == 0 && start.Monitor.Trace is not null)
                TraceHomotopy(start);
            if (IsOptimal(seeds.Sets[0]))
                return seeds.Sets[0];
            if (Probe(start) is { } clique)
                return Score(region.NodesAt(clique));
            swaps ??= new NodeSwapSearch(weights.Value, Size, Target);
            return Score(region.NodesAt(swaps.Improve(Origin(swaps, start, elite), Patience, start.Random, start.Work)));
        };
    }

    /// <summary>Searches longer, among the best set's closest nodes in the whole graph.</summary>
    public override Finding<DensestAnswer> Refine(Start start, Elite<DensestAnswer> elite)
    {
        DensestAnswer best = elite.Best;
        for (int round = 0; round < MostFinalRegions && !IsOptimal(best) && !start.ShouldStop; round++)
        {
            DensestAnswer found = SearchAround(best, start);
            if (!found.Beats(best))
                break;
            best = found;
        }
        return elite.Findings[0] with { Answer = best };
    }

    /// <summary>
    /// The search may end without a homotopy, so a trace gets one of its own. Separate random numbers keep it from changing the
    /// answer.
    /// </summary>
    private void TraceHomotopy(Start start) =>
        new RegionHomotopy(Host, region, seeds.Sets[0]).Follow(SelectionPath.Global, [], new RandomStream(0), start);

    private int[]? Probe(Start start)
    {
        bool isDue = start.Index >= DefaultStarts && start.Index % ProbeEvery == 0 && Host.IsCliqueWeight(seeds.Bound, Size);
        return isDue ? HiddenCliques.Probe(region.Graph, Size, start.Random, start.Work) : null;
    }

    /// <summary>The places that a start begins at. The tabu search grows or shrinks them to k.</summary>
    private int[] Origin(NodeSwapSearch swaps, Start start, Elite<DensestAnswer> elite)
    {
        if (start.Index < seeds.Sets.Count)
            return region.PlacesOf(seeds.Sets[start.Index].Nodes);
        int[] best = region.PlacesOf(elite.Count > 0 ? elite.Best.Nodes : seeds.Sets[0].Nodes);
        int[] otherHubs = [.. hubs.Except(best)];
        var (turn, kind) = Math.DivRem(start.Index - seeds.Sets.Count, 3);
        return kind switch
        {
            0 => [turn < otherHubs.Length ? otherHubs[turn] : start.Random.Next(region.Count)],
            1 => Graft(swaps, best, otherHubs, start.Random),
            _ when region.Count < FewestForHomotopy => RowSubsets.Sample(region.Count, Size, start.Random),
            _ => Relax(turn, best, start),
        };
    }

    /// <summary>
    /// Where degrees are even, as in a random graph, only a homotopy sees the region as a whole. The first is the long one. The
    /// others are tilted, and go from the centre twice and then from the best set twice.
    /// </summary>
    private int[] Relax(int turn, int[] best, Start start)
    {
        SelectionPath path = turn == 0 ? SelectionPath.Global : SelectionPath.Tilted(turn);
        return new RegionHomotopy(Host, region, seeds.Sets[0]).Follow(path, turn % 4 < 2 ? [] : best, start.Random, start);
    }

    /// <summary>
    /// Replaces the weakest part of the best set with a group grown elsewhere, which single swaps could not do.
    /// </summary>
    private int[] Graft(NodeSwapSearch swaps, int[] best, int[] otherHubs, RandomStream random)
    {
        bool takesHub = otherHubs.Length > 0 && random.Next(2) == 0;
        int root = takesHub ? otherHubs[random.Next(otherHubs.Length)] : random.Next(region.Count);
        int count = (int)random.NextLogUniform(1 + SmallestGraft * Size, 1 + LargestGraft * Size);
        return [.. swaps.Resize([root], count, random).Union(swaps.Resize(best, Size - count, random))];
    }

    private DensestAnswer SearchAround(DensestAnswer best, Start start)
    {
        int[] closest = Host.Closest.To(best.Nodes, SearchRegion.SizeFor(Size), start.Team);
        var near = new SearchRegion(Host, [.. best.Nodes, .. closest], start.Team);
        var nearWeights = new WholeWeights(near.Graph, Host.Scale, best);
        int[] origin = near.PlacesOf(best.Nodes);
        long seed = (long)start.Random.NextBits();
        var found = new DensestAnswer[FinalWalks];
        start.Team.For(FinalWalks, walk =>
        {
            var swaps = new NodeSwapSearch(nearWeights, Size, Target);
            found[walk] = Score(near.NodesAt(swaps.Improve(origin, FinalPatience, new RandomStream(seed, walk), start.Work)));
        });
        return found.Aggregate((leader, other) => other.Beats(leader) ? other : leader);
    }
}
