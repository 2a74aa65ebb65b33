using System.Runtime.InteropServices;
using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// Holds couplings from which nodes are removed, and to which edges are added. The first edges stay where the matrix has them,
/// and each node has a linked list of its later ones. An edge whose weight is zero counts as absent, and so does a loop.
/// </summary>
internal sealed class ShrinkingGraph
{
    /// <summary>Each thread copies this many rows at a time.</summary>
    private const int RowsPerTask = 2048;

    /// <summary>Ends a linked list.</summary>
    private const int None = -1;

    private readonly SparseMatrix first;
    private readonly int[] degrees;
    private readonly bool[] isRemoved;

    /// <summary>Where each node's list of added edges begins.</summary>
    private readonly int[] listHeads;

    /// <summary>Each added edge stands here twice, side by side: as its lower end sees it, and as its higher end does.</summary>
    private readonly List<(SpinLink Link, int Next)> added = [];

    private readonly Dictionary<(int Lower, int Higher), int> placeOfAdded = [];

    /// <summary>The present weights of the first edges. They are the matrix's own until one changes.</summary>
    private double[]? weights;

    public ShrinkingGraph(SparseMatrix couplings)
    {
        first = couplings;
        weights = couplings.Data;
        isRemoved = new bool[Size];
        listHeads = new int[Size];
        Array.Fill(listHeads, None);
        degrees = new int[Size];
        for (int node = 0; node < Size; node++)
        {
            ReadOnlySpan<int> neighbours = couplings.RowIndices(node);
            int zeros = weights is null ? 0 : weights.AsSpan(couplings.RowStarts[node], neighbours.Length).Count(0.0);
            int loops = couplings[node, node] == 0 ? 0 : 1;
            degrees[node] = neighbours.Length - zeros - loops;
        }
    }

    /// <summary>The number of nodes, with the removed ones.</summary>
    public int Size => first.Rows;

    public ReadOnlySpan<int> Degrees => degrees;

    public int Degree(int node) => degrees[node];

    public bool IsRemoved(int node) => isRemoved[node];

    /// <summary>Every node that this one has ever been joined to. They are put in the list only if some were added.</summary>
    public ReadOnlySpan<int> PossibleNeighbours(int node, List<int> list)
    {
        if (listHeads[node] == None)
            return first.RowIndices(node);
        list.Clear();
        list.AddRange(first.RowIndices(node));
        for (int place = listHeads[node]; place != None; place = added[place].Next)
            list.Add(added[place].Link.Node);
        return CollectionsMarshal.AsSpan(list);
    }

    /// <summary>Removes a node, and fills the list with the links that it had.</summary>
    public void Remove(int node, List<SpinLink> links)
    {
        ListLinks(node, links);
        isRemoved[node] = true;
        foreach (SpinLink link in links)
            degrees[link.Node]--;
    }

    public double Weight(int one, int other)
    {
        int entry = EntryOf(one, other);
        if (entry != None)
            return WeightAt(entry);
        return placeOfAdded.TryGetValue(Ends(one, other), out int place) ? added[place].Link.Weight : 0;
    }

    public void SetWeight(int one, int other, double weight)
    {
        int edgesGained = (weight == 0 ? 0 : 1) - (Weight(one, other) == 0 ? 0 : 1);
        degrees[one] += edgesGained;
        degrees[other] += edgesGained;
        int entry = EntryOf(one, other);
        if (entry == None)
        {
            SetAddedWeight(Ends(one, other), weight);
            return;
        }
        if (weights == first.Data)
            weights = first.Data is null ? [.. Enumerable.Repeat(1.0, first.EntryCount)] : [.. first.Data];
        weights![entry] = weight;
        weights[EntryOf(other, one)] = weight;
    }

    /// <summary>The graph on the nodes that are left, numbered in the given order, with its weights divided by a scale.</summary>
    public SparseMatrix ToMatrix(int[] order, double scale, Team team)
    {
        var positions = new int[Size];
        for (int position = 0; position < order.Length; position++)
            positions[order[position]] = position;

        var pieces = new SparseRowBuilder[Counts.Pieces(order.Length, RowsPerTask)];
        team.ForRanges(order.Length, RowsPerTask, order, (order, firstRow, endRow) =>
        {
            int[] nodes = order[firstRow..endRow];
            var rows = new SparseRowBuilder(nodes.Sum(Degree));
            var links = new List<SpinLink>();
            foreach (int node in nodes)
            {
                ListLinks(node, links);
                foreach (SpinLink link in links)
                    rows.Add(positions[link.Node], Scaled(link.Weight, scale));
                rows.EndRow();
            }
            pieces[firstRow / RowsPerTask] = rows;
        });
        return SparseRowBuilder.Stack(pieces, order.Length, team);
    }

    /// <summary>A weight must not underflow to zero, since a proof needs its sign.</summary>
    private static double Scaled(double weight, double scale)
    {
        double scaled = weight / scale;
        return scaled == 0 ? Math.CopySign(double.Epsilon, weight) : scaled;
    }

    private static (int Lower, int Higher) Ends(int one, int other) => (Math.Min(one, other), Math.Max(one, other));

    private double WeightAt(int entry) => weights is null ? 1 : weights[entry];

    private int EntryOf(int row, int column)
    {
        int offset = first.RowIndices(row).BinarySearch(column);
        return offset < 0 ? None : first.RowStarts[row] + offset;
    }

    private void ListLinks(int node, List<SpinLink> links)
    {
        links.Clear();
        int end = first.RowStarts[node + 1];
        for (int entry = first.RowStarts[node]; entry < end; entry++)
        {
            var link = new SpinLink(first.Indices[entry], WeightAt(entry));
            if (link.Node != node && IsPresent(link))
                links.Add(link);
        }
        for (int place = listHeads[node]; place != None; place = added[place].Next)
        {
            if (IsPresent(added[place].Link))
                links.Add(added[place].Link);
        }
    }

    private bool IsPresent(SpinLink link) => link.Weight != 0 && !isRemoved[link.Node];

    private void SetAddedWeight((int Lower, int Higher) ends, double weight)
    {
        var upwards = new SpinLink(ends.Higher, weight);
        var downwards = new SpinLink(ends.Lower, weight);
        if (placeOfAdded.TryGetValue(ends, out int place))
        {
            added[place] = (upwards, added[place].Next);
            added[place + 1] = (downwards, added[place + 1].Next);
            return;
        }
        placeOfAdded[ends] = added.Count;
        Prepend(ends.Lower, upwards);
        Prepend(ends.Higher, downwards);
    }

    private void Prepend(int node, SpinLink link)
    {
        added.Add((link, listHeads[node]));
        listHeads[node] = added.Count - 1;
    }
}
