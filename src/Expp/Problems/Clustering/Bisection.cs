using System.Numerics.Tensors;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// Labels of given sizes, from cutting the rows in two again and again. Unlike k-means++, this gives each region as many
/// clusters as its rows can fill, which no later step could put right over a long distance.
/// </summary>
internal sealed class Bisection(Points points, int[] sizes, int[] labels, Start start)
{
    /// <summary>A cut's direction is turned this many times towards the line between its two sides' means.</summary>
    private const int Turns = 4;

    private readonly int[] rows = [.. Enumerable.Range(0, points.Rows)];
    private readonly double[] heights = new double[points.Rows], direction = new double[points.Columns];

    public void Run() => Cut(0, points.Rows, [.. start.Random.Permutation(sizes.Length).Where(cluster => sizes[cluster] > 0)]);

    private void Cut(int first, int count, ReadOnlySpan<int> clusters)
    {
        if (clusters.Length == 1)
        {
            foreach (int row in rows.AsSpan(first, count))
                labels[row] = clusters[0];
            return;
        }
        Array.Clear(direction);
        points.AddTo(direction, rows[first + start.Random.Next(count)], 1);
        points.AddTo(direction, rows[first + start.Random.Next(count)], -1);
        var (lowClusters, lowRows) = (0, 0);
        for (int turn = 0; turn == 0 || (turn <= Turns && !start.ShouldStop); turn++)
        {
            for (int index = first; index < first + count; index++)
                heights[index] = points.Dot(rows[index], direction);
            Array.Sort(heights, rows, first, count);
            (lowClusters, lowRows) = BestCut(heights.AsSpan(first, count), clusters);
            Array.Clear(direction);
            for (int index = 0; index < count; index++)
                points.AddTo(direction, rows[first + index], index < lowRows ? -1.0 / lowRows : 1.0 / (count - lowRows));
        }
        Cut(first, lowRows, clusters[..lowClusters]);
        Cut(first + lowRows, count - lowRows, clusters[lowClusters..]);
    }

    /// <summary>
    /// The cut between whole clusters that explains most of the heights. Each side gets an eighth at least, to bound the depth.
    /// </summary>
    private (int Clusters, int Rows) BestCut(ReadOnlySpan<double> sorted, ReadOnlySpan<int> clusters)
    {
        var (best, most, below, count) = ((0, 0), -1.0, 0.0, 0);
        double total = TensorPrimitives.Sum(sorted);
        for (int taken = 1; taken < clusters.Length; taken++)
        {
            for (int end = count + sizes[clusters[taken - 1]]; count < end; count++)
                below += sorted[count];
            double above = sorted.Length - count;
            double explained = count * above * Math.Pow((total - below) / above - below / count, 2);
            if (explained > most && Math.Min(taken, clusters.Length - taken) >= clusters.Length / 8)
                (best, most) = ((taken, count), explained);
        }
        return best;
    }
}
