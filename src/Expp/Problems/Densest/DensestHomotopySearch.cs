using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// The default method without its local search: homotopies within a region of likely nodes. The first runs from the centre, where
/// all nodes are equally chosen. Later ones take turns: from a hub and its neighbours, from the centre under a random tilt, and
/// from the best set under such a tilt.
/// </summary>
internal sealed class DensestHomotopySearch(HostGraph host, SearchRegion region, Seeds seeds, int[] hubs)
    : DensestProblem(host, seeds.Size, seeds.Bound)
{
    /// <summary>A start's working memory takes this many bytes for each node of the region.</summary>
    private const double BytesPerNode = 100;

    public override int DefaultStarts => 1 + region.AffordableStarts;

    public override int MostWorkers => MemoryLimit.Copies(BytesPerNode * region.Count);

    /// <summary>The first start is alone, since it is often proven optimal.</summary>
    public override int RoundSize(int firstStart) => firstStart == 0 ? 1 : base.RoundSize(firstStart);

    public override StartRunner<DensestAnswer> CreateWorker()
    {
        var homotopy = new RegionHomotopy(Host, region, seeds.Sets[0]);
        return (start, elite) => Score(region.NodesAt(Relax(homotopy, start, elite)));
    }

    private int[] Relax(RegionHomotopy homotopy, Start start, Elite<DensestAnswer> elite)
    {
        if (start.Index == 0)
            return homotopy.Follow(SelectionPath.Global, [], start.Random, start);
        var (turn, kind) = Math.DivRem(start.Index - 1, 3);
        SelectionPath tilted = SelectionPath.Tilted(turn);
        int hub = turn < hubs.Length ? hubs[turn] : start.Random.Next(region.Count);
        return kind switch
        {
            0 => homotopy.Follow(SelectionPath.Local, [hub, .. region.Graph.RowIndices(hub)], start.Random, start),
            1 => homotopy.Follow(tilted, [], start.Random, start),
            _ => homotopy.Follow(tilted, region.PlacesOf(elite.Best.Nodes), start.Random, start),
        };
    }
}
