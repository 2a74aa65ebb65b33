using System.Numerics.Tensors;

namespace Expp.Numerics;

/// <summary>Sets costs[t, i] to what row i costs when row candidates[t] stands for it. The block is candidates by rows.</summary>
internal delegate void SeedCosts(ReadOnlySpan<int> candidates, Block<float> costs);

/// <summary>
/// Chooses rows that stand well for the rest, by greedy k-means++ under any cost. For each seed it draws a few rows in proportion
/// to what they still cost, and keeps the one that lowers the total most.
/// </summary>
internal static class GreedySeeding
{
    /// <summary>
    /// Costs are summed this many at a time, since a long sum in single precision would hide their differences.
    /// </summary>
    private const int TermsPerSum = 1024;

    /// <summary>Returns the rows chosen. A row repeats only if nothing has a cost left, or the work was stopped.</summary>
    /// <param name="rows">How many rows there are.</param>
    /// <param name="count">How many seeds to choose.</param>
    /// <param name="measure">Gives the costs. Any below zero, as rounding leaves them, count as zero.</param>
    /// <param name="random">The source of the draws.</param>
    /// <param name="unseeded">Each row's cost before there is any seed. Without it, the first seed is drawn uniformly.</param>
    /// <param name="work">Once it should stop, the remaining seeds are drawn uniformly.</param>
    public static int[] Choose(
        int rows, int count, SeedCosts measure, RandomStream random, ReadOnlySpan<float> unseeded = default,
        Work work = default)
    {
        var seeds = new int[count];
        var candidates = new int[2 + (int)Math.Log(count)];
        var remaining = new float[rows];
        var costs = Block<float>.Allocate(candidates.Length, rows);
        var cumulative = new double[rows];
        Array.Fill(remaining, float.PositiveInfinity);
        unseeded.CopyTo(remaining);
        for (int seed = 0; seed < count; seed++)
        {
            candidates[0] = random.Next(rows);
            seeds[seed] = candidates[0];
            if (work.ShouldStop)
                continue;
            bool hasCosts = seed > 0 || !unseeded.IsEmpty;
            int drawn = hasCosts ? candidates.Length : 1;
            if (hasCosts)
                Draw(remaining, cumulative, candidates, random);
            measure(candidates.AsSpan(0, drawn), costs.SliceRows(0, drawn));
            int best = Cheapest(costs.SliceRows(0, drawn), remaining);
            seeds[seed] = candidates[best];
            costs.Row(best).CopyTo(remaining);
        }
        return seeds;
    }

    /// <summary>Draws rows in proportion to their weights, or uniformly if none has any.</summary>
    private static void Draw(float[] weights, double[] cumulative, int[] drawn, RandomStream random)
    {
        double total = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            total += weights[row] > 0 ? weights[row] : 0;
            cumulative[row] = total;
        }
        foreach (ref int row in drawn.AsSpan())
            row = random.NextWeighted(cumulative);
    }

    /// <summary>Turns each candidate's costs into what would remain with it as a seed, and returns the best candidate.</summary>
    private static int Cheapest(Block<float> costs, float[] remaining)
    {
        int best = 0;
        double least = double.PositiveInfinity;
        for (int candidate = 0; candidate < costs.Rows; candidate++)
        {
            Span<float> left = costs.Row(candidate);
            TensorPrimitives.Min(left, remaining, left);
            TensorPrimitives.Max(left, 0, left);
            double total = 0;
            for (int first = 0; first < left.Length; first += TermsPerSum)
                total += TensorPrimitives.Sum<float>(left.Slice(first, Math.Min(TermsPerSum, left.Length - first)));
            if (total < least)
            {
                best = candidate;
                least = total;
            }
        }
        return best;
    }
}
