using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// Judges each pair of a matching by its margins: how much the cost would rise if its node took another's place. A margin
/// counts against the noise at that node, as the odds exp(−margin / noise) that the other place is the right one.
/// </summary>
internal sealed class SwapMargins
{
    /// <summary>
    /// The noise at a node is at least this share of its mismatch. Like the next three numbers, it is set so that nine in ten of
    /// the pairs with a confidence of 0.9 are right, on networks and point sets whose true pairs are known.
    /// </summary>
    private const double SparseNoiseShare = 0.5;

    /// <summary>In a dense graph a node's errors tend to go together, as when a point moves, so they weigh more.</summary>
    private const double DenseNoiseShare = 1;

    /// <summary>A poor fit may be mere chance, so the share is also at least this many times the unexplained share.</summary>
    private const double NoiseOfPoorFit = 5;

    /// <summary>A node may fit by luck, so this share of its mismatch is taken from the mean over all nodes.</summary>
    private const double PooledShare = 0.25;

    /// <summary>Odds of exp(−this) or less are too small to matter.</summary>
    private const double DecisiveMargin = 20;

    /// <summary>At most this many swaps that change nothing are noted.</summary>
    private const int MostTiedSwaps = 8;

    private readonly MatchingTask task;
    private readonly AssignmentAnswer best;
    private readonly SwapTable<double> table;
    private readonly List<(int First, int Second)> tiedSwaps = [];

    /// <summary>The noise at each item, in the table's units.</summary>
    private readonly double[] noise;
    private readonly double[] odds;

    /// <summary>A change of 1 in the table is this much of the cost.</summary>
    private readonly double unit;

    private SwapMargins(MatchingTask task, AssignmentAnswer best, MatchingFit fit, Work work)
    {
        this.task = task;
        this.best = best;
        var model = new AssignmentModel(task);
        if (model.IsTooWideForDouble)
        {
            this.task = task.Softened();
            model = new AssignmentModel(this.task);
            fit = new MatchingFit(this.task.Pair, task.Partners(best.Places));
        }
        unit = model.A.Scale * model.B.Scale;
        table = new SwapTable<double>(new SwapTerms<double>(model));
        table.Reset(best.Places, work);

        var (residuals, unexplained) = fit.Residuals();
        double share = Math.Max(model.IsSparse ? SparseNoiseShare : DenseNoiseShare, NoiseOfPoorFit * unexplained);
        double pooled = PooledShare * residuals.Average();
        noise = [.. task.RealNodes.Select(node => share * ((1 - PooledShare) * residuals[node] + pooled) / unit)];
        odds = new double[noise.Length];
        for (int item = 0; item < odds.Length; item++)
            WeighSwaps(item);
    }

    /// <summary>The assignments that are one swap away, and cost the same as far as rounding lets the table tell.</summary>
    public IEnumerable<int[]> Ties => tiedSwaps.Select(swap =>
    {
        int[] places = [.. best.Places];
        (places[swap.First], places[swap.Second]) = (places[swap.Second], places[swap.First]);
        return places;
    });

    /// <summary>Returns null if the time runs out first.</summary>
    public static SwapMargins? Find(MatchingTask task, AssignmentAnswer best, MatchingFit fit, Work work)
    {
        SwapMargins? margins = work.ShouldStop ? null : new SwapMargins(task, best, fit, work);
        return work.ShouldStop ? null : margins;
    }

    /// <summary>The confidence in each free node's partner. Rival answers raise doubts that no single swap shows.</summary>
    public double[] Confidence(IEnumerable<AssignmentAnswer> rivals)
    {
        double[] worstOdds = [.. odds];
        double bestCost = task.Cost(best.Places);
        foreach (AssignmentAnswer rival in rivals)
        {
            double margin = (task.Cost(rival.Places) - bestCost) / unit;
            for (int item = 0; item < odds.Length; item++)
            {
                if (rival.Places[item] != best.Places[item])
                    worstOdds[item] = Math.Max(worstOdds[item], Odds(margin, item));
            }
        }
        var confidence = new double[task.Pair.Small.Rows];
        foreach (var (node, against) in task.RealNodes.Zip(worstOdds))
            confidence[node] = 1 / (1 + against);
        return confidence;
    }

    /// <summary>Adds the odds of an item's swaps with each later item or position to both of them.</summary>
    private void WeighSwaps(int item)
    {
        ReadOnlySpan<double> margins = table.Changes.Row(item);
        for (int other = item + 1; other < margins.Length; other++)
        {
            odds[item] += Odds(margins[other], item);
            if (other < odds.Length)
                odds[other] += Odds(margins[other], other);
            if (Math.Abs(margins[other]) <= table.Noise && tiedSwaps.Count < MostTiedSwaps)
                tiedSwaps.Add((item, other));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Odds(double margin, int item)
    {
        if (Math.Abs(margin) <= table.Noise)
            return 1;
        return margin >= DecisiveMargin * noise[item] ? 0 : Math.Exp(Math.Min(-margin / noise[item], DecisiveMargin));
    }
}
