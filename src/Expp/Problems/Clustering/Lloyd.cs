using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// Lloyd's algorithm under exact transport, with its working memory. On many rows, a pass over all of them only picks those
/// near a border or across it, and several steps are made on these, since the others would not move.
/// </summary>
internal sealed class Lloyd
{
    /// <summary>One row in this many counts as near a border. Fewer make cheaper steps, but run out of moves sooner.</summary>
    private const int BorderShare = 8, FewestBorderRows = 400, MarginSample = 1024;

    /// <summary>Steps along the borders after each full pass.</summary>
    private const int BorderSteps = 16;

    private readonly Transport<double> transport;
    private readonly Block<double> sums;
    private readonly int[] previous, borderRows, borderLabels;
    private readonly SizeLimits borderLimits;
    private readonly float[] margins, sampledMargins = new float[MarginSample];
    private Points? border;

    public Lloyd(Points points, int clusters)
    {
        int rows = points.Rows;
        int borderCount = rows / BorderShare >= Math.Max(FewestBorderRows, 8 * clusters) ? rows / BorderShare : 0;
        (Points, transport, Costs) = (points, new(rows, clusters), new DenseMatrix(rows, clusters).AsBlock());
        (Centers, sums) = (new DenseMatrix(clusters, points.Columns).AsBlock(), Block<double>.Allocate(clusters, points.Columns));
        (Labels, previous, Sizes, Prices) = (new int[rows], new int[rows], new int[clusters], new double[clusters]);
        (borderRows, borderLabels, margins) = (new int[borderCount], new int[borderCount], new float[borderCount > 0 ? rows : 0]);
        borderLimits = SizeLimits.Uniform(clusters, 0, 0);
    }

    /// <summary>May be replaced by others of the same shape.</summary>
    public Points Points { get; set; }

    public Block<double> Centers { get; }

    /// <summary>As <see cref="Points.Measure"/> gives them.</summary>
    public Block<double> Costs { get; }

    public double[] Prices { get; }

    public int[] Labels { get; }

    public int[] Sizes { get; }

    public int Clusters => Sizes.Length;

    public static double Bytes(double rows, double columns, double clusters) =>
        8 * rows * (clusters + columns / BorderShare + 6) + 12 * clusters * clusters + 32 * clusters * columns;

    /// <summary>The centres and then the prices: all that is needed to come back to an answer, on these rows or others.</summary>
    public double[] Save() => [.. Enumerable.Range(0, Clusters).SelectMany(cluster => Centers.Row(cluster).ToArray()), .. Prices];

    /// <summary>Also forgets the labels, so that nothing carries over from earlier work.</summary>
    public void Load(double[] saved)
    {
        new Block<double>(saved, Clusters, Points.Columns).CopyTo(Centers);
        saved.AsSpan(^Clusters).CopyTo(Prices);
        for (int row = 0; row < Labels.Length; row++)
            Labels[row] = row % Clusters;
    }

    public void Measure(Team team) => Points.Measure(Centers, Costs, team);

    /// <summary>Sets the labels to the best for the centres.</summary>
    public void Assign(SizeLimits limits, Start start) => Assign(Points, Labels, limits, start);

    /// <summary>Sets the sizes and the centres from the labels.</summary>
    public void Recount(Team team)
    {
        team.IfWorth((double)Points.Rows * Points.Columns).For(Clusters, this, static (lloyd, cluster) =>
        {
            Span<double> sum = lloyd.sums.Row(cluster);
            sum.Clear();
            int size = 0;
            for (int row = -1; (row = Array.IndexOf(lloyd.Labels, cluster, row + 1)) >= 0; size++)
                lloyd.Points.AddTo(sum, row, 1);
            lloyd.Sizes[cluster] = size;
        });
        MoveCenters();
    }

    /// <summary>Puts one row in another cluster. The centres follow at <see cref="MoveCenters"/>.</summary>
    public void Move(int row, int to)
    {
        Transfer(Points, row, Labels[row], to);
        Labels[row] = to;
    }

    /// <summary>Makes each centre its cluster's mean, and returns what that takes off the sum of squares.</summary>
    public double MoveCenters()
    {
        double gain = 0;
        for (int cluster = 0; cluster < Clusters; cluster++)
        {
            Span<double> center = Centers.Row(cluster), sum = sums.Row(cluster);
            for (int column = 0, size = Sizes[cluster]; column < center.Length && size > 0; column++)
            {
                double mean = sum[column] / size, shift = mean - center[column];
                (center[column], gain) = (mean, gain + size * shift * shift);
            }
        }
        return gain;
    }

    /// <summary>The sum of squares less Σ‖yᵢ‖², which is enough to compare answers on the same rows.</summary>
    public double RelativeCost() =>
        -Enumerable.Range(0, Clusters)
            .Sum(cluster => Sizes[cluster] * TensorPrimitives.SumOfSquares<double>(Centers.Row(cluster)));

