using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// Swaps of two rows, and moves of one where the limits allow. They count what the centres gain by following, which Lloyd's
/// algorithm does not see, and which matters in small clusters.
/// </summary>
internal sealed class PointSwaps(Lloyd lloyd)
{
    /// <summary>How many rows on each side of a border are paired off, and how many rounds are made. More find little.</summary>
    private const int Shortlist = 8, MostRounds = 50;

    private readonly List<(int Low, int High, bool Rising, double Margin, int Row)> offers = [];
    private readonly List<(double Change, int Row, int To, int Partner)> moves = [];
    private readonly bool[] touched = new bool[lloyd.Clusters];

    /// <summary>
    /// Improves labels whose centres are their means, until a round gains no more than <paramref name="negligible"/>.
    /// </summary>
    public void Descend(SizeLimits limits, double negligible, Start start)
    {
        for (int round = 0; round < MostRounds && !start.ShouldStop; round++)
        {
            lloyd.Measure(start.Team);
            FindMoves(limits, negligible / lloyd.Clusters);
            double gain = ApplyDisjoint();
            if (gain + lloyd.Descend(limits, 1, negligible, start) <= negligible)
                return;
        }
    }

    private void FindMoves(SizeLimits limits, double negligible)
    {
        offers.Clear();
        moves.Clear();
        for (int row = 0; row < lloyd.Labels.Length; row++)
        {
            var (second, margin) = lloyd.RunnerUp(row);
            double norm = lloyd.Points.SquaredNorm(row);
            bool near = Consider(row, norm, second, margin, limits, negligible);
            if (near && lloyd.RunnerUp(row, second) is ( >= 0 and var third, var wider))
                Consider(row, norm, third, wider, limits, negligible);
        }
        offers.Sort();
        for (int first = 0, end; first < offers.Count; first = end)
        {
            int middle = first;
            var pair = (offers[first].Low, offers[first].High);
            for (end = first; end < offers.Count && (offers[end].Low, offers[end].High) == pair; end++)
                middle += offers[end].Rising ? 0 : 1;
            double weight = 1.0 / lloyd.Sizes[pair.Low] + 1.0 / lloyd.Sizes[pair.High];
            for (int down = first; down < Math.Min(middle, first + Shortlist); down++)
            {
                for (int up = middle; up < Math.Min(end, middle + Shortlist); up++)
                {
                    // The prices in the two margins cancel.
                    var (one, other) = (offers[down], offers[up]);
                    double change = one.Margin + other.Margin - weight * lloyd.Points.SquaredDistance(one.Row, other.Row);
                    if (change < -negligible)
                        moves.Add((change, one.Row, one.Low, other.Row));
                }
            }
        }
    }

    /// <summary>
    /// Notes the row's move if it gains, and offers it for a swap if it is near enough to the border. Says whether it is.
    /// </summary>
    private bool Consider(int row, double norm, int to, double margin, SizeLimits limits, double negligible)
    {
        int from = lloyd.Labels[row];
        double leaving = lloyd.Sizes[from], joining = lloyd.Sizes[to];
        double here = lloyd.Costs[row, from] + norm, there = lloyd.Costs[row, to] + norm;
        if (joining == 0)
            return false;
        if (leaving > Math.Max(limits.Minimum[from], 1) && joining < limits.Maximum[to]
            && joining / (joining + 1) * there - leaving / (leaving - 1) * here is var change && change < -negligible)
        {
            moves.Add((change, row, to, -1));
        }
        // A partner lies about as far from the two centres as this row does.
        bool near = margin < 2 * (1 / leaving + 1 / joining) * (here + there);
        if (near)
            offers.Add((Math.Min(from, to), Math.Max(from, to), from < to, margin, row));
        return near;
    }

    /// <summary>Changes to different clusters do not affect each other's gains.</summary>
    private double ApplyDisjoint()
    {
        double gain = 0;
        moves.Sort();
        Array.Clear(touched);
        foreach (var (change, row, to, partner) in moves)
        {
            int from = lloyd.Labels[row];
            if (touched[from] || touched[to])
                continue;
            touched[from] = touched[to] = true;
            gain -= change;
            lloyd.Move(row, to);
            if (partner >= 0)
                lloyd.Move(partner, from);
        }
        lloyd.MoveCenters();
        return gain;
    }
}
