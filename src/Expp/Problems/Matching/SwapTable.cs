using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>What each swap of two items' places would add to the cost, kept up to date in O(n²) a swap.</summary>
/// <remarks>
/// T[i,j] is the cost of item i in place j while the others stay. Swapping i and k adds
/// T[i,p(k)] + T[k,p(i)] − T[i,p(i)] − T[k,p(k)], plus a correction for their own edge. A swap changes T by an outer product
/// a·bᵀ for each term, and so changes that sum by (aᵢ − aₖ)(bₖ − bᵢ).
/// </remarks>
internal sealed unsafe class SwapTable<T>(SwapTerms<T> source) where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int items = source.Model.Items, places = source.Model.Places;
    private readonly SwapTerms<T>.Term[] terms = source.Terms;
    private readonly Block<T> costs = Block<T>.Allocate(source.Model.Items, source.Model.Places);
    private readonly Block<T> changes = Block<T>.Allocate(source.Model.Places, source.Model.Places);

    /// <summary>Rows for a, b by place, b by item, each item's own cost, a fresh row of changes, and zeros.</summary>
    private readonly Block<T> vectors = Block<T>.Allocate(6, source.Model.Places);

    public int[] Assignment { get; } = new int[source.Model.Places];

    /// <summary>Entry (i, k) for an item i and k &gt; i. The rest of an item's padded row is infinite.</summary>
    public Block<T> Changes => changes.SliceRows(0, items);

    /// <summary>Changes smaller than this are rounding.</summary>
    public T Noise { get; private set; }

    public void Reset(int[] assignment, Team team)
    {
        assignment.CopyTo(Assignment, 0);
        if (source.Model.C is { } linear)
            linear.AsBlock().CopyTo(costs);
        else
            costs.Fill(T.Zero);
        foreach (var term in terms)
        {
            for (int item = 0; item < items; item++)
                term.Distances.Row(assignment[item]).CopyTo(changes.Row(item));
            DenseProduct.Multiply(
                term.Flows.Slice(0, items, 0, items), Changes, costs, team, Transposed.Neither, term.IsSymmetric ? T.One : -T.One,
                accumulate: true);
        }
        ReadOwnCosts();
        T largest = T.Zero;
        for (int item = 0; item < items; item++)
        {
            largest = T.Max(largest, T.Abs(TensorPrimitives.MaxMagnitude<T>(costs.Row(item))));
            changes.PaddedRow(item).Fill(T.PositiveInfinity);
            new Span<T>(FreshChanges(item, item + 1) + item + 1, places - item - 1).CopyTo(changes.Row(item)[(item + 1)..]);
        }
        Noise = T.CreateTruncating(32) * (T.BitIncrement(T.One) - T.One) * largest;
    }

    /// <summary>Swaps the item <paramref name="first"/> with a later item or unused position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Swap<TVector>(int first, int second) where TVector : struct, ISimd<TVector, T>
    {
        int[] assignment = Assignment;
        nint width = vectors.Stride, used = (places + TVector.Count - 1) & -TVector.Count;
        T* flow = vectors.RowPointer(0), byPlace = flow + width, byItem = byPlace + width;
        foreach (var term in terms)
        {
            T* flowsOut = term.Flows.RowPointer(first),
                flowsIn = second < items ? term.Flows.RowPointer(second) : vectors.RowPointer(5);
            T* from = term.Distances.RowPointer(assignment[first]), to = term.Distances.RowPointer(assignment[second]);
            for (nint index = 0; index < used; index += TVector.Count)
            {
                TVector.Store(TVector.Load(flowsOut[index]) - TVector.Load(flowsIn[index]), ref flow[index]);
                TVector.Store(TVector.Load(to[index]) - TVector.Load(from[index]), ref byPlace[index]);
            }
            for (int item = 0; item < assignment.Length; item++)
                byItem[item] = byPlace[assignment[item]];
            T* cost = costs.RowPointer(0), change = changes.RowPointer(0);
            for (nint item = 0, count = items; item < count; item++, cost += width, change += width)
            {
                TVector ownFlow = TVector.Create(flow[item]), ownDistance = TVector.Create(byItem[item]);
                if (flow[item] != T.Zero)
                {
                    for (nint place = 0; place < used; place += TVector.Count)
                        TVector.Store(
                            TVector.MultiplyAdd(ownFlow, TVector.Load(byPlace[place]), TVector.Load(cost[place])),
                            ref cost[place]);
                }
                for (nint other = (item + 1) & -TVector.Count; other < used; other += TVector.Count)
                {
                    TVector sum = TVector.MultiplyAdd(
                        ownFlow - TVector.Load(flow[other]), TVector.Load(byItem[other]) - ownDistance,
                        TVector.Load(change[other]));
                    TVector.Store(sum, ref change[other]);
                }
            }
        }
        (assignment[first], assignment[second]) = (assignment[second], assignment[first]);
        ReadOwnCosts();
        Refresh(first);
        Refresh(second);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadOwnCosts()
    {
        T* own = vectors.RowPointer(3), row = costs.RowPointer(0);
        nint width = costs.Stride;
        foreach (int place in Assignment.AsSpan(0, items))
        {
            *own++ = row[place];
            row += width;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refresh(int item)
    {
        T* fresh = FreshChanges(item, 0), entry = changes.RowPointer(0) + item;
        for (nint other = 0, end = Math.Min(item, items), width = changes.Stride; other < end; other++, entry += width)
            *entry = fresh[other];
        if (item < items)
            new Span<T>(fresh + item + 1, places - item - 1).CopyTo(new Span<T>(entry + 1, places - item - 1));
    }

    /// <summary>
    /// The change from swapping an item, or an unused position, with each other one from <paramref name="first"/> on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T* FreshChanges(int item, nint first)
    {
        T* own = vectors.RowPointer(3), fresh = vectors.RowPointer(4), zeros = vectors.RowPointer(5);
        T* row = item < items ? costs.RowPointer(item) : zeros, column = costs.RowPointer(0) + Assignment[item];
        T ownCost = own[item];
        nint width = costs.Stride, count = items;
        fixed (int* assignment = Assignment)
        {
            T* flows = item < items ? terms[0].Flows.RowPointer(item) : zeros,
                distances = terms[0].Distances.RowPointer(assignment[item]);
            for (nint other = first; other < count; other++)
            {
                T edge = flows[other] * distances[assignment[other]];
                fresh[other] = row[assignment[other]] - ownCost + (column[other * width] - own[other]) + (edge + edge);
            }
            for (nint other = Math.Max(first, count); other < places; other++)
                fresh[other] = row[assignment[other]] - ownCost;
            // The term of squares, if there is one, comes last, and has unit flows.
            if (items < places && item < items)
            {
                distances = terms[^1].Distances.RowPointer(assignment[item]);
                for (nint other = first; other < count; other++)
                    fresh[other] += distances[assignment[other]] + distances[assignment[other]];
            }
        }
        return fresh;
    }
}
