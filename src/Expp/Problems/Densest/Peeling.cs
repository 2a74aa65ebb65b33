using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>Removes the node of least weighted degree until none is left.</summary>
internal sealed class Peeling
{
    /// <summary>A wider heap is shallower, which suits the many lowered degrees, and costs more at each removal.</summary>
    private const int Branching = 4;

    private const int RemovalsPerClockCheck = 256;

    private readonly int[] heap, places;
    private readonly double[] degrees;
    private int count;

    private Peeling(SparseMatrix graph)
    {
        (heap, places, degrees) = (new int[graph.Rows], new int[graph.Rows], new double[graph.Rows]);
        while (count < graph.Rows)
        {
            double degree = 0;
            for (int entry = graph.RowStarts[count]; entry < graph.RowStarts[count + 1]; entry++)
                degree += graph.ValueAt(entry);
            Raise(count, count++, degree);
        }
    }

    /// <summary>The nodes, last removed first. Out of time, those that are left come by falling degree.</summary>
    public static int[] Order(SparseMatrix graph, Budget budget)
    {
        var peeling = new Peeling(graph);
        while (peeling.count > 0 && (peeling.count % RemovalsPerClockCheck != 0 || !budget.IsSpent))
            peeling.RemoveLightest(graph);
        peeling.degrees.AsSpan(0, peeling.count).Sort(peeling.heap.AsSpan(0, peeling.count));
        Array.Reverse(peeling.heap, 0, peeling.count);
        return peeling.heap;
    }

    /// <summary>As in heapsort, the removed node takes the place that the heap gives up.</summary>
    private void RemoveLightest(SparseMatrix graph)
    {
        int node = heap[0];
        count--;
        Sink(heap[count], degrees[count]);
        Put(node, count, 0);
        for (int entry = graph.RowStarts[node], end = graph.RowStarts[node + 1]; entry < end; entry++)
        {
            int other = graph.Indices[entry], place = places[other];
            if (place < count)
                Raise(other, place, degrees[place] - graph.ValueAt(entry));
        }
    }

    private void Raise(int node, int place, double degree)
    {
        for (int parent; place > 0 && degrees[parent = (place - 1) / Branching] > degree; place = parent)
            Put(heap[parent], place, degrees[parent]);
        Put(node, place, degree);
    }

    private void Sink(int node, double degree)
    {
        int place = 0;
        while ((long)Branching * place + 1 < count)
        {
            int lightest = Branching * place + 1;
            for (int child = lightest + 1, end = Math.Min(lightest + Branching, count); child < end; child++)
                lightest = degrees[child] < degrees[lightest] ? child : lightest;
            if (degrees[lightest] >= degree)
                break;
            Put(heap[lightest], place, degrees[lightest]);
            place = lightest;
        }
        Put(node, place, degree);
    }

    private void Put(int node, int place, double degree) => (heap[place], places[node], degrees[place]) = (node, place, degree);
}
