using System.Numerics;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>
/// The long move that single rows cannot make: drop one component, and open another where the residual is large. Newcomers
/// grow side by side from random rows, sharing each product, and every pair of a newcomer and a component is then priced.
/// </summary>
internal sealed class Replacement<T>(UnitRows rows, Directions<T> directions, Directions<T> newcomers)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// The component to drop is drawn about this far down the list of prices, and not much beyond its first quarter. The top
    /// succeeds most often, but always taking it would repeat a failure.
    /// </summary>
    private const double Reach = 3;

    private readonly (int Index, double Best, double Second)[] closest = new (int, double, double)[rows.Count];
    private readonly double[] residuals = new double[rows.Count];
    private readonly int[] seeds = new int[newcomers.Count];
    private readonly double[,] losses = new double[directions.Count, newcomers.Count];

    /// <summary>Overwrites one column of the directions' cosines with a newcomer's.</summary>
    public void Apply(Start start)
    {
        double total = 0;
        for (int row = 0; row < rows.Count; row++)
            residuals[row] = total += rows.Energy(row) * Math.Max(1 - (closest[row] = directions.Closest(row)).Best, 0);
        foreach (ref int seed in seeds.AsSpan())
        {
            int place = Array.BinarySearch(residuals, total * start.Random.NextDouble());
            seed = Math.Min(place < 0 ? ~place : place, rows.Count - 1);
        }
        newcomers.FromRows(seeds, start.Team);
        Grow(start.Team);
        var (dropped, newcomer) = Choose(start.Random);
        for (int row = 0; row < rows.Count; row++)
            directions.Cosines[row, dropped] = newcomers.Cosines[row, newcomer];
    }

    /// <summary>One power step on the rows that each newcomer wins. A lone row would be priced far too low.</summary>
    private void Grow(Team team)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            T best = T.CreateTruncating(closest[row].Best), energy = T.CreateTruncating(rows.Energy(row));
            foreach (ref T cosine in newcomers.Cosines.Row(row))
                cosine = cosine * cosine > best ? energy * cosine : T.Zero;
        }
        newcomers.FromMultiples(team);
    }

    private (int Dropped, int Newcomer) Choose(RandomStream random)
    {
        Span<double> gains = stackalloc double[newcomers.Count];
        Array.Clear(losses);
        for (int row = 0; row < rows.Count; row++)
        {
            var ((own, best, second), energy) = (closest[row], rows.Energy(row));
            ReadOnlySpan<T> cosines = newcomers.Cosines.Row(row);
            for (int index = 0; index < cosines.Length; index++)
            {
                double square = double.CreateTruncating(cosines[index] * cosines[index]), kept = double.MaxNative(square, best);
                gains[index] += energy * (kept - best);
                losses[own, index] += energy * (kept - double.MaxNative(square, second));
            }
        }
        var (prices, pairs) = (new double[directions.Count], new (int, int)[directions.Count]);
        for (int column = 0; column < prices.Length; column++)
        {
            for (int index = 0; index < gains.Length; index++)
            {
                if (index == 0 || losses[column, index] - gains[index] < prices[column])
                    (prices[column], pairs[column]) = (losses[column, index] - gains[index], (column, index));
            }
        }
        Array.Sort(prices, pairs);
        return pairs[(int)(-Math.Min(Reach, pairs.Length / 4.0) * Math.Log(1 - random.NextDouble())) % pairs.Length];
    }
}
