using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Lists each item's nearest others, nearest first. They come from a vantage-point tree, which needs nothing but distances: each
/// node picks an item, and splits the rest into a nearer and a farther half. In many dimensions a search of the tree is cut
/// short. The item then tries its neighbours' neighbours and a few other trees, which find nearly all of the true list.
/// </summary>
internal sealed class NeighborLists
{
    /// <summary>An item has this many neighbours. More widen the search's moves, and dilute the useful ones.</summary>
    private const int MostNeighbors = 12;

    /// <summary>A list holds at most this many items from one place, so that it leads out of a heap of equal rows.</summary>
    private const int MostTwins = 2;

    /// <summary>A node with no more items than this is not split.</summary>
    private const int LeafSize = 12;

    /// <summary>An item searches at most this many trees.</summary>
    private const int MostTrees = 6;

    /// <summary>All the searches of a tree may measure this many distances, so they are exact on up to 1,000 items.</summary>
    private const int AllDistances = 1_000_000;

    /// <summary>One item's search may measure this many, however many items there are.</summary>
    private const int FewestDistances = 400;

    /// <summary>A thread takes this many items at a time.</summary>
    private const int ItemsPerTask = 32;

    private readonly ItemSpace space;

    /// <summary>
    /// The tree. A node is a run of this list, with its vantage item first, then the nearer half, then the rest.
    /// </summary>
    private readonly int[] order;

    /// <summary>At a node's first place, the distance from its vantage item that parts the halves.</summary>
    private readonly double[] radii;

    private readonly int[] neighbors;
    private readonly int distancesPerItem;

    /// <summary>Whether an item's search has run to its end.</summary>
    private readonly bool[] isExact;

    /// <summary>Finds the lists. Each begins as the items next to it in the tree, and stays so if the work must stop.</summary>
    public NeighborLists(ItemSpace space, Work work)
    {
        this.space = space;
        Length = Math.Min(MostNeighbors, space.Count - 1);
        distancesPerItem = Math.Max(AllDistances / space.Count, FewestDistances);
        var random = new RandomStream(0);
        order = random.Permutation(space.Count);
        radii = new double[space.Count];
        neighbors = MemoryLimit.Allocate<int>(space.Count, Length);
        isExact = new bool[space.Count];
        if (Length == 0)
            return;
        Split(0, order.Length, work);
        for (int place = 0; place < order.Length; place++)
        {
            for (int index = 0; index < Length; index++)
                neighbors[order[place] * Length + index] = order[(place + 1 + index) % order.Length];
        }
        SearchForAll(known: null, work);
        for (int tree = 1; tree < MostTrees && isExact.Contains(false) && !work.ShouldStop; tree++)
        {
            random.Shuffle<int>(order);
            Split(0, order.Length, work);
            SearchForAll([.. neighbors], work);
        }
    }

    /// <summary>How many neighbours each item has.</summary>
    public int Length { get; }

    public ReadOnlySpan<int> this[int item] => neighbors.AsSpan(item * Length, Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(int item, RandomStream random) => neighbors[item * Length + random.Next(Length)];

    private static int MiddleOf(int first, int end) => first + 1 + (end - first - 1) / 2;

    private void Split(int first, int end, Work work)
    {
        if (end - first <= LeafSize || work.ShouldStop)
            return;
        for (int place = first + 1; place < end; place++)
            radii[place] = Math.Abs(space.Between(order[first], order[place]));
        Array.Sort(radii, order, first + 1, end - first - 1);
        int middle = MiddleOf(first, end);
        radii[first] = Math.Sqrt(radii[middle]);
        // An item on the rim of its half splits it more cleanly than one in the thick of it.
        (order[first + 1], order[middle - 1]) = (order[middle - 1], order[first + 1]);
        (order[middle], order[end - 1]) = (order[end - 1], order[middle]);
        Split(first + 1, middle, work);
        Split(middle, end, work);
    }

    private void SearchForAll(int[]? known, Work work) =>
        work.Team.ForRanges(order.Length, ItemsPerTask, work, (work, first, end) =>
        {
            for (int place = first; place < end && !work.ShouldStop; place++)
            {
                if (!isExact[order[place]])
                    SearchFor(order[place], known);
            }
        });

    /// <summary>Makes an item's list from the tree, and from a copy of the lists that earlier trees gave.</summary>
    private void SearchFor(int item, int[]? known)
    {
        Span<double> squares = stackalloc double[Length];
        squares.Fill(double.PositiveInfinity);
        var query = new Query(space, item, neighbors.AsSpan(item * Length, Length), squares);
        foreach (int neighbor in known is null ? [] : known.AsSpan(item * Length, Length))
        {
            query.Offer(neighbor);
            foreach (int next in known.AsSpan(neighbor * Length, Length))
                query.Offer(next);
        }
        Search(ref query, 0, order.Length);
        isExact[item] = query.Measured <= distancesPerItem;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search(ref Query query, int first, int end)
    {
        if (end - first <= LeafSize)
        {
            foreach (int other in order.AsSpan(first..end))
                query.Offer(other);
            return;
        }
        double beyond = Math.Sqrt(query.Offer(order[first])) - radii[first];
        int middle = MiddleOf(first, end);
        var (ownFirst, ownEnd) = beyond < 0 ? (first + 1, middle) : (middle, end);
        var (otherFirst, otherEnd) = beyond < 0 ? (middle, end) : (first + 1, middle);
        Search(ref query, ownFirst, ownEnd);
        if (beyond * beyond < query.Farthest && query.Measured <= distancesPerItem)
            Search(ref query, otherFirst, otherEnd);
    }

    /// <summary>Keeps the nearest items that have been offered to one item, in order.</summary>
    private ref struct Query(ItemSpace space, int item, Span<int> found, Span<double> squares)
    {
        private readonly Span<int> found = found;
        private readonly Span<double> squares = squares;

        public int Measured { get; private set; }

        public readonly double Farthest => squares[^1];

        /// <summary>Returns the squared distance.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Offer(int other)
        {
            Measured++;
            double squared = Math.Abs(space.Between(item, other));
            if (squared < Farthest && other != item)
                Insert(other, squared);
            return squared;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private readonly void Insert(int other, double squared)
        {
            int place = 0;
            int twins = 0;
            for (; squares[place] <= squared; place++)
            {
                bool isTwin = squares[place] == squared && space.Between(other, found[place]) == 0;
                twins += isTwin ? 1 : 0;
                if (found[place] == other || twins == MostTwins)
                    return;
            }
            squares[place..^1].CopyTo(squares[(place + 1)..]);
            found[place..^1].CopyTo(found[(place + 1)..]);
            squares[place] = squared;
            found[place] = other;
        }
    }
}
