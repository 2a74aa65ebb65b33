using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Densest;

/// <summary>
/// Removes nodes of least degree until none is left. A degree is the weight of a node's positive edges to the nodes that are
/// left. The outer nodes go in <i>shells</i>, which is quick: all nodes at or below a level, with those that then fall to it. The
/// last nodes, whose order matters most, go strictly lightest first.
/// </summary>
internal static class Peeling
{
    /// <summary>A graph of up to this many entries is peeled strictly from the start, in a few milliseconds.</summary>
    private const int SmallEnough = 1 << 18;

    /// <summary>In a larger graph, at least this many nodes go strictly.</summary>
    private const int FewestStrict = 2048;

    /// <summary>
    /// With unequal weights, a shell's level lies this share above the least degree, so that there are few shells.
    /// </summary>
    private const double ShellThickness = 1.0 / 16;

    /// <summary>
    /// The nodes, last removed first, of which at least the largest k go strictly. Out of time, those left come by falling
    /// degree.
    /// </summary>
    public static int[] Order(SparseMatrix graph, int largestSize, Work work)
    {
        double[] degrees = Degrees(graph, work.Team);
        int strict = graph.EntryCount <= SmallEnough ? graph.Rows : Math.Max(FewestStrict, largestSize);
        List<int> removed = strict < graph.Rows ? RemoveShells(graph, degrees, graph.Rows - strict, work) : [];
        foreach (int node in removed)
            degrees[node] = double.PositiveInfinity;
        var heap = new DegreeHeap(degrees);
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

    /// <summary>Removes this many nodes, unless the time runs out, and lists them in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> RemoveShells(SparseMatrix graph, double[] degrees, int count, Work work)
    {
        // The first nodes of this queue have been removed, and the others are waiting for it.
        var queue = new int[graph.Rows + 1];
        int queued = 0;
        int removals = 0;
        Span<int> unqueued = [.. Enumerable.Range(0, graph.Rows)];
        double level = double.NegativeInfinity;
        for (; removals < count && !work.ShouldStopAt(removals); removals++)
        {
            if (removals == queued)
            {
                // Degrees only fall, so the nodes of earlier shells are exactly those at or below the last level.
                unqueued = KeepAbove(unqueued, degrees, level, out double least);
                level = graph.Data is null ? least : least + ShellThickness * Math.Abs(least);
                foreach (int node in unqueued)
                    Enqueue(node, degrees[node] <= level ? 1 : 0);
            }
            int entry = graph.RowStarts[queue[removals]];
            foreach (int other in graph.NeighboursAt(queue.AsSpan(0, queued), removals))
            {
                double before = degrees[other];
                degrees[other] = before - PositivePart(graph, entry++);
                Enqueue(other, (before > level ? 1 : 0) & (degrees[other] <= level ? 1 : 0));
            }
        }
        return [.. queue.AsSpan(0, removals)];

        // Every node is written, and only one with a bit of 1 is kept, since no processor could predict a branch here.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Enqueue(int node, int bit)
        {
            queue[queued] = node;
            queued += bit;
        }
    }

    /// <summary>Moves the nodes above a level to the front, and returns them with their least degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<int> KeepAbove(Span<int> nodes, double[] degrees, double level, out double least)
    {
        int count = 0;
        foreach (int node in nodes)
        {
            nodes[count] = node;
            count += degrees[node] > level ? 1 : 0;
        }
        double lowest = double.PositiveInfinity;
        foreach (int node in nodes[..count])
            lowest = double.MinNative(lowest, degrees[node]);
        least = lowest;
        return nodes[..count];
    }
}
