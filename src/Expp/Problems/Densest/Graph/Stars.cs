using Expp.Numerics;

namespace Expp.Problems.Densest;

/// <summary>
/// A node's <i>star</i> is the k − 1 other nodes that it has the heaviest edges to. In a table where every pair has a weight,
/// such as one of correlations, degrees are mostly noise, and it is the heavy stars that point to a tight group and bound its
/// weight.
/// </summary>
internal sealed class Stars
{
    /// <summary>A thread takes this many rows at a time. Those of a full table are long.</summary>
    private const int RowChunk = 64;

    private readonly HostGraph host;
    private readonly PeeledGraph peeled;
    private readonly int size;

    private Stars(HostGraph host, PeeledGraph peeled, int size)
    {
        this.host = host;
        this.peeled = peeled;
        this.size = size;
        Shares = new double[peeled.Count];
    }

    /// <summary>Half the search weight of each rank's star, rounded up. No k nodes weigh more than their shares.</summary>
    public double[] Shares { get; }

    /// <summary>Null if all edges weigh the same, so that stars say nothing, or if the time ran out.</summary>
    public static Stars? Measure(HostGraph host, PeeledGraph peeled, int size, Work work)
    {
        if (host.Scale.IsUniform)
            return null;
        var stars = new Stars(host, peeled, size);
        work.Team.ForRanges(peeled.Count, RowChunk, stars, (stars, first, end) =>
        {
            for (int rank = first; rank < end && !work.ShouldStop; rank++)
                stars.Shares[rank] = stars.ShareOf(peeled.Nodes[rank]);
        });
        return work.ShouldStop ? null : stars;
    }

    /// <summary>
    /// The heaviest stars whose centres lie in no heavier one, each with its centre. Edges that are absent are left out.
    /// </summary>
    public List<int[]> Heaviest(int most)
    {
        List<int[]> found = [];
        HashSet<int> covered = [];
        int candidates = (int)Math.Min((long)most * size, peeled.Count);
        foreach (int rank in Ranking.IndicesOfLargest(Shares, candidates).OrderByDescending(rank => Shares[rank]))
        {
            int centre = peeled.Nodes[rank];
            if (found.Count == most || covered.Contains(centre))
                continue;
            found.Add([centre, .. host.Closest.To([centre], size - 1, Team.Single)]);
            covered.UnionWith(found[^1]);
        }
        return found;
    }

    private double ShareOf(int node)
    {
        SparseMatrix graph = host.Matrix;
        int length = graph.RowIndices(node).Length;
        using var rented = new Rented<double>(length);
        int count = 0;
        int negatives = 0;
        for (int entry = graph.RowStarts[node]; entry < graph.RowStarts[node + 1]; entry++)
        {
            if (graph.Indices[entry] == node)
                continue;
            double weight = host.SearchWeight(entry);
            rented.Span[count++] = weight;
            negatives += weight < 0 ? 1 : 0;
        }
        // A pair without an edge weighs 0, and is taken before any negative edge.
        int absent = host.Size - 1 - count;
        int taken = Math.Max(Math.Min(size - 1, count - negatives), size - 1 - absent);
        CompensatedSum sum = default;
        double magnitude = 0;
        foreach (int index in Ranking.IndicesOfLargest(rented.Span[..count], taken))
        {
            sum.Add(rented.Span[index]);
            magnitude += Math.Abs(rented.Span[index]);
        }
        // Edges of both signs may cancel, so their shortfall is no share of the sum.
        return (sum.Value + 2 * WeightScale.Shortfall * magnitude) / 2;
    }
}
