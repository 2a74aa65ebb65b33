using System.Numerics;
using System.Runtime.InteropServices;

namespace Expp.Numerics;

/// <summary>
/// For each pair of columns of a transport problem, the row that is cheapest to move from the first to the second. Few rows
/// ever move, so a pair gets a heap only once its cheapest row has left, and then only of its best few.
/// </summary>
internal sealed class CheapestMoves<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A column this small is searched again sooner than a heap is built.</summary>
    private const int FewRows = 128;

    /// <summary>A heap that runs dry is refilled this many times larger, so that refills stay few and heaps small.</summary>
    private const int FirstHeapSize = 16, HeapGrowth = 4;

    private readonly int columns;
    private readonly List<int>[] members;
    private readonly Shortlist?[]?[] shortlists;
    private readonly int[] places;
    private readonly Block<int> movers;
    private readonly PriorityQueue<int, double> dearestFirst = new();
    private Block<T> costs;
    private int generation;

    public CheapestMoves(int rows, int columns, int width)
    {
        (this.columns, places, shortlists) = (columns, new int[rows], new Shortlist?[columns][]);
        members = [.. Enumerable.Range(0, columns).Select(_ => new List<int>())];
        movers = new(MemoryLimit.Allocate<int>(columns, columns), columns, columns);
        Extra = new(MemoryLimit.Allocate<double>(width, width), width, width);
        Extra.Fill(double.PositiveInfinity);
    }

    /// <summary>What each pair's cheapest move adds to the cost. Entries beyond the columns are the caller's.</summary>
    public Block<double> Extra { get; }

    public int Mover(int from, int to) => movers[from, to];

    public void Reset(Block<T> costs, ReadOnlySpan<int> chosen, Team team)
    {
        (this.costs, generation) = (costs, generation + 1);
        foreach (List<int> rows in members)
            rows.Clear();
        for (int row = 0; row < chosen.Length; row++)
            Join(row, chosen[row]);
        team.For(columns, this, static (moves, column) =>
        {
            moves.Extra.Row(column)[..moves.columns].Fill(double.PositiveInfinity);
            foreach (int row in CollectionsMarshal.AsSpan(moves.members[column]))
                moves.Offer(row, column);
        });
    }

    /// <summary>The row has its new column in <paramref name="chosen"/> already.</summary>
    public void Move(int row, int from, ReadOnlySpan<int> chosen)
    {
        int to = chosen[row], last = members[from][^1];
        (members[from][places[row]], places[last]) = (last, places[row]);
        members[from].RemoveAt(members[from].Count - 1);
        Join(row, to);
        Offer(row, to);
        for (int other = 0; other < columns; other++)
        {
            if (shortlists[to]?[other] is { } list && list.Generation == generation && ExtraOf(row, to, other) < list.Cutoff)
                list.Heap.Enqueue(row, ExtraOf(row, to, other));
            if (other != from && movers[from, other] == row)
                (movers[from, other], Extra[from, other]) = Renew(from, other, chosen);
        }
    }

    private double ExtraOf(int row, int from, int to) =>
        double.CreateTruncating(costs[row, to]) - double.CreateTruncating(costs[row, from]);

    private void Join(int row, int column)
    {
        places[row] = members[column].Count;
        members[column].Add(row);
    }

    private void Offer(int row, int from)
    {
        ReadOnlySpan<T> entries = costs.Row(row);
        Span<double> least = Extra.Row(from)[..entries.Length];
        double own = double.CreateTruncating(entries[from]);
        for (int to = 0; to < entries.Length; to++)
        {
            double extra = double.CreateTruncating(entries[to]) - own;
            if (extra < least[to])
                (least[to], movers[from, to]) = (extra, row);
        }
    }

    private (int Row, double Extra) Renew(int from, int to, ReadOnlySpan<int> chosen)
    {
        var (best, least) = (-1, double.PositiveInfinity);
        if (members[from].Count <= FewRows)
        {
            foreach (int row in CollectionsMarshal.AsSpan(members[from]))
            {
                if (ExtraOf(row, from, to) is var extra && extra < least)
                    (best, least) = (row, extra);
            }
            return (best, least);
        }
        Shortlist list = (shortlists[from] ??= new Shortlist?[columns])[to] ??= new Shortlist();
        if (list.Generation != generation)
        {
            (list.Generation, list.Size) = (generation, FirstHeapSize / HeapGrowth);
            list.Heap.Clear();
        }
        // Rows that have left the column stay in its heaps until they surface.
        while (list.Heap.TryPeek(out best, out least) && chosen[best] != from)
            list.Heap.Dequeue();
        if (list.Heap.Count == 0)
        {
            Refill(list, from, to);
            list.Heap.TryPeek(out best, out least);
        }
        return (best, least);
    }

    private void Refill(Shortlist list, int from, int to)
    {
        (list.Size, list.Cutoff) = ((int)Math.Min((long)list.Size * HeapGrowth, places.Length), double.PositiveInfinity);
        dearestFirst.Clear();
        foreach (int row in CollectionsMarshal.AsSpan(members[from]))
        {
            double extra = ExtraOf(row, from, to);
            if (dearestFirst.Count < list.Size)
            {
                dearestFirst.Enqueue(row, -extra);
            }
            else if (extra < list.Cutoff)
            {
                dearestFirst.EnqueueDequeue(row, -extra);
                list.Cutoff = ExtraOf(dearestFirst.Peek(), from, to);
            }
        }
        foreach (var (row, negated) in dearestFirst.UnorderedItems)
            list.Heap.Enqueue(row, -negated);
    }

    /// <summary>Holds every row of a column whose move costs less than the cutoff, and none whose move costs more.</summary>
    private sealed class Shortlist
    {
        public readonly PriorityQueue<int, double> Heap = new();
        public double Cutoff;
        public int Generation, Size;
    }
}
