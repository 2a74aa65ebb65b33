using System.Numerics.Tensors;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// Peels each node's forward neighbourhood down to k nodes. Every clique lies within one of them, so this finds the small tight
/// groups that a larger, looser core hides from every global method.
/// </summary>
internal sealed class Neighbourhoods(Core core, int size)
{
    /// <summary>Each set that is kept becomes a start.</summary>
    private const int Kept = 4;

    /// <summary>
    /// The densest nodes come first, and the rest are left out after this many steps: about a tenth of a second.
    /// </summary>
    private const long MostWork = 60_000_000;

    /// <summary>A neighbourhood is held as a square table, so a larger one is cut short.</summary>
    private const int Largest = 1024;

    private readonly int[] places = new int[core.Count];
    private readonly double[] degrees = new double[Largest];
    private double[] table = [];
    private long work;

    /// <summary>The heaviest sets of k nodes or fewer, best first. Stops early at a set that weighs the target.</summary>
    public List<int[]> Best(double target, Budget budget)
    {
        List<(double Weight, int[] Ranks)> best = [];
        for (int rank = 0; rank < core.Count && work < MostWork; rank++)
        {
            int forward = Math.Min(core.Starts[rank + 1] - core.Starts[rank], Largest - 1), chosen = Math.Min(forward + 1, size);
            double toBeat = best.Count < Kept ? 0 : best[^1].Weight;
            if (2 * chosen < size || chosen * (chosen - 1) / 2 <= toBeat)
                continue;
            var found = Peel([rank, .. core.Targets.AsSpan(core.Starts[rank], forward)], toBeat);
            if (found.Weight > toBeat
                && !best.Exists(other => other.Weight == found.Weight && !other.Ranks.Except(found.Ranks).Any()))
                best = [.. best.Append(found).OrderByDescending(set => set.Weight).Take(Kept)];
            if (found.Weight >= target || budget.IsSpent)
                break;
        }
        return [.. best.Select(set => core.NodesAt(set.Ranks))];
    }

    private (double Weight, int[] Ranks) Peel(int[] ranks, double toBeat)
    {
        int count = ranks.Length;
        Span<double> left = degrees.AsSpan(0, count);
        double weight = Tabulate(ranks, left);
        for (int remaining = count; remaining > size && weight > toBeat; remaining--)
        {
            int lightest = left.IndexOf(TensorPrimitives.Min<double>(left));
            (weight, left[lightest], ranks[lightest]) = (weight - left[lightest], double.PositiveInfinity, -1);
            TensorPrimitives.Subtract(left, table.AsSpan(lightest * count, count), left);
        }
        return (weight, weight > toBeat ? Array.FindAll(ranks, rank => rank >= 0) : []);
    }

    /// <summary>Fills the table and the degrees, and returns the total weight.</summary>
    private double Tabulate(int[] ranks, Span<double> sums)
    {
        int count = ranks.Length;
        if (table.Length < count * count)
            table = new double[Math.Min(2 * count * count, Largest * Largest)];
        Array.Clear(table, 0, count * count);
        for (int row = 0; row < count; row++)
            places[ranks[row]] = row + 1;
        for (int row = 0; row < count; row++)
        {
            int first = core.Starts[ranks[row]], end = core.Starts[ranks[row] + 1];
            for (int edge = first; edge < end; edge++)
                if (places[core.Targets[edge]] - 1 is var column and >= 0)
                    table[row * count + column] = table[column * count + row] = core.WeightAt(edge);
            work += end - first + count;
        }
        for (int row = 0; row < count; row++)
            (places[ranks[row]], sums[row]) = (0, TensorPrimitives.Sum<double>(table.AsSpan(row * count, count)));
        return TensorPrimitives.Sum<double>(sums) / 2;
    }
}
