using System.Numerics;
using System.Runtime.CompilerServices;

namespace Expp.Problems.Clustering;

/// <summary>The simplex projection of −(costs + prices)/2μ for one row, in sparse form, since few clusters get a share.</summary>
internal static class RowShares
{
    /// <summary>
    /// Writes a row's non-zero shares and their clusters, and returns how many there are and the row's part of the dual.
    /// </summary>
    public static (int Count, double Value) Of(
        ReadOnlySpan<double> costs, ReadOnlySpan<double> prices, double smoothing, Span<int> support, Span<double> shares)
    {
        double width = 2 * smoothing, least = Least(costs, prices), level = least + width;
        int count = 0, lanes = Vector<double>.Count;
        for (int first = 0; first < costs.Length; first += lanes)
        {
            // Most clusters are out of reach, and are passed over a register at a time.
            if (first + lanes <= costs.Length && Vector.GreaterThanAll(Priced(costs, prices, first), new Vector<double>(level)))
                continue;
            for (int cluster = first; cluster < Math.Min(first + lanes, costs.Length); cluster++)
            {
                double cost = costs[cluster] + prices[cluster];
                (support[count], shares[count]) = (cluster, cost - least);
                count += cost <= level ? 1 : 0;
            }
        }
        if (count == 1)
        {
            shares[0] = 1;
            return (1, least + smoothing);
        }
        // Michelot's algorithm: drop what lies above the level that the others set, until nothing does.
        for (int before = 0; before != count;)
        {
            double total = width;
            foreach (double gap in shares[..count])
                total += gap;
            (level, before, count) = (total / count, count, 0);
            for (int index = 0; index < before; index++)
            {
                double gap = shares[index];
                (support[count], shares[count]) = (support[index], gap);
                count += gap < level ? 1 : 0;
            }
        }
        double squares = 0, scale = 1 / width;
        foreach (ref double share in shares[..count])
        {
            share = (level - share) * scale;
            squares += share * share;
        }
        return (count, least + level - smoothing * squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Priced(ReadOnlySpan<double> costs, ReadOnlySpan<double> prices, int first) =>
        new Vector<double>(costs[first..]) + new Vector<double>(prices[first..]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Least(ReadOnlySpan<double> costs, ReadOnlySpan<double> prices)
    {
        var (lanes, cluster) = (new Vector<double>(double.PositiveInfinity), 0);
        for (; cluster <= costs.Length - Vector<double>.Count; cluster += Vector<double>.Count)
            lanes = Vector.MinNative(lanes, Priced(costs, prices, cluster));
        double least = lanes[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
            least = double.MinNative(least, lanes[lane]);
        for (; cluster < costs.Length; cluster++)
            least = double.MinNative(least, costs[cluster] + prices[cluster]);
        return least;
    }
}
