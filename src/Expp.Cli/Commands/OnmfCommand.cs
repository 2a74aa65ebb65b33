using System.CommandLine;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Problems.Onmf;
using Expp.Solving;

namespace Expp.Cli.Commands;

internal sealed class OnmfCommand : ProblemCommand
{
    private const int MostListed = 30;

    private readonly Option<int?> rank = Flag.Number("--rank", "R", "How many components to find.", 1).Required();
    private readonly Option<int?> imageWidth =
        Flag.Number("--image-width", "N", "The rows are images this many pixels wide. The plot shows the components so.", 1);
    private readonly SampleFlags sampleFlags;

    public OnmfCommand() : base("onmf", "Group non-negative rows by topic or material: NMF with an orthonormal factor.")
    {
        sampleFlags = new SampleFlags(this);
        Common.Method = Flag.Choice<Method>(
            "--method", "auto (the default) is our best; paper is the published EXPP-II alone, and paper-dykstra is EXPP.");
        Declare(rank, imageWidth);
    }

    public override string Example => "expp onmf notes.csv --rank 4 --label topic --plot topics.svg";

    public override Report Run(Job job)
    {
        Samples samples = sampleFlags.Read(job, allowNegative: false);
        int? width = job.Get(imageWidth);
        if (samples.Table.Values.Columns % width > 0)
            throw new UsageException($"--image-width {width} does not divide the {samples.Table.Values.Columns} features.");
        var own = new OnmfOptions { Standardize = job.Get(sampleFlags.Standardize) };
        OnmfOptions options = job.Configure(own, (OnmfResult best) => Describe(best, samples, width));
        var result = OrthogonalNmf.Solve(samples.Table.Values, job.Get(rank).GetValueOrDefault(), options, job.Cancellation);
        return Describe(result, samples, width);
    }

    private static Report Describe(OnmfResult result, Samples samples, int? imageWidth) => new()
    {
        Results =
        [
            new(result, json =>
            {
                samples.WriteAccuracy(json, result.Labels);
                json.WriteNumbers("sizes", result.Sizes);
                json.WriteNumbers("labels", result.Labels);
                json.WriteNumbers("weights", result.Weights);
            }),
        ],
        Summary = Summary(result, samples),
        Files =
        [
            samples.PerRow("labels.csv", ["label", "weight"], (csv, row) =>
            {
                csv.Cell(result.Labels[row]);
                csv.Cell(result.Weights[row]);
            }),
            Factor(result, samples.Table.FeatureNames),
        ],
        Draw = () => OnmfPlot.Draw(result, samples.Table, imageWidth),
    };

    private static IEnumerable<string> Summary(OnmfResult result, Samples samples)
    {
        yield return Wording.Headline("Relative residual", result);
        foreach (string line in samples.AccuracyLine(result.Labels))
            yield return line;
        foreach (int component in OnmfHighlights.Largest(result, MostListed))
        {
            string[] names =
                [.. OnmfHighlights.TopFeatures(result, component).Select(feature => samples.Table.FeatureNames[feature])];
            string listed = names.Length > 0 ? string.Join(", ", names) : "all zero";
            yield return $"{OnmfHighlights.Title(result, component)}: {listed}";
        }
        if (result.Sizes.Count > MostListed)
            yield return $"Not shown: {Wording.Count(result.Sizes.Count - MostListed, "smaller component")}.";
    }

    /// <summary>A row for each feature, since a vocabulary has more words than a spreadsheet has columns.</summary>
    private static OutputFile Factor(OnmfResult result, IReadOnlyList<string> names) => OutputFile.Csv("components.csv", csv =>
    {
        csv.Row(["feature", .. Enumerable.Range(0, result.Components.Rows).Select(component => $"component{component}")]);
        for (int feature = 0; feature < names.Count; feature++)
        {
            csv.Cell(names[feature]);
            for (int component = 0; component < result.Components.Rows; component++)
                csv.Cell(result.Components[component, feature]);
            csv.EndRow();
        }
    });
}
