using Expp.Numerics;

namespace Expp.Sets;

/// <summary>
/// The moves of a 0/1 matrix with fixed column sums: two rows exchange their columns. A row of zeros has a column too.
/// </summary>
internal static class Exchanges
{
    /// <summary>For each pair of columns, only this many of the most promising rows on either side are paired up.</summary>
    private const int Shortlist = 8;

    public static void List(ReadOnlySpan<double> member, int rows, MoveList moves)
    {
        int columns = member.Length / rows, placed = 0;
        using Rented<int> order = new(rows), starts = new(columns + 2);
        using var taken = new Rented<bool>(rows);
        for (int column = 0; column <= columns; starts.Span[++column] = placed)
        {
            for (int row = 0; row < rows; row++)
            {
                if (column < columns ? member[column * rows + row] == 1 : !taken.Span[row])
                    (order.Span[placed++], taken.Span[row]) = (row, true);
            }
        }
        for (int first = 0; first < columns; first++)
        {
            for (int second = first + 1; second <= columns; second++)
            {
                int here = first * rows, there = second < columns ? second * rows : -1;
                Span<int> leaving = Promising(order.Span[starts.Span[first]..starts.Span[first + 1]], here, there, moves);
                Span<int> arriving = Promising(order.Span[starts.Span[second]..starts.Span[second + 1]], there, here, moves);
                foreach (int one in leaving)
                {
                    foreach (int other in arriving)
                    {
                        ReadOnlySpan<Change> changes =
                            [new(here + one, 0), new(here + other, 1), new(there + other, 0), new(there + one, 1)];
                        moves.Add(there < 0 ? changes[..2] : changes);
                    }
                }
            }
        }
    }

    /// <summary>
    /// Brings to the front the rows that gain most by moving. Columns are given by their first index, or −1 for none.
    /// </summary>
    private static Span<int> Promising(Span<int> rows, int from, int to, MoveList moves)
    {
        if (rows.Length <= Shortlist)
            return rows;
        Span<double> costs = stackalloc double[Shortlist];
        costs.Fill(double.PositiveInfinity);
        for (int index = 0; index < rows.Length; index++)
        {
            int row = rows[index], place = Math.Min(index, Shortlist - 1);
            double cost = (from < 0 ? 0 : moves.Estimate(new(from + row, 0))) + (to < 0 ? 0 : moves.Estimate(new(to + row, 1)));
            if (cost >= costs[place])
                continue;
            rows[index] = rows[place];
            for (; place > 0 && cost < costs[place - 1]; place--)
                (rows[place], costs[place]) = (rows[place - 1], costs[place - 1]);
            (rows[place], costs[place]) = (row, cost);
        }
        return rows[..Shortlist];
    }
}
