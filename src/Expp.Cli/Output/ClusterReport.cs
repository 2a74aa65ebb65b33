using System.Text.Json;
using Expp.Cli.Inputs;
using Expp.Cli.Plots;
using Expp.Formats;
using Expp.Problems.Clustering;
using Expp.Solving;

namespace Expp.Cli.Output;

/// <summary>Describes a clustering: its JSON, its summary, its tables and its plot.</summary>
internal sealed class ClusterReport(ClusterInput input, ClusteringResult result)
{
    /// <summary>Clusters that are fuller than this on average pay for it in compactness.</summary>
    private const double NearlyFull = 0.99;

    private bool IsOnGlobe => input.Options.Geometry == ClusterGeometry.Globe;

    private string[] CenterHeading => input.CenterNames is null ? [] : ["center"];

    public Report Build() => new()
    {
        Results = [new ResultLine(result, WriteFields)],
        Summary = Summarize(),
        Files = [.. Files()],
        Draw = () => input.Options.Alike ? AlikePlot.Draw(input, result) : ClusterPlot.Draw(input, result),
    };

    private IEnumerable<string> Summarize()
    {
        if (input.Uses.Count > 0)
            yield return string.Join(' ', input.Uses);
        yield return Headline();
        foreach (string line in new ClusterSummary(input, result).Lines().Concat(input.Samples.AccuracyLine(result.Labels)))
            yield return line;
        if (input.Options.MaxLoad is not (> 0 and double capacity))
            yield break;
        double fill = result.Loads!.Average() / capacity;
        bool costsDistance = fill > NearlyFull && !input.HasGivenCenters && !input.Options.Alike && result.Sizes.Count > 1;
        string advice = costsDistance ? " Some rows go far to find room, so a few more clusters would be more compact." : "";
        yield return $"The clusters are {Prose.Percent(fill)} full.{advice}";
    }

    private string Headline()
    {
        string name = input.Options switch
        {
            { Alike: true } => "Sum of squares between the groups",
            { Weights: not null } => "Weighted sum of squares",
            _ => "Sum of squares",
        };
        string units = (input.Options.Alike, IsOnGlobe, result.Deviations) switch
        {
            (false, true, _) => ", in km²",
            (false, false, not null) => ", standardized",
            _ => "",
        };
        bool isExactAssignment = input.HasGivenCenters && result is { Stop: StopReason.Finished, Starts: 1 };
        string ending = isExactAssignment ? "to the given centres" : Prose.Ending(result);
        return $"{name}{units}: {Prose.Number(result.Objective)} ({ending})";
    }

    private void WriteFields(Utf8JsonWriter json)
    {
        json.WriteNumbers("labels", result.Labels);
        json.WriteNumbers("sizes", result.Sizes);
        if (result.Loads is { } loads)
            json.WriteNumbers("loads", loads);
        json.WriteNumbers("radii", result.Radii);
        json.WriteNumbers("sumsOfSquares", result.SumsOfSquares);
        if (result.Medoids is { } medoids)
        {
            json.WriteNumbers("medoids", medoids);
            json.WriteStrings("medoidNames", medoids.Select(input.NameOf));
        }
        else
        {
            json.WriteStrings("features", input.Features);
            json.WriteRows("centers", result.Centers);
        }
        if (input.CenterNames is { } names)
            json.WriteStrings("centerNames", names);
        if (result.Deviations is { } deviations)
            json.WriteNumbers("deviations", deviations);
        input.Samples.WriteAccuracy(json, result.Labels);
    }

    private IEnumerable<OutputFile> Files()
    {
        yield return input.Samples.PerRow("labels.csv", ["label", "distance", .. CenterHeading], (csv, row) =>
        {
            csv.Cell(result.Labels[row]);
            csv.Cell(result.Distances[row]);
            if (input.CenterNames is { } names)
                csv.Cell(names[result.Labels[row]]);
        });
        if (result.Medoids is null && input.Features.Count > 0)
        {
            yield return OutputFile.Csv(
                "centers.csv", csv => CentersFile.Write(csv, input.Features, result.Centers, result.Deviations, IsOnGlobe));
        }
        yield return OutputFile.Csv("clusters.csv", WriteClusters);
    }

    private void WriteClusters(CsvWriter csv)
    {
        string[] load = result.Loads is null ? [] : ["load"];
        string[] medoid = result.Medoids is null ? [] : ["medoid"];
        csv.Row(["cluster", "size", .. load, "radius", "sum_of_squares", .. medoid, .. CenterHeading]);
        for (int cluster = 0; cluster < result.Sizes.Count; cluster++)
        {
            csv.Cell(cluster);
            csv.Cell(result.Sizes[cluster]);
            if (result.Loads is { } loads)
                csv.Cell(loads[cluster]);
            csv.Cell(result.Radii[cluster]);
            csv.Cell(result.SumsOfSquares[cluster]);
            if (result.Medoids is { } medoids)
                csv.Cell(input.NameOf(medoids[cluster]));
            if (input.CenterNames is { } names)
                csv.Cell(names[cluster]);
            csv.EndRow();
        }
    }
}
