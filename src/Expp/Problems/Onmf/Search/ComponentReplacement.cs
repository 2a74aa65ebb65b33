using System.Numerics;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>
/// Drops one component, and opens another where the residual is large: a move that single rows cannot make. Several
/// <i>newcomers</i> grow side by side from random rows, sharing each product, and each is priced in place of each component.
/// </summary>
internal sealed class ComponentReplacement<T>(UnitRows rows, Directions<T> directions, Directions<T> newcomers)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// The component to drop is drawn about this far down the list of prices, and not much beyond its first quarter. The top
    /// succeeds most often, but always taking it would repeat a failure.
    /// </summary>
    private const double Reach = 3;

    private readonly (int Index, double Best, double Second)[] closest = new (int, double, double)[rows.Count];

    /// <summary>Running totals of the rows' residuals, to draw rows in proportion to them.</summary>
    private readonly double[] residuals = new double[rows.Count];

    private readonly int[] seeds = new int[newcomers.Count];

    /// <summary>What dropping each component would lose, once each newcomer is there.</summary>
    private readonly double[,] losses = new double[directions.Count, newcomers.Count];

    /// <summary>Overwrites one column of the directions' cosines with a newcomer's.</summary>
    public void Apply(Start start)
    {
        for (int row = 0; row < rows.Count; row++)
            closest[row] = directions.Closest(row);
        DrawSeeds(start.Random);
        newcomers.FromRows(seeds, start.Team);
        Grow(start.Team);
        var (dropped, newcomer) = Choose(start.Random);
        for (int row = 0; row < rows.Count; row++)
            directions.Cosines[row, dropped] = newcomers.Cosines[row, newcomer];
    }

    private void DrawSeeds(RandomStream random)
    {
        double total = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            total += rows.Energy(row) * Directions<T>.Miss(directions.Cosines[row, closest[row].Index]);
            residuals[row] = total;
        }
        foreach (ref int seed in seeds.AsSpan())
            seed = random.NextWeighted(residuals);
    }

    /// <summary>Makes a power step on the rows that each newcomer wins. A lone row would be priced far too low.</summary>
    private void Grow(Team team)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            T best = T.CreateTruncating(closest[row].Best);
            T energy = T.CreateTruncating(rows.Energy(row));
            foreach (ref T cosine in newcomers.Cosines.Row(row))
                cosine = cosine * cosine > best ? energy * cosine : T.Zero;
        }
        newcomers.FromMultiples(team);
    }

    /// <summary>Pairs each component with the newcomer that replaces it most cheaply, and draws a cheap pair.</summary>
    private (int Dropped, int Newcomer) Choose(RandomStream random)
    {
        Span<double> gains = stackalloc double[newcomers.Count];
        MeasureGainsAndLosses(gains);
        var prices = new double[directions.Count];
        var pairs = new (int Dropped, int Newcomer)[directions.Count];
        for (int column = 0; column < prices.Length; column++)
        {
            for (int index = 0; index < gains.Length; index++)
            {
                double price = losses[column, index] - gains[index];
                if (index == 0 || price < prices[column])
                {
                    prices[column] = price;
                    pairs[column] = (column, index);
                }
            }
        }
        Array.Sort(prices, pairs);
        double meanPlace = Math.Min(Reach, pairs.Length / 4.0);
        int place = (int)(meanPlace * random.NextExponential());
        return pairs[place % pairs.Length];
    }

    private void MeasureGainsAndLosses(Span<double> gains)
    {
        Array.Clear(losses);
        for (int row = 0; row < rows.Count; row++)
        {
            var (own, best, second) = closest[row];
            double energy = rows.Energy(row);
            ReadOnlySpan<T> cosines = newcomers.Cosines.Row(row);
            for (int index = 0; index < cosines.Length; index++)
            {
                double square = double.CreateTruncating(cosines[index] * cosines[index]);
                double kept = double.MaxNative(square, best);
                gains[index] += energy * (kept - best);
                losses[own, index] += energy * (kept - double.MaxNative(square, second));
            }
        }
    }
}
