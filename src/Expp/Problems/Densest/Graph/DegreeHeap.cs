using System.Runtime.CompilerServices;

namespace Expp.Problems.Densest;

/// <summary>A heap of nodes, lightest first, in which a node's degree can be lowered in place.</summary>
internal sealed class DegreeHeap
{
    /// <summary>A wider heap is shallower, which suits the many lowered degrees, and costs more at each removal.</summary>
    private const int Branching = 4;

    /// <summary>The place of a node that has been taken.</summary>
    private const int Absent = -1;

    /// <summary>The node at each place.</summary>
    private readonly int[] nodes;

    /// <summary>The degree at each place.</summary>
    private readonly double[] degrees;

    /// <summary>The place of each node.</summary>
    private readonly int[] places;

    public DegreeHeap(ReadOnlySpan<double> nodeDegrees)
    {
        Count = nodeDegrees.Length;
        nodes = new int[Count];
        degrees = new double[Count];
        places = new int[Count];
        for (int node = 0; node < Count; node++)
            Raise(node, place: node, nodeDegrees[node]);
    }

    public int Count { get; private set; }

    public int TakeLightest()
    {
        int node = nodes[0];
        Count--;
        Sink(nodes[Count], degrees[Count]);
        places[node] = Absent;
        return node;
    }

    /// <summary>Does nothing if the node is not in the heap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Lower(int node, double amount)
    {
        int place = places[node];
        if (place != Absent)
            Raise(node, place, degrees[place] - amount);
    }

    /// <summary>The nodes that are left, lightest first. The heap cannot be used afterwards.</summary>
    public ReadOnlySpan<int> SortRest()
    {
        degrees.AsSpan(0, Count).Sort(nodes.AsSpan(0, Count));
        return nodes.AsSpan(0, Count);
    }

    private void Raise(int node, int place, double degree)
    {
        while (place > 0)
        {
            int parent = (place - 1) / Branching;
            if (degrees[parent] <= degree)
                break;
            Put(nodes[parent], place, degrees[parent]);
            place = parent;
        }
        Put(node, place, degree);
    }

    private void Sink(int node, double degree)
    {
        int place = 0;
        while ((long)Branching * place + 1 < Count)
        {
            int lightest = Branching * place + 1;
            int end = Math.Min(lightest + Branching, Count);
            for (int child = lightest + 1; child < end; child++)
                lightest = degrees[child] < degrees[lightest] ? child : lightest;
            if (degrees[lightest] >= degree)
                break;
            Put(nodes[lightest], place, degrees[lightest]);
            place = lightest;
        }
        Put(node, place, degree);
    }

    private void Put(int node, int place, double degree)
    {
        nodes[place] = node;
        places[node] = place;
        degrees[place] = degree;
    }
}
