using System.CommandLine;
using System.Globalization;
using Expp.Cli.Inputs;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Problems.Clustering;

namespace Expp.Cli.Commands;

/// <summary>The flags of <c>expp cluster</c> that say how many clusters there are, and what each may hold.</summary>
internal sealed class ClusterLimitFlags
{
    private readonly Option<int?> clusters =
        Flag.Number("--clusters", "R", "How many clusters. Without other limits, their sizes are as equal as possible.", 1);
    private readonly Option<string?> sizes =
        Flag.Text("--sizes", "50,30,10..40", "Each cluster's size, or the range that it must lie in.");
    private readonly Option<int?> minimum =
        Flag.Number("--min-size", "N", "No cluster has fewer rows. Without a count or a maximum, the count is free.", 0);
    private readonly Option<int?> maximum =
        Flag.Number("--max-size", "N", "No cluster has more rows. Without a count, the fewest clusters that fit.", 1);
    private readonly Option<string?> load = Flag.Text(
        "--load", "COLUMN", "Each row's load, such as its demand. Without limits on it, the clusters' loads are made even.");
    private readonly Option<double?> minimumLoad = Flag.Number("--min-load", "X", "No cluster's total load is less.", 0.0);
    private readonly Option<double?> maximumLoad =
        Flag.Number("--max-load", "X", "No cluster's total load is more. Without a count, the fewest clusters that fit.", 0.0);
    private readonly Option<string?> links =
        Flag.Text("--links", "FILE", "Lines of a,b,kind: two rows, by id or by number from 0, and together or apart.");

    public Symbol[] All => [clusters, sizes, minimum, maximum, load, minimumLoad, maximumLoad, links];

    public string? LoadColumn(Job job) => job.Get(load);

    /// <summary>The count and the sizes that the flags give, or null if they say nothing of either.</summary>
    public ClusterSizes? Sizes(Job job)
    {
        bool hasLoads = job.Get(load) is not null;
        if (!hasLoads && (job.Get(minimumLoad) ?? job.Get(maximumLoad)) is not null)
            throw new UsageException("--min-load and --max-load limit the total of a column, so name it with --load.");
        if (job.Get(sizes) is not { } listed)
        {
            return ClusterSizes.FromLimits(
                job.Get(clusters), job.Get(minimum), job.Get(maximum), hasLoads, job.Get(minimumLoad), job.Get(maximumLoad));
        }
        if ((job.Get(clusters) ?? job.Get(minimum) ?? job.Get(maximum)) is not null)
            throw new UsageException("--sizes gives every cluster's size, so leave out --clusters, --min-size and --max-size.");
        return ClusterSizes.Ranges(listed.Split(',').Select(ParseRange));
    }

    /// <summary>Adds the loads and the links to the options.</summary>
    public ClusteringOptions Apply(Job job, Table table, ClusteringOptions options) => options with
    {
        Loads = job.Get(load) is { } column ? table.Numbers(column) : null,
        MinLoad = job.Get(minimumLoad),
        MaxLoad = job.Get(maximumLoad),
        Links = job.Get(links) is { } path ? ReadLinks(job, job.Open(path), table) : null,
    };

    private static IReadOnlyList<RowLink> ReadLinks(Job job, InputSource source, Table table) => LinkReader.ReadNamed(
        source, table.Values.Rows, ClusterInput.NamingsOf(table), job.Watch(source, new ReadOptions()), job.Cancellation);

    private static (int Least, int Most) ParseRange(string item) => Array.ConvertAll(item.Split(".."), ParseSize) switch
    {
        [int size] => (size, size),
        [int least, int most] => (least, most),
        _ => throw new UsageException($"--sizes takes whole numbers or ranges, as in 50,30,10..40, not '{item}'."),
    };

    private static int? ParseSize(string text) =>
        int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int size) ? size : null;
}
