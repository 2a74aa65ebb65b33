using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Makes clusters of given quotas by cutting the rows in two, again and again. Unlike k-means++, this gives each region as many
/// clusters as its rows can fill, which no later step could put right over a long distance. A row's height is its position along
/// the direction of a cut.
/// </summary>
internal sealed class Bisection(ClusterPoints points, double[] quotas, RandomStream random, Work work)
{
    /// <summary>A cut's direction is turned this many times towards the line between its two sides' means.</summary>
    private const int Turns = 4;

    /// <summary>Each side of a cut gets at least one in this many of the clusters, which bounds the depth.</summary>
    private const int MostLopsided = 8;

    private readonly int[] rows = [.. Enumerable.Range(0, points.Rows)];
    private readonly double[] heights = new double[points.Rows];
    private readonly double[] direction = new double[points.Columns];

    /// <summary>How much of a quota each row fills. Without amounts, each fills 1.</summary>
    public double[]? Amounts { get; init; }

    /// <summary>
    /// Gives every cluster with a quota at least one row. Unequal quotas are laid out at random. Equal ones are laid out in
    /// order, so that a <see cref="Packing"/> which sends a row on to the next cluster keeps it nearby.
    /// </summary>
    public void Label(int[] labels)
    {
        int[] clusters = [.. Enumerable.Range(0, quotas.Length).Where(cluster => quotas[cluster] > 0)];
        if (quotas.Min() < quotas.Max())
            random.Shuffle<int>(clusters);
        Divide(0, points.Rows, clusters, labels);
    }

    /// <summary>Shares a run of <see cref="rows"/> among these clusters.</summary>
    private void Divide(int first, int count, ReadOnlySpan<int> clusters, int[] labels)
    {
        if (clusters.Length == 1)
        {
            foreach (int row in rows.AsSpan(first, count))
                labels[row] = clusters[0];
            return;
        }
        Array.Clear(direction);
        points.AddTo(direction, rows[first + random.Next(count)], 1);
        points.AddTo(direction, rows[first + random.Next(count)], -1);
        Cut cut = CutAcrossDirection(first, count, clusters);
        for (int turn = 0; turn < Turns && !work.ShouldStop; turn++)
        {
            PointBetweenSides(first, count, cut.LowRows);
            cut = CutAcrossDirection(first, count, clusters);
        }
        Divide(first, cut.LowRows, clusters[..cut.LowClusters], labels);
        Divide(first + cut.LowRows, count - cut.LowRows, clusters[cut.LowClusters..], labels);
    }

    private void PointBetweenSides(int first, int count, int lowRows)
    {
        Array.Clear(direction);
        for (int index = 0; index < count; index++)
            points.AddTo(direction, rows[first + index], index < lowRows ? -1.0 / lowRows : 1.0 / (count - lowRows));
    }

    /// <summary>Sorts a run of rows by height, and finds the cut between whole clusters that explains most of it.</summary>
    private Cut CutAcrossDirection(int first, int count, ReadOnlySpan<int> clusters)
    {
        for (int index = first; index < first + count; index++)
            heights[index] = points.Dot(rows[index], direction);
        Array.Sort(heights, rows, first, count);
        ReadOnlySpan<double> sorted = heights.AsSpan(first, count);
        double total = 0;
        double amount = 0;
        double quota = 0;
        for (int index = 0; index < count; index++)
        {
            total += sorted[index];
            amount += AmountAt(first + index);
        }
        foreach (int cluster in clusters)
            quota += quotas[cluster];

        Cut best = default;
        double mostExplained = -1;
        double lowTotal = 0;
        double lowAmount = 0;
        double lowQuota = 0;
        int lowRows = 0;
        for (int lowClusters = 1; lowClusters < clusters.Length; lowClusters++)
        {
            // Earlier cuts may have left this run a little over or under its quotas, which its clusters share in proportion.
            lowQuota += quotas[clusters[lowClusters - 1]];
            double wanted = lowQuota * amount / quota;
            int mostRows = count - (clusters.Length - lowClusters);
            while (lowRows < mostRows && (lowRows < lowClusters || lowAmount + AmountAt(first + lowRows) / 2 <= wanted))
            {
                lowTotal += sorted[lowRows];
                lowAmount += AmountAt(first + lowRows);
                lowRows++;
            }
            double highRows = count - lowRows;
            double gapBetweenMeans = (total - lowTotal) / highRows - lowTotal / lowRows;
            double explained = lowRows * highRows * Math.Pow(gapBetweenMeans, 2);
            bool isBalanced = Math.Min(lowClusters, clusters.Length - lowClusters) >= clusters.Length / MostLopsided;
            if (isBalanced && explained > mostExplained)
            {
                best = new Cut(lowClusters, lowRows);
                mostExplained = explained;
            }
        }
        return best;
    }

    private double AmountAt(int place) => Amounts?[rows[place]] ?? 1;

    /// <summary>How many clusters and rows lie on the low side of a cut.</summary>
    private readonly record struct Cut(int LowClusters, int LowRows);
}
