using Expp.Numerics;
using Expp.Problems.Clustering;

namespace Expp.Native.Operations;

/// <summary>Clustering under limits.</summary>
internal static class ClusteringOperations
{
    public static void Fit(Arguments arguments, Results results)
    {
        ClusterSizes sizes = ReadSizes(arguments) ?? throw new ArgumentException("Give n_clusters, sizes, or a limit on them.");
        Add(results, SizedClustering.Solve(arguments.Matrix("X"), sizes, ReadOptions(arguments), arguments.Cancellation));
    }

    public static void Assign(Arguments arguments, Results results)
    {
        Matrix data = arguments.Matrix("X");
        Matrix centers = arguments.Matrix("centers");
        ClusteringOptions options = ReadOptions(arguments) with { Deviations = arguments.Doubles("scale") };
        Add(results, SizedClustering.Assign(data, centers, ReadSizes(arguments), options, arguments.Cancellation));
    }

    /// <summary>The kind of sizes that the given limits ask for, or null if there are none.</summary>
    private static ClusterSizes? ReadSizes(Arguments arguments)
    {
        if (arguments.Pairs("sizes") is { } ranges)
            return ClusterSizes.Ranges(ranges);
        return ClusterSizes.FromLimits(
            arguments.Integer("n_clusters"), arguments.Integer("size_min"), arguments.Integer("size_max"),
            arguments.Has("load"), arguments.Number("load_min"), arguments.Number("load_max"));
    }

    private static ClusteringOptions ReadOptions(Arguments arguments) => arguments.Options(new ClusteringOptions
    {
        Standardize = arguments.IsSet("standardize"),
        Geometry = arguments.Choice<ClusterGeometry>("geometry") ?? ClusterGeometry.Euclidean,
        Weights = arguments.Doubles("sample_weight"),
        Loads = arguments.Doubles("load"),
        MinLoad = arguments.Number("load_min"),
        MaxLoad = arguments.Number("load_max"),
        Links = ReadLinks(arguments),
        RowNames = arguments.Texts("row_names"),
        Alike = arguments.IsSet("alike"),
        Categories = ReadCategories(arguments),
    });

    private static RowLink[]? ReadLinks(Arguments arguments)
    {
        RowLink[] links = [.. OfKind("together", LinkKind.Together), .. OfKind("apart", LinkKind.Apart)];
        return links.Length > 0 ? links : null;

        IEnumerable<RowLink> OfKind(string name, LinkKind kind) =>
            (arguments.Pairs(name) ?? []).Select(pair => new RowLink(pair.A, pair.B, kind));
    }

    private static List<string[]>? ReadCategories(Arguments arguments)
    {
        List<string[]> columns = [];
        while (arguments.Texts($"categories.{columns.Count}") is { } column)
            columns.Add(column);
        return columns.Count > 0 ? columns : null;
    }

    private static void Add(Results results, ClusteringResult result)
    {
        results.AddOutcome(result);
        results.Add("labels", result.Labels);
        results.Add("centers", result.Centers);
        results.Add("sizes", result.Sizes);
        results.Add("loads", result.Loads);
        results.Add("radii", result.Radii);
        results.Add("distances", result.Distances);
        results.Add("medoids", result.Medoids);
        results.Add("scale", result.Deviations);
    }
}
