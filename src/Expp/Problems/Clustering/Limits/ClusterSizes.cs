using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>Where the number of clusters comes from.</summary>
internal enum ClusterCounting
{
    Given,
    Fewest,
    Free,
}

/// <summary>How many clusters there are, and how many rows each may hold.</summary>
public sealed class ClusterSizes
{
    /// <summary>Gives a cluster's range from its number and the number of rows.</summary>
    private readonly Func<int, int, (int Minimum, int Maximum)> rangeOf;

    private ClusterSizes(int count, Func<int, int, (int Minimum, int Maximum)> rangeOf)
    {
        Require.That(count >= 1, $"The number of clusters must be at least 1, not {count}.");
        Count = count;
        this.rangeOf = rangeOf;
    }

    private ClusterSizes(ClusterCounting counting, int minimum, int maximum)
    {
        Check((minimum, maximum));
        Require.That(maximum > 0, $"A cluster's size must be at least 1, not 0.");
        Counting = counting;
        rangeOf = (_, _) => (minimum, maximum);
    }

    /// <summary>The number of clusters, or 0 if it follows from the limits.</summary>
    public int Count { get; }

    internal ClusterCounting Counting { get; }

    /// <summary>Every cluster's range, where the count follows from the limits.</summary>
    internal (int Minimum, int Maximum) CommonRange => rangeOf(0, 0);

    /// <summary>Sizes as equal as possible: no two differ by more than one row.</summary>
    public static ClusterSizes Equal(int clusters) =>
        new(clusters, (_, rows) => (rows / clusters, Counts.Pieces(rows, clusters)));

    /// <summary>Cluster j holds exactly <paramref name="sizes"/>[j] rows.</summary>
    public static ClusterSizes Exactly(params IEnumerable<int> sizes)
    {
        ArgumentNullException.ThrowIfNull(sizes);
        return Ranges(sizes.Select(size => (size, size)));
    }

    /// <summary>Every cluster's size lies within the same limits, both included.</summary>
    public static ClusterSizes Between(int clusters, int minimum = 0, int maximum = int.MaxValue)
    {
        Check((minimum, maximum));
        return new(clusters, (_, _) => (minimum, maximum));
    }

    /// <summary>Cluster j's size lies within <paramref name="ranges"/>[j], both ends included.</summary>
    public static ClusterSizes Ranges(params IEnumerable<(int Minimum, int Maximum)> ranges)
    {
        ArgumentNullException.ThrowIfNull(ranges);
        (int Minimum, int Maximum)[] listed = [.. ranges];
        Array.ForEach(listed, Check);
        return new(listed.Length, (cluster, _) => listed[cluster]);
    }

    /// <summary>The fewest clusters that fit these sizes, and the loads and links of the options.</summary>
    public static ClusterSizes Fewest(int minimum = 0, int maximum = int.MaxValue) =>
        new(ClusterCounting.Fewest, minimum, maximum);

    /// <summary>Whatever number of clusters of these sizes gives the least sum of squares.</summary>
    public static ClusterSizes AnyNumber(int minimum = 0, int maximum = int.MaxValue) =>
        new(ClusterCounting.Free, minimum, maximum);

    /// <summary>
    /// The sizes that some optional limits ask for, or null if none is given. A count alone means <see cref="Equal"/>, and with
    /// loads or a limit on the sizes <see cref="Between"/>. With no count, a maximum of either kind means <see cref="Fewest"/>,
    /// and a minimum alone <see cref="AnyNumber"/>. The loads and their limits must also go in the options.
    /// </summary>
    public static ClusterSizes? FromLimits(
        int? clusters, int? minSize, int? maxSize, bool hasLoads = false, double? minLoad = null, double? maxLoad = null)
    {
        int minimum = minSize ?? 0;
        int maximum = maxSize ?? int.MaxValue;
        if (clusters is { } count)
            return minSize is null && maxSize is null && !hasLoads ? Equal(count) : Between(count, minimum, maximum);
        if (maxSize is not null || maxLoad is not null)
            return Fewest(minimum, maximum);
        return minSize is not null || minLoad is not null ? AnyNumber(minimum) : null;
    }

    /// <summary>This many clusters within the common range.</summary>
    internal ClusterSizes WithCount(int count) => Between(count, CommonRange.Minimum, CommonRange.Maximum);

    /// <summary>The limits for this many rows, or the arithmetic that rules them out.</summary>
    internal SizeLimits For(int rows, bool allowEmpty)
    {
        Require.That(allowEmpty || Count <= rows, $"{Count} clusters need at least {Count} rows, but there are only {rows}.");
        (int Minimum, int Maximum)[] ranges = [.. Enumerable.Range(0, Count).Select(cluster => rangeOf(cluster, rows))];
        Require.That(allowEmpty || ranges.All(range => range.Maximum > 0), $"A cluster's size must be at least 1, not 0.");
        int[] minimum = [.. ranges.Select(range => Math.Max(range.Minimum, allowEmpty ? 0 : 1))];
        int[] maximum = [.. ranges.Select(range => range.Maximum)];
        long least = minimum.Sum(size => (long)size);
        long most = maximum.Sum(size => (long)size);
        Require.That(least != most || least == rows, $"The sizes add up to {Sum(minimum, least)}, but there are {rows} rows.");
        Require.That(least <= rows, $"The smallest sizes add up to {Sum(minimum, least)}, but there are only {rows} rows.");
        Require.That(most >= rows, $"The largest sizes add up to only {Sum(maximum, most)}, but there are {rows} rows.");
        // No cluster can take more than the rows that the others' smallest sizes leave.
        for (int cluster = 0; cluster < Count; cluster++)
            maximum[cluster] = (int)Math.Min(maximum[cluster], rows - least + minimum[cluster]);
        return new SizeLimits(minimum, maximum);
    }

    private static void Check((int Minimum, int Maximum) range)
    {
        Require.That(Math.Min(range.Minimum, range.Maximum) >= 0, $"A size cannot be {Math.Min(range.Minimum, range.Maximum)}.");
        Require.That(range.Minimum <= range.Maximum,
            $"The smallest size, {range.Minimum}, is above the largest, {range.Maximum}.");
    }

    /// <summary>Shows a total with its arithmetic, where that is short.</summary>
    private static string Sum(int[] sizes, long total)
    {
        const int MostTerms = 10;
        if (sizes.Length == 1)
            return $"{total}";
        if (sizes.Distinct().Count() == 1)
            return $"{sizes.Length} × {sizes[0]} = {total}";
        return sizes.Length <= MostTerms ? $"{string.Join(" + ", sizes)} = {total}" : $"{total}";
    }
}
