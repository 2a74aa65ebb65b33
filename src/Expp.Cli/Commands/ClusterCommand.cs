using System.CommandLine;
using System.Globalization;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Clustering;
using Expp.Solving;
using Names = System.Collections.Generic.IReadOnlyList<string>;

namespace Expp.Cli.Commands;

internal sealed class ClusterCommand : ProblemCommand
{
    private readonly Option<int?> clusters =
        Flag.Number("--clusters", "R", "How many clusters. Without other limits, their sizes are as equal as possible.", 1);
    private readonly Option<string?> sizes =
        Flag.Text("--sizes", "50,30,10..40", "Each cluster's size, or the range that it must lie in.");
    private readonly Option<int?> minimum = Flag.Number("--min-size", "N", "No cluster has fewer rows.", 0);
    private readonly Option<int?> maximum = Flag.Number("--max-size", "N", "No cluster has more rows.", 1);
    private readonly Option<string?> centers =
        Flag.Text("--centers", "FILE",
            "Assign the rows to these centres: to the nearest, or within the size limits if there are any.");
    private readonly SampleFlags sampleFlags;

    public ClusterCommand()
        : base("cluster", "Put rows in clusters of given sizes, with the least within-cluster sum of squares.")
    {
        sampleFlags = new SampleFlags(this);
        Declare(clusters, sizes, minimum, maximum, centers);
    }

    public override string Example => "expp cluster deliveries.csv --clusters 6 --max-size 25 --output rounds";

    public override Report Run(Job job)
    {
        ClusterSizes? limits = Sizes(job, job.Get(clusters));
        if (limits is null && job.Get(centers) is null)
            throw new UsageException(
                "Give the number of clusters by --clusters, their sizes by --sizes, or saved centres by --centers.");
        Samples samples = sampleFlags.Read(job);
        var options = new ClusteringOptions { Standardize = job.Get(sampleFlags.Standardize) };
        if (job.Get(centers) is { } path)
            return Assign(job, job.Open(path), samples, limits, options);
        Report Describe(ClusteringResult result) =>
            Present(result, Wording.Ending(result), samples, samples.Table.Values, samples.Table.FeatureNames);
        options = job.Configure(options, (ClusteringResult result) => Describe(result));
        return Describe(SizedClustering.Solve(samples.Table.Values, limits!, options, job.Cancellation));
    }

    private static (int, int) ParseRange(string item)
    {
        int?[] ends = [.. item.Split("..").Select(end =>
            int.TryParse(end.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int size) ? size : (int?)null)];
        return ends switch
        {
            [int size] => (size, size),
            [int least, int most] => (least, most),
            _ => throw new UsageException($"--sizes takes whole numbers or ranges, as in 50,30,10..40, not '{item}'."),
        };
    }

    private static Report Present(ClusteringResult result, string ending, Samples samples, Matrix data, Names features) => new()
    {
        Results =
        [
            new(result, json =>
            {
                json.WriteNumbers("labels", result.Labels);
                json.WriteNumbers("sizes", result.Sizes);
                json.WriteStrings("features", features);
                json.WriteRows("centers", result.Centers);
                if (result.Deviations is { } deviations)
                    json.WriteNumbers("deviations", deviations);
                samples.WriteAccuracy(json, result.Labels);
            }),
        ],
        Summary =
        [
            $"Sum of squares{(result.Deviations is null ? "" : ", standardized")}: {Wording.Number(result.Objective)} ({ending})",
            $"Sizes: {Wording.Some(result.Sizes.Select(size => $"{size}"), result.Sizes.Count, 30)}",
            .. samples.AccuracyLine(result.Labels),
        ],
        Files =
        [
            samples.PerRow("labels.csv", ["label"], (csv, row) => csv.Cell(result.Labels[row])),
            OutputFile.Csv("centers.csv", csv => CentersFile.Write(csv, features, result.Centers, result.Deviations)),
        ],
        Draw = () => new Figure([ClusterPlot.Scatter(data, features, result)], result.Trace),
    };

    private Report Assign(Job job, InputSource source, Samples samples, ClusterSizes? limits, ClusteringOptions options)
    {
        MatchedCenters matched =
            CentersFile.Match(TableReader.Read(source, CentersFile.ReadOptions, job.Cancellation), source.Name, samples.Table);
        string units = matched.Deviations is null ? "" : ", with the deviations of a standardized run";
        job.Note([$"Read {Wording.Count(matched.Centers.Rows, "centre")} from {source.Name}{units}."], matched.Warnings);
        if (job.Get(minimum) is not null || job.Get(maximum) is not null)
            limits ??= Sizes(job, matched.Centers.Rows);
        Report Describe(ClusteringResult result)
        {
            string ending = result.Stop == StopReason.Finished ? "to the given centres" : Wording.Ending(result);
            return Present(result, ending, samples, matched.Data, matched.FeatureNames);
        }

        options = job.Configure(options with { Deviations = matched.Deviations }, (ClusteringResult result) => Describe(result));
        return Describe(SizedClustering.Assign(matched.Data, matched.Centers, limits, options, job.Cancellation));
    }

    /// <summary>The limits that the flags give, or null if they do not say how many clusters there are.</summary>
    private ClusterSizes? Sizes(Job job, int? count)
    {
        var (least, most) = (job.Get(minimum), job.Get(maximum));
        if (job.Get(sizes) is { } listed)
        {
            return (count ?? least ?? most) is null
                ? ClusterSizes.Ranges(listed.Split(',').Select(ParseRange))
                : throw new UsageException(
                    "--sizes gives every cluster's size, so leave out --clusters, --min-size and --max-size.");
        }
        return count is not { } number ? null
            : (least ?? most) is null ? ClusterSizes.Equal(number)
            : ClusterSizes.Between(number, least ?? 0, most ?? int.MaxValue);
    }
}
