using System.Runtime.InteropServices;
using Expp.Formats.Sparse;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>
/// pandas heads unnamed columns 0,1 or 0,1,2, and many lists start with that very edge. Only the others can tell which it is.
/// </summary>
internal static class PandasHeader
{
    /// <summary>A pattern must hold for this many edges before it is more than chance.</summary>
    private const int EdgesCompared = 20;

    /// <summary>A list that is in no order shows it within this many edges.</summary>
    private const int FirstEdges = 3;

    /// <summary>Nodes with one edge are rare if there is at most one among this many.</summary>
    private const int NodesPerLeaf = 20;

    /// <summary>With fewer edges for each node, a graph is much like a path, and must end somewhere.</summary>
    private const double FewestEdgesPerNode = 1.5;

    /// <summary>Whether a row numbers the columns, of which one holds nothing but text. That row is surely a header.</summary>
    public static bool StandsAboveText(SampleRow row, List<SampleRow> below) =>
        SampleRow.CountUp(row.Cells, 0) && below.Count > 1
        && Enumerable.Range(0, row.Width).Any(column => below.TrueForAll(other => other.IsText(column)));

    /// <summary>Why a first line that was read as an edge may be such a header, as a clause. Null if nothing says so.</summary>
    public static string? Sign(List<SampleRow> body, Dialect dialect, int nodes, EntryList edges)
    {
        if (body[0] is not { Line: 1 } first || dialect.Delimiter == ' ' || !SampleRow.CountUp(first.Cells, 0))
            return null;
        List<SampleRow> below = body[1..];
        if (first.Width > 2 && below.Exists(row => row[0] == "0" && row[1] == "1" && row.Value(2) != 2))
            return "that edge is listed again with another weight";
        if (first.Width > 2 && AreUnlikeTwo(below))
            return "the other weights are unlike 2";
        // Lists start with 0,1 because they are sorted or were grown node by node, and then small numbers follow.
        if (Enumerable.Range(1, Math.Min(FirstEdges, below.Count))
            .Any(edge => Math.Min(body[edge].Value(0), body[edge].Value(1)) > 2 * edge))
            return "the edges below do not go on from it";
        if (OnlyFirstLacksReverse(edges))
            return "the edges below are listed both ways";
        return StartsAtRareLeaf(nodes, edges) ? "node 0 never occurs again" : null;
    }

    private static bool AreUnlikeTwo(List<SampleRow> rows)
    {
        bool areFractions = rows.TrueForAll(row => row[2].AsSpan().ContainsAny('.', ','));
        bool lieToOneSide = rows.TrueForAll(row => row.Value(2) > 2) || rows.TrueForAll(row => row.Value(2) < 2);
        return areFractions || (lieToOneSide && rows.Count >= EdgesCompared);
    }

    private static bool OnlyFirstLacksReverse(EntryList edges)
    {
        EntryChunk top = edges.Chunks[0];
        return top.Count > EdgesCompared && Enumerable.Range(1, EdgesCompared).All(HasReverse) && !HasReverse(0);

        // The two ends of an edge are searched for as one word.
        bool HasReverse(int edge)
        {
            long reverse = MemoryMarshal.Cast<int, long>([top.Ends[2 * edge + 1], top.Ends[2 * edge]])[0];
            return edges.Chunks.Exists(chunk => MemoryMarshal.Cast<int, long>(chunk.UsedEnds).Contains(reverse));
        }
    }

    /// <summary>Where nodes count from 1, the header adds a node 0 that has one edge.</summary>
    private static bool StartsAtRareLeaf(int nodes, EntryList edges)
    {
        if (edges.Count < FewestEdgesPerNode * nodes || edges.Occurrences(edges.Chunks[0].Ends[0]) > 1)
            return false;
        var degrees = new int[nodes];
        foreach (EntryChunk chunk in edges.Chunks)
        {
            foreach (int node in chunk.UsedEnds)
                degrees[node]++;
        }
        return degrees.AsSpan().Count(1) <= 1 + nodes / NodesPerLeaf;
    }
}
