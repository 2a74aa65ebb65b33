using System.Globalization;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>
/// Holds each item's load, and the limits on a cluster's total. Decimal loads are scaled to whole numbers, which add up exactly,
/// so that 0.1 + 0.2 fits under 0.3.
/// </summary>
/// <param name="OfItems">Each item's load, times the scale.</param>
/// <param name="Minimum">The least total, times the scale.</param>
/// <param name="Maximum">The greatest total, times the scale. It may be infinite.</param>
/// <param name="Scale">The power of ten that the user's numbers were multiplied by.</param>
internal sealed record LoadLimits(double[] OfItems, double Minimum, double Maximum, double Scale)
{
    /// <summary>Loads with more decimal places than this are left as they are.</summary>
    private const int MostDecimals = 9;

    /// <summary>Whole numbers add up exactly as long as their total stays below this.</summary>
    private const double LargestExact = 1L << 53;

    /// <summary>A number within this share of a decimal stands for it, as 0.30000000000000004 does for 0.1 × 3.</summary>
    private const double LastBits = 3e-16;

    public double Total { get; } = OfItems.Sum();

    public bool AreBinding => Minimum > 0 || double.IsFinite(Maximum);

    /// <summary>Checks the options' loads. Without any, every item's load is 0.</summary>
    public static LoadLimits From(ClusteringOptions options, LinkedItems items)
    {
        double minimum = options.MinLoad ?? 0;
        double maximum = options.MaxLoad ?? double.PositiveInfinity;
        if (options.Loads is null)
        {
            Require.That(options is { MinLoad: null, MaxLoad: null }, $"A limit on the load needs each row's load.");
            return new LoadLimits(new double[items.Count], minimum, maximum, 1);
        }
        Require.That(minimum >= 0 && double.IsFinite(minimum), $"The smallest load must be 0 or more, not {minimum}.");
        Require.That(maximum >= 0, $"The largest load must be 0 or more, not {maximum}.");
        Require.That(minimum <= maximum, $"The smallest load, {minimum}, is above the largest, {maximum}.");
        double[] loads = ClusterRows.CheckAmounts(options.Loads, items.ItemOf.Length, "load");
        if (WholeScale(loads) is not { } scale)
            return new LoadLimits(items.Totals(loads), minimum, maximum, 1);

        // Totals are whole numbers, so a limit between two of them can be rounded inwards.
        double least = IsWhole(minimum, scale) ? Math.Round(minimum * scale) : Math.Ceiling(minimum * scale);
        double most = IsWhole(maximum, scale) ? Math.Round(maximum * scale) : Math.Floor(maximum * scale);
        return new LoadLimits(items.Totals(Array.ConvertAll(loads, load => Math.Round(load * scale))), least, most, scale);
    }

    /// <summary>Each cluster's total, in the user's units.</summary>
    public double[] OfClusters(int[] itemLabels, int clusters)
    {
        var totals = new double[clusters];
        for (int item = 0; item < itemLabels.Length; item++)
            totals[itemLabels[item]] += OfItems[item];
        return Array.ConvertAll(totals, total => total / Scale);
    }

    /// <summary>
    /// Limits that keep each total within a share <paramref name="tolerance"/> of the mean. An item that is above the mean by
    /// itself counts as exactly one full cluster, so that the other clusters can still be even.
    /// </summary>
    public LoadLimits AroundMean(int clusters, double tolerance)
    {
        double[] rising = [.. OfItems.Order()];
        double rest = Total;
        int oversized = 0;
        while (oversized < Math.Min(clusters, rising.Length) - 1 && rising[^(oversized + 1)] > rest / (clusters - oversized))
        {
            oversized++;
            rest -= rising[^oversized];
        }
        double mean = Math.Max(rest, 0) / (clusters - oversized);
        double[] clipped = Array.ConvertAll(OfItems, load => Math.Min(load, mean));
        return new LoadLimits(clipped, Math.Max(mean * (1 - tolerance), 0), mean * (1 + tolerance), Scale);
    }

    /// <summary>Writes a scaled load in the user's units.</summary>
    public string Show(double load) => (load / Scale).ToString("G15", CultureInfo.InvariantCulture);

    private static bool IsWhole(double value, double scale) =>
        Math.Abs(Math.Round(value * scale) / scale - value) <= LastBits * value;

    private static double? WholeScale(double[] loads)
    {
        double total = loads.Sum();
        for (int decimals = 0; decimals <= MostDecimals; decimals++)
        {
            double scale = Math.Pow(10, decimals);
            if (total * scale < LargestExact && loads.All(load => IsWhole(load, scale)))
                return scale;
        }
        return null;
    }
}
