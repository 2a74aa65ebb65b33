using Expp.Numerics;

namespace Expp.Problems.Densest;

/// <summary>Finds the outsiders that have the most weight to a set of nodes. It is not thread-safe.</summary>
internal sealed class ClosestNodes(HostGraph host)
{
    /// <summary>A set with more entries than this is worth sharing among threads.</summary>
    private const int MostUnshared = 50_000;

    /// <summary>The outsiders are then cut into this many ranges, whatever the count of threads.</summary>
    private const int Ranges = 4;

    /// <summary>A sum for each node, all zero between calls.</summary>
    private double[]? sums;

    /// <summary>At most <paramref name="count"/> other nodes with edges to these, the most heavily linked first.</summary>
    public int[] To(ReadOnlySpan<int> nodes, int count, Team team)
    {
        sums ??= new double[host.Size];
        var set = new NodeSet(host.Size, nodes);
        int entries = set.Nodes.Sum(node => host.Matrix.RowIndices(node).Length);
        int width = Counts.Pieces(host.Size, entries > MostUnshared ? Ranges : 1);
        var parts = new (int[] Nodes, double[] Weights)[Counts.Pieces(host.Size, width)];
        team.ForRanges(host.Size, width, sums, (sums, first, end) => parts[first / width] = Among(first, end, set, count, sums));

        int[] linked = [.. parts.SelectMany(part => part.Nodes)];
        double[] weights = [.. parts.SelectMany(part => part.Weights)];
        int[] heaviest = Ranking.IndicesOfLargest(weights, count);
        return [.. heaviest.OrderByDescending(index => weights[index]).Select(index => linked[index])];
    }

    /// <summary>The closest of the outsiders in one range, with their weights to the set.</summary>
    private (int[] Nodes, double[] Weights) Among(int first, int end, NodeSet set, int count, double[] sums)
    {
        SparseMatrix graph = host.Matrix;
        List<int> linked = [];
        foreach (int node in set.Nodes)
        {
            ReadOnlySpan<int> neighbours = graph.RowIndices(node);
            int found = neighbours.BinarySearch(first);
            for (int offset = found < 0 ? ~found : found; offset < neighbours.Length && neighbours[offset] < end; offset++)
            {
                int other = neighbours[offset];
                if (set.Bit(other) == 1)
                    continue;
                if (sums[other] == 0)
                    linked.Add(other);
                sums[other] += host.SearchWeight(graph.RowStarts[node] + offset);
            }
        }
        // A sum that came back to zero listed its node twice. Clearing each sum as it is read leaves the repeat with none.
        var weights = new double[linked.Count];
        int kept = 0;
        for (int index = 0; index < linked.Count; index++)
        {
            int node = linked[index];
            linked[kept] = node;
            weights[kept] = sums[node];
            kept += sums[node] == 0 ? 0 : 1;
            sums[node] = 0;
        }
        int[] top = Ranking.IndicesOfLargest(weights.AsSpan(0, kept), count);
        return (Array.ConvertAll(top, index => linked[index]), Array.ConvertAll(top, index => weights[index]));
    }
}
