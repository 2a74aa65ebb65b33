using Expp.Numerics;
using Expp.Problems.Clustering;
using OxyPlot;

namespace Expp.Cli.Plots;

/// <summary>The rows, coloured by cluster.</summary>
internal static class ClusterPlot
{
    private const int MostInLegend = 12;

    /// <summary>
    /// One or two features are drawn as they are, so that a map looks like one. More are drawn by their principal components.
    /// </summary>
    public static PlotModel Scatter(Matrix data, IReadOnlyList<string> features, ClusteringResult result)
    {
        int[] rows = Points.SampleRows(data.Rows, Math.Min(data.Rows, Panel.MostMarks), new RandomStream(0));
        string title = rows.Length < data.Rows ? $"Clusters ({rows.Length} of {data.Rows} rows)" : "Clusters";
        DenseMatrix? plane = data.Columns > 2 ? Embedding.Plane(data, rows, result.Deviations?.ToArray()) : null;
        PlotModel panel = plane is not null
            ? Panel.WithAxes(title, "First principal component", "Second principal component")
            : Panel.WithAxes(title, Panel.Label(features[0]), data.Columns == 2 ? Panel.Label(features[1]) : "Cluster");
        DataPoint Place(int index) => plane is not null
            ? new(plane[index, 0], plane[index, 1])
            : new(data[rows[index], 0], data.Columns == 2 ? data[rows[index], 1] : result.Labels[rows[index]]);

        double size = Math.Clamp(50 / Math.Sqrt(rows.Length), 1.3, 5);
        foreach (var cluster in Enumerable.Range(0, rows.Length).GroupBy(index => result.Labels[rows[index]])
            .OrderBy(group => group.Key))
        {
            string? name = result.Sizes.Count <= MostInLegend ? $"{cluster.Key} (size {result.Sizes[cluster.Key]})" : null;
            panel.Series.Add(Panel.Dots(cluster.Select(Place), Panel.Colour(cluster.Key), size, name));
        }
        return panel;
    }
}
