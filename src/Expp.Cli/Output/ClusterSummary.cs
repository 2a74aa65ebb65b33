using System.Globalization;
using Expp.Cli.Inputs;
using Expp.Cli.Plots;
using Expp.Numerics;
using Expp.Problems.Clustering;

namespace Expp.Cli.Output;

/// <summary>
/// Explains the clusters to a person: a line for each where they are few, and their ranges where they are many.
/// </summary>
internal sealed class ClusterSummary(ClusterInput input, ClusteringResult result)
{
    /// <summary>More clusters than this get no line of their own.</summary>
    private const int MostListed = 30;

    /// <summary>The centres' coordinates are shown for up to this many features.</summary>
    private const int MostFeatures = 4;

    /// <summary>The groups' counts are shown for a category with up to this many values.</summary>
    private const int MostValues = 6;

    public IEnumerable<string> Lines()
    {
        List<Column> figures = [.. Figures()];
        if (result.Sizes.Count <= MostListed)
            return Tabulate([Numbers("cluster", result.Sizes.Select((_, label) => (double)label)), .. figures, .. Details()]);
        IEnumerable<string> ranges = figures.Select(column => $"{column.Heading} {column.Range}");
        return [$"{result.Sizes.Count} clusters: {string.Join(", ", ranges)}"];
    }

    /// <summary>Numbers with one count of decimals, enough to give the largest five digits. Whole numbers get none.</summary>
    private static Column Numbers(string heading, IEnumerable<double> numbers)
    {
        const int Digits = 5;
        double[] values = [.. numbers];
        double largest = values.Max(Math.Abs);
        int decimals = values.All(double.IsInteger) ? 0 : Math.Max(Digits - 1 - (int)Math.Floor(Math.Log10(largest)), 0);
        while (decimals is > 0 and < 15 && values.All(value => Math.Round(value, decimals - 1) == value))
            decimals--;
        bool isExtreme = largest >= 1e15 || decimals > 2 * Digits;
        string Show(double value) => (value + 0.0).ToString(isExtreme ? "g5" : $"F{decimals}", CultureInfo.InvariantCulture);
        string range = values.Min() == values.Max() ? Show(values[0]) : $"{Show(values.Min())} to {Show(values.Max())}";
        return new Column(heading, Array.ConvertAll(values, Show), range);
    }

    private static IEnumerable<string> Tabulate(Column[] columns)
    {
        string[][] texts = Array.ConvertAll(columns, string[] (column) => [Panel.Label(column.Heading), .. column.Cells]);
        int[] widths = Array.ConvertAll(texts, cells => cells.Max(cell => cell.Length));
        return Enumerable.Range(0, texts[0].Length)
            .Select(line => string.Join("  ", texts.Select((cells, column) => cells[line].PadLeft(widths[column]))));
    }

    private IEnumerable<Column> Figures()
    {
        yield return Numbers("size", result.Sizes.Select(size => (double)size));
        if (result.Loads is { } loads)
            yield return Numbers("load", loads);
        if (!input.Options.Alike)
            yield return Numbers(input.Options.Geometry == ClusterGeometry.Globe ? "radius (km)" : "radius", result.Radii);
    }

    private IEnumerable<Column> Details()
    {
        if (result.Medoids is { } medoids)
            return [new Column("medoid", [.. medoids.Select(row => Panel.Label(input.NameOf(row)))], "")];
        DenseMatrix centers = result.Centers;
        IEnumerable<Column> means = input.Features.Take(input.Features.Count <= MostFeatures ? MostFeatures : 0).Select(
            (name, column) => Numbers(name, Enumerable.Range(0, centers.Rows).Select(cluster => centers[cluster, column])));
        if (input.CenterNames is { } names)
            return [.. means, new Column("center", [.. names.Select(name => Panel.Label(name))], "")];
        return means.Concat((input.Options.Categories ?? []).SelectMany(Counts));
    }

    private IEnumerable<Column> Counts(IReadOnlyList<string> category)
    {
        ILookup<string, int> labels = category.Zip(result.Labels).ToLookup(row => row.First, row => row.Second);
        if (labels.Count > MostValues)
            return [];
        return labels.OrderBy(value => value.Key, StringComparer.Ordinal).Select(
            value => Numbers(value.Key, result.Sizes.Select((_, cluster) => (double)value.Count(label => label == cluster))));
    }

    /// <summary>One figure of every cluster, as text, and the range that it spans.</summary>
    private sealed record Column(string Heading, string[] Cells, string Range);
}
