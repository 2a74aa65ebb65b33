using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Formats.Text;
using Expp.Problems.Clustering;

namespace Expp.Cli.Commands;

/// <summary><c>expp cluster</c>: puts rows in clusters within limits, or assigns them to given centres.</summary>
internal sealed class ClusterCommand : ProblemCommand
{
    private readonly ClusterLimitFlags limitFlags = new();
    private readonly Option<string?> weight =
        Flag.Text("--weight", "COLUMN", "Each row counts that many times in the sum of squares and the centres.");
    private readonly Option<string?> geo =
        Flag.Text("--geo", "LATITUDE,LONGITUDE", "Cluster places by these two columns of degrees. Distances are in km.");
    private readonly Option<bool> distances = Flag.Switch("--distances", "The file is a square table of distances.");
    private readonly Option<bool> alike = Flag.Switch(
        "--alike", "Make groups that resemble each other instead. Text columns named in --columns are shared out evenly.");
    private readonly Option<string?> centers = Flag.Text(
        "--centers", "FILE", "Assign the rows to these centres: to the nearest, or within the limits if there are any.");
    private readonly SampleFlags sampleFlags;

    public ClusterCommand()
        : base("cluster", "Put rows in clusters of limited sizes or loads, with the least within-cluster sum of squares.")
    {
        sampleFlags = new SampleFlags(this);
        Declare([.. limitFlags.All, weight, geo, distances, alike, centers]);
    }

    public override string Example => "expp cluster deliveries.csv --load parcels --max-load 200 --output rounds";

    public override Report Run(Job job)
    {
        RefuseClashes(job);
        ClusterSizes? sizes = limitFlags.Sizes(job);
        if (job.Get(centers) is { } path)
            return Assign(job, job.Open(path), sizes);
        if (sizes is null)
        {
            throw new UsageException("Give the number of clusters by --clusters, their sizes by --sizes, a limit such as "
                + "--max-size or --max-load, or saved centres by --centers.");
        }

        ClusterInput input = Read(job, knownFeatures: []);
        if (input.Options.Geometry == ClusterGeometry.Distances)
            input = input with { Data = DistanceTable.InRowOrder(input) };
        job.Warn(ClusterHints.For(input));
        return job.Solve(
            input.Options,
            options => SizedClustering.Solve(input.Data, sizes, options, job.Cancellation),
            result => new ClusterReport(input, result).Build());
    }

    private Report Assign(Job job, InputSource source, ClusterSizes? sizes)
    {
        // No reading flag reaches this file, since they describe the data.
        SavedCenters saved = CentersFile.Read(source, job.Watch(source, CentersFile.ReadOptions), job.Cancellation);
        ClusterInput input = Read(job, saved.FeatureNames);
        MatchedCenters matched = CentersFile.Match(saved, input.Samples.Table, isOnGlobe: job.Get(geo) is not null);
        job.Warn(matched.Warnings);
        TextColumn? names = ClusterInput.NamingsOf(saved.Table).FirstOrDefault(saved.Table.TextColumns.Contains);
        input = input with
        {
            Data = matched.Data,
            Features = matched.FeatureNames,
            HasGivenCenters = true,
            CenterNames = CentersFile.InOrder(saved, names?.Cells),
            Options = input.Options with
            {
                Deviations = matched.Deviations,
                Geometry = matched.IsOnGlobe ? ClusterGeometry.Globe : ClusterGeometry.Euclidean,
            },
        };
        return job.Solve(
            input.Options,
            options => SizedClustering.Assign(input.Data, matched.Centers, sizes, options, job.Cancellation),
            result => new ClusterReport(input, result).Build());
    }

    private void RefuseClashes(Job job)
    {
        (Option One, Option Other)[] clashes =
        [
            (geo, distances), (geo, sampleFlags.Standardize), (distances, sampleFlags.Standardize), (centers, distances),
            (centers, alike),
        ];
        foreach (var (one, other) in clashes)
        {
            if (job.Parsed.GetResult(one) is { Implicit: false } && job.Parsed.GetResult(other) is { Implicit: false })
                throw new UsageException($"{one.Name} and {other.Name} cannot be combined.");
        }
    }

    private ClusterInput Read(Job job, IReadOnlyList<string> knownFeatures)
    {
        string?[] amounts = [limitFlags.LoadColumn(job), job.Get(weight)];
        Samples samples = sampleFlags.Read(job, reading => reading with
        {
            Columns = ChooseColumns(job, reading.Columns),
            NumberColumns = [.. amounts.OfType<string>()],
            AllowsCategories = job.Get(alike),
            BlanksAreNaN = job.Get(distances),
            KnownFeatures = knownFeatures,
        });
        Table table = samples.Table;
        if (job.Get(geo) is not null && table.Values.Columns != 2)
            throw new UsageException("--geo names the only two features, so --columns cannot add other numbers.");
        if (job.Get(geo) is not null && ClusterHints.AreSwapped(table.FeatureNames[0], table.FeatureNames[1]))
        {
            throw new UsageException("--geo takes the latitude first, but the headings say otherwise. Give --geo "
                + $"{Phrases.Argument(table.FeatureNames[1])},{Phrases.Argument(table.FeatureNames[0])}.");
        }
        var options = new ClusteringOptions
        {
            Standardize = job.Get(sampleFlags.Standardize),
            Geometry = GeometryOf(job),
            Weights = job.Get(weight) is { } column ? table.Numbers(column) : null,
            RowNames = ClusterInput.NamingsOf(table).FirstOrDefault()?.Cells,
            Alike = job.Get(alike),
            Categories = [.. table.Categories.Select(category => category.Cells)],
        };
        return new ClusterInput(samples, table.Values, table.FeatureNames, limitFlags.Apply(job, table, options))
        {
            Uses = [.. DescribeUses(job, table)],
        };
    }

    private IEnumerable<string> DescribeUses(Job job, Table table)
    {
        if (limitFlags.LoadColumn(job) is { } load)
            yield return $"Load: {table.Text(load).Name}.";
        if (job.Get(weight) is { } column)
            yield return $"Weight: {table.Text(column).Name}.";
        if (table.Categories.Count > 0)
            yield return $"Shared out evenly: {Phrases.List([.. table.Categories.Select(category => category.Name)])}.";
    }

    private IReadOnlyList<string> ChooseColumns(Job job, IReadOnlyList<string> listed)
    {
        if (job.Get(geo) is not { } pair)
            return listed;
        string[] names = pair.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (names.Length != 2 || names[0] == names[1])
            throw new UsageException($"--geo takes two columns, latitude first, as in --geo lat,lon, not '{pair}'.");
        return [.. names, .. listed];
    }

    private ClusterGeometry GeometryOf(Job job)
    {
        if (job.Get(geo) is not null)
            return ClusterGeometry.Globe;
        return job.Get(distances) ? ClusterGeometry.Distances : ClusterGeometry.Euclidean;
    }
}
