using System.Text.Json;
using Expp.Cli.Commands;
using Expp.Cli.Plots;
using Expp.Formats;
using Expp.Problems.Onmf;

namespace Expp.Cli.Output;

/// <summary>Turns factorisations of one table into summaries, JSON and tables.</summary>
/// <param name="samples">The rows that were labelled.</param>
/// <param name="features">The name of each column of the components.</param>
/// <param name="plot">Draws them.</param>
internal sealed class OnmfReport(Samples samples, IReadOnlyList<string> features, OnmfPlot plot)
{
    /// <summary>The summary and the plot show at most this many components.</summary>
    private const int MostShown = 30;

    /// <summary>The summary names this many features of a component, which fit on a line.</summary>
    private const int FeaturesInSummary = 6;

    /// <summary>The JSON names this many.</summary>
    private const int FeaturesInJson = 10;

    /// <summary>The components with the most rows, in the order of their numbers.</summary>
    public static int[] Shown(OnmfResult result) =>
        [.. Enumerable.Range(0, result.Sizes.Count).OrderByDescending(label => result.Sizes[label]).Take(MostShown).Order()];

    public static string Title(OnmfResult result, int component) =>
        $"Component {component} ({Prose.Count(result.Sizes[component], "row")})";

    public Report OfFit(OnmfResult result)
    {
        string[] headings = [.. Enumerable.Range(0, result.Components.Rows).Select(component => $"component{component}")];
        OutputFile components = OutputFile.PerFeature("components.csv", features, headings, result.Components);
        var model = new OutputFile(ModelFile.Name, stream => ModelFile.Write(stream, SavedModel.Of(result.Model, features)));
        return Describe(result, Prose.Headline("Relative residual", result), components, model);
    }

    public Report OfNewRows(OnmfResult result) =>
        Describe(result, $"Relative residual: {Prose.Number(result.Objective)} (with the saved components)");

    public Report OfRanks(IReadOnlyList<OnmfResult> results) => Report.OfSeries(
        [.. results.Select(result => new ReportPart($"Rank {result.Components.Rows}", OfFit(result)))],
        () => OnmfPlot.Ranks(results, samples.Truth));

    private Report Describe(OnmfResult result, string headline, params OutputFile[] otherFiles) => new()
    {
        Results = [new ResultLine(result, json => WriteFields(json, result))],
        Summary = Summary(result).Prepend(headline),
        Files = [Labels(result), .. otherFiles],
        Draw = () => plot.Components(result),
    };

    private void WriteFields(Utf8JsonWriter json, OnmfResult result)
    {
        samples.WriteAccuracy(json, result.Labels);
        json.WriteNumber("rank", result.Components.Rows);
        json.WriteNumbers("sizes", result.Sizes);
        json.WriteArray("topFeatures", Enumerable.Range(0, result.Components.Rows), component =>
        {
            json.WriteStartArray();
            foreach (string name in TopFeatures(result, component, FeaturesInJson))
                json.WriteStringValue(name);
            json.WriteEndArray();
        });
        json.WriteNumbers("labels", result.Labels);
        json.WriteNumbers("weights", result.Weights);
    }

    private IEnumerable<string> Summary(OnmfResult result)
    {
        foreach (string line in samples.AccuracyLine(result.Labels))
            yield return line;
        foreach (int component in Shown(result))
        {
            string[] names = TopFeatures(result, component, FeaturesInSummary);
            yield return $"{Title(result, component)}: {(names.Length > 0 ? string.Join(", ", names) : "all zero")}";
        }
        if (result.Sizes.Count > MostShown)
            yield return $"Not shown: {Prose.Count(result.Sizes.Count - MostShown, "smaller component")}.";
    }

    private string[] TopFeatures(OnmfResult result, int component, int count) =>
        [.. result.Model.TopFeatures(component, count).Select(feature => features[feature])];

    private OutputFile Labels(OnmfResult result) => samples.PerRow("labels.csv", ["label", "weight"], (csv, row) =>
    {
        csv.Cell(result.Labels[row]);
        csv.Cell(result.Weights[row]);
    });
}