    /// <summary>
    /// From labels that meet the limits and their means, steps until one gains no more than <paramref name="negligible"/>.
    /// Returns a lower bound on the whole gain.
    /// </summary>
    public double Descend(SizeLimits limits, int mostSteps, double negligible, Start start)
    {
        double total = 0, gain = double.PositiveInfinity;
        for (int step = 0; step < mostSteps && gain > negligible && !start.ShouldStop; step++)
        {
            total += gain = borderRows.Length > 0
                ? DescendAlongBorders(limits, negligible / BorderSteps, start)
                : Step(Points, Labels, limits, start);
        }
        return total;
    }

    /// <summary>
    /// Reassigns the first rows of <paramref name="points"/>, which have these labels. Returns what the centres then gain.
    /// </summary>
    private double Step(Points points, Memory<int> labels, SizeLimits limits, Start start)
    {
        labels.CopyTo(previous);
        Assign(points, labels, limits, start);
        Span<int> now = labels.Span;
        if (transport.WasHurried)
            previous.AsSpan(0, now.Length).CopyTo(now);
        for (int row = 0; row < now.Length; row++)
        {
            if (now[row] != previous[row])
                Transfer(points, row, previous[row], now[row]);
        }
        return MoveCenters();
    }

    private void Assign(Points points, Memory<int> labels, SizeLimits limits, Start start)
    {
        Block<double> costs = Costs.SliceRows(0, labels.Length);
        points.Measure(Centers, costs, start.Team);
        transport.Team = start.Team;
        transport.Minimize(costs, limits.Minimum, limits.Maximum, Prices, labels, start.Hurry);
    }

    private void Transfer(Points points, int row, int from, int to)
    {
        points.AddTo(sums.Row(from), row, -1);
        points.AddTo(sums.Row(to), row, 1);
        Sizes[from]--;
        Sizes[to]++;
    }

    private double DescendAlongBorders(SizeLimits limits, double negligible, Start start)
    {
        Measure(start.Team);
        int count = FindBorderRows(start.Team);
        var (borderMinimum, borderMaximum) = borderLimits;
        border = Points.Take(borderRows.AsMemory(0, border is null ? borderRows.Length : count), start.Team, border);
        TensorPrimitives.Subtract<int>(limits.Minimum, Sizes, borderMinimum);
        TensorPrimitives.Subtract<int>(limits.Maximum, Sizes, borderMaximum);
        for (int index = 0; index < count; index++)
        {
            int label = borderLabels[index] = Labels[borderRows[index]];
            borderMinimum[label]++;
            borderMaximum[label]++;
        }
        TensorPrimitives.Max(borderMinimum, 0, borderMinimum);
        double total = 0, gain = double.PositiveInfinity;
        for (int step = 0; step < BorderSteps && gain > negligible && !start.ShouldStop; step++)
            total += gain = Step(border, borderLabels.AsMemory(0, count), borderLimits, start);
        for (int index = 0; index < count; index++)
            Labels[borderRows[index]] = borderLabels[index];
        return total;
    }

    /// <summary>The cheapest other cluster for a row at the current costs and prices, and how much dearer it is.</summary>
    public (int Cluster, double Margin) RunnerUp(int row, int excluded = -1)
    {
        ReadOnlySpan<double> costs = Costs.Row(row), prices = Prices;
        var (own, best, least) = (Labels[row], -1, double.PositiveInfinity);
        for (int cluster = 0; cluster < costs.Length; cluster++)
        {
            if (costs[cluster] + prices[cluster] < least && cluster != own && cluster != excluded)
                (best, least) = (cluster, costs[cluster] + prices[cluster]);
        }
        return (best, least - costs[own] - prices[own]);
    }

    private int FindBorderRows(Team team)
    {
        team.ForRanges(Points.Rows, Points.RowsPerTask, this, static (lloyd, first, end) =>
        {
            for (int row = first; row < end; row++)
                lloyd.margins[row] = (float)lloyd.RunnerUp(row).Margin;
        });
        for (int index = 0; index < MarginSample; index++)
            sampledMargins[index] = margins[RandomStream.Mix((ulong)index) % (ulong)margins.Length];
        Array.Sort(sampledMargins);
        // Aim below the room that there is, since the sample's quantile is rough.
        float widest = sampledMargins[MarginSample / BorderShare * 4 / 5];
        int count = 0;
        // Rows that tie at the limit may be too many to fit, so they come last.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int row = 0; row < margins.Length && count < borderRows.Length; row++)
            {
                if (pass == 0 ? margins[row] < widest : margins[row] == widest)
                    borderRows[count++] = row;
            }
        }
        return count;
    }
}
