using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>Local search on an assignment.</summary>
internal interface ISwapSearch
{
    /// <summary>Returns the best assignment met before <paramref name="patience"/> swaps in a row set no record.</summary>
    int[] Improve(int[] assignment, int patience, Start start);
}

/// <summary>
/// Always makes the best allowed swap, uphill if need be. A swap is barred while it would return both items to places that
/// they left recently, unless it sets a record. Swaps that change nothing are never made, since plateaus would absorb the search.
/// </summary>
internal sealed class TabuSearch<T>(SwapTerms<T> terms) : ISwapSearch where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SwapTable<T> table = new(terms);
    private readonly Block<int> barredUntil = Block<int>.Allocate(terms.Model.Items, terms.Model.Places);

    public int[] Improve(int[] assignment, int patience, Start start)
    {
        int[] best = [.. assignment];
        if (start.ShouldStop)
            return best;
        table.Reset(assignment, start.Team);
        barredUntil.Fill(0);
        var walk = new Walk(table, barredUntil, best, patience, start);
        Simd.Run<T, Walk>(ref walk);
        return best;
    }

    private readonly struct Walk(SwapTable<T> table, Block<int> barredUntil, int[] best, int patience, Start start) : IKernel<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>() where TVector : struct, ISimd<TVector, T>
        {
            int[] assignment = table.Assignment;
            int items = barredUntil.Rows, clockPeriod = 1 + 100_000 / (items * assignment.Length);
            // Drift in the running cost could pass for records without end, so the moves are bounded too.
            long mostMoves = 10L * patience + 50L * assignment.Length;
            T excess = T.Zero;
            for (int move = 1, lastRecord = 0; move <= Math.Min(mostMoves, lastRecord + 1L + patience); move++)
            {
                T record = -excess - table.Noise;
                var (first, second, change) = BestAllowed<TVector>(move, record);
                if (first < 0
                    || (move > lastRecord + patience && change >= record)
                    || (move % clockPeriod == 0 && start.ShouldStop))
                    return;
                barredUntil[first, assignment[first]] = move + 2 + start.Random.Next(items);
                if (second < items)
                    barredUntil[second, assignment[second]] = move + 2 + start.Random.Next(items);
                table.Swap<TVector>(first, second);
                excess += change;
                if (change < record)
                {
                    (excess, lastRecord) = (T.Zero, move);
                    assignment.CopyTo(best, 0);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private unsafe (int First, int Second, T Change) BestAllowed<TVector>(int move, T record)
            where TVector : struct, ISimd<TVector, T>
        {
            (int First, int Second, T Change) found = (-1, -1, T.PositiveInfinity);
            int[] assignment = table.Assignment;
            Block<T> changes = table.Changes;
            int items = changes.Rows, places = changes.Columns, width = changes.Stride;
            T noise = table.Noise, threshold = T.PositiveInfinity;
            TVector limit = TVector.Create(threshold), floor = TVector.Create(noise);
            T* row = changes.RowPointer(0);
            for (int item = 0; item < items; item++, row += width)
            {
                for (int first = (item + 1) & -TVector.Count; first < places; first += TVector.Count)
                {
                    TVector values = TVector.Load(row[first]);
                    ulong better =
                        TVector.Bits(TVector.LessThan(values, limit))
                        & TVector.Bits(TVector.LessThan(floor, TVector.Abs(values)));
                    for (; better != 0; better &= better - 1)
                    {
                        int other = first + BitOperations.TrailingZeroCount(better);
                        T change = row[other];
                        if (change >= threshold || (change >= record && barredUntil[item, assignment[other]] > move
                            && (other >= items || barredUntil[other, assignment[item]] > move)))
                        {
                            continue;
                        }
                        // A later swap must win by more than rounding, so that the data's scale cannot break ties.
                        found = (item, other, change);
                        limit = TVector.Create(threshold = change - noise);
                    }
                }
            }
            return found;
        }
    }
}
