using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Densest;

/// <summary>
/// Removes a node of least degree until none is left. A degree is the weight of a node's positive edges to the nodes that are
/// left. The order must be strict: in a graph with even degrees, any short cut leaves a much sparser core to search.
/// </summary>
internal static class Peeling
{
    /// <summary>The nodes, last removed first. Out of time, those that are left come by falling degree.</summary>
    public static int[] Order(SparseMatrix graph, Work work)
    {
        var heap = new DegreeHeap(Degrees(graph, work.Team));
        var removed = new List<int>(graph.Rows);
        while (heap.Count > 0 && !work.ShouldStopAt(removed.Count))
        {
            int node = heap.TakeLightest();
            removed.Add(node);
            int end = graph.RowStarts[node + 1];
            for (int entry = graph.RowStarts[node]; entry < end; entry++)
                heap.Lower(graph.Indices[entry], PositivePart(graph, entry));
        }
        removed.AddRange(heap.SortRest());
        removed.Reverse();
        return [.. removed];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PositivePart(SparseMatrix graph, int entry) =>
        graph.Data is { } weights ? double.MaxNative(weights[entry], 0) : 1;

    private static double[] Degrees(SparseMatrix graph, Team team)
    {
        var degrees = new double[graph.Rows];
        team.ForRanges(graph.Rows, HostGraph.RowChunk, graph, (graph, first, end) =>
        {
            for (int node = first; node < end; node++)
                degrees[node] = graph.Data is null ? graph.RowIndices(node).Length : PositiveSum(graph, node);
        });
        return degrees;
    }

    private static double PositiveSum(SparseMatrix graph, int node)
    {
        double sum = 0;
        for (int entry = graph.RowStarts[node]; entry < graph.RowStarts[node + 1]; entry++)
            sum += PositivePart(graph, entry);
        return sum;
    }
}
