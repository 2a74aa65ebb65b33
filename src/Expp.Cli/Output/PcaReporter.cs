using System.Text.Json;
using Expp.Cli.Commands;
using Expp.Cli.Plots;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Pca;

namespace Expp.Cli.Output;

/// <summary>Turns principal components into a report: JSON, a summary, tables, a saved model and a plot.</summary>
/// <param name="samples">The rows, with their text columns and true classes.</param>
/// <param name="features">The name of each column of the loadings.</param>
/// <param name="groupColumns">The columns that hold the groups, if there are any.</param>
/// <param name="options">The options that all the results share.</param>
internal sealed class PcaReporter(Samples samples, IReadOnlyList<string> features, TextColumn[] groupColumns, PcaOptions options)
{
    /// <summary>The saved model's list of the columns that held the groups.</summary>
    public const string GroupsKey = "groups";

    /// <summary>The saved model's word for the kind of fairness.</summary>
    public const string FairnessKey = "fairness";

    /// <summary>The model, if the components were applied and not fitted.</summary>
    public SavedModel? Applied { get; init; }

    /// <summary>Finds how the groups fare under components as sparse as a result's but not fair. Only a plot needs it.</summary>
    public Func<PcaResult, IReadOnlyList<GroupVariance>?>? WithoutFairness { get; init; }

    public Report Describe(PcaResult result, PcaSize size)
    {
        string[] names = PcaSummary.Names(result.Loadings.Rows);
        IReadOnlyList<int> labels = samples.Truth is null ? [] : result.StrongestComponents();
        List<OutputFile> files =
        [
            OutputFile.PerFeature("loadings.csv", features, names, result.Loadings),
            new(ModelFile.Name, stream => ModelFile.Write(stream, Applied ?? ModelOf(result))),
        ];
        if (result.Scores is { } scores)
            files.Add(Scores(scores, names));
        var line = new ResultLine(result, json =>
        {
            WriteFields(json, result, size);
            samples.WriteAccuracy(json, labels);
        });
        return new Report
        {
            Results = [line with { Warnings = [.. result.Warnings.Select(warning => WithFlag(warning, result))] }],
            Summary = PcaSummary.Lines(result, size.ApplyTo(options), names, features).Concat(samples.AccuracyLine(labels)),
            Files = files,
            Draw = () => Draw(result, size),
        };
    }

    public Report DescribeSeries(IReadOnlyList<PcaResult> results, PcaSize[] sizes)
    {
        ReportPart[] parts =
            [.. results.Select(result => new ReportPart(TitleOf(result, sizes), Describe(result, sizes[result.Place])))];
        return Report.OfSeries(parts, () => PcaSeriesPlot.Draw(results, sizes, PcaSummary.ObjectiveName(options)));
    }

    /// <summary>Names what sets a result apart from the others, which also names its folder.</summary>
    private static string TitleOf(PcaResult result, PcaSize[] sizes)
    {
        PcaSize size = sizes[result.Place];
        string rank = $"Components {result.Loadings.Rows}";
        string sparsity = size switch
        {
            { Nonzeros: { } count } => $"Nonzeros {count}",
            { NonzerosPerComponent: { } count } => $"Nonzeros per component {count}",
            _ => $"L1 {size.L1}",
        };
        bool ranksDiffer = sizes.Any(other => other.Components != size.Components);
        bool sparsitiesDiffer = sizes.Any(other => other with { Components = size.Components } != size);
        if (!sparsitiesDiffer)
            return rank;
        return ranksDiffer ? $"{rank}, {sparsity.ToLowerInvariant()}" : sparsity;
    }

    private static string WithFlag(string warning, PcaResult result) =>
        warning == result.RepetitionWarning ? $"{warning} Ask for them with --distinct." : warning;

    private SavedModel ModelOf(PcaResult result)
    {
        var model = SavedModel.Of(result.Model, features);
        if (groupColumns.Length == 0)
            return model;
        return model with
        {
            Texts = new Dictionary<string, string[]>
            {
                [GroupsKey] = Array.ConvertAll(groupColumns, column => column.Name),
                [FairnessKey] = [Flag.Word<Fairness>(options.Fairness)],
            },
        };
    }

    private Figure Draw(PcaResult result, PcaSize size)
    {
        bool isSparse = size != new PcaSize(size.Components);
        IReadOnlyList<GroupVariance>? unfair = isSparse && result.Groups.Count > 0 ? WithoutFairness?.Invoke(result) : null;
        return PcaPlot.Draw(result, features, options.Groups ?? samples.Truth, options.Fairness, unfair);
    }

    private OutputFile Scores(DenseMatrix scores, string[] names) => samples.PerRow("scores.csv", names, (csv, row) =>
    {
        foreach (double value in scores.Row(row))
            csv.Cell(value);
    });

    private void WriteFields(Utf8JsonWriter json, PcaResult result, PcaSize size)
    {
        json.WriteNumber("components", result.Loadings.Rows);
        if (size.Nonzeros is { } total)
            json.WriteNumber("maxNonzeros", total);
        if (size.NonzerosPerComponent is { } each)
            json.WriteNumber("maxNonzerosPerComponent", each);
        if (size.L1 is { } weight)
            json.WriteNumber("l1", weight);
        json.WriteNumber("bound", result.Bound);
        json.WriteNumber("penalty", result.Penalty);
        json.WriteNumbers("explainedVariance", result.ExplainedVariance);
        json.WriteNumbers("adjustedVariance", result.AdjustedVariance);
        json.WriteNumber("totalVariance", result.TotalVariance);
        json.WriteNumber("shareOfPca", result.ShareOfPca);
        json.WriteNumber("nonzeros", result.Nonzeros);
        json.WriteNumber("cardinality", result.Cardinality);
        json.WriteArray("groups", result.Groups, group =>
        {
            json.WriteStartObject();
            json.WriteString("name", group.Name);
            json.WriteNumber("rows", group.Rows);
            json.WriteNumber("variance", group.Variance);
            json.WriteNumber("pcaVariance", group.PcaVariance);
            json.WriteNumber("bestVariance", group.BestVariance);
            json.WriteNumber("loss", group.Loss);
            json.WriteEndObject();
        });
        json.WriteStrings("features", features);
        json.WriteNumbers("means", result.Means);
        json.WriteNumbers("deviations", result.Deviations);
        json.WriteRows("loadings", result.Loadings);
    }
}
