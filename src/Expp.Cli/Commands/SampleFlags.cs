using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Running;
using Expp.Formats;

namespace Expp.Cli.Commands;

/// <summary>The data argument and the flags of the commands that take one sample per row.</summary>
internal sealed class SampleFlags
{
    private readonly Option<string?> label = Flag.Text(
        "--label", "COLUMN", "A column of true classes, to report accuracy. It is never a feature.");
    private readonly Option<string?> truth = Flag.Text(
        "--truth", "FILE", "A file of true classes, one for each row, to report accuracy.");
    private readonly TableFlags tableFlags;

    public SampleFlags(Command command)
    {
        command.Options.Add(Standardize);
        command.Options.Add(label);
        command.Options.Add(truth);
        command.Arguments.Add(Data);
        tableFlags = new TableFlags(command);
    }

    public Argument<string> Data { get; } =
        Flag.File("DATA", "A table or matrix with one sample per row. Text columns are not features.");

    public Option<bool> Standardize { get; } = Flag.Switch("--standardize", "Divide each feature by its standard deviation.");

    /// <summary>Reads the data and the true classes.</summary>
    public Samples Read(Job job, bool allowNegative = true) =>
        Read(job, options => options with { AllowNegative = allowNegative });

    /// <summary>Reads the data and the true classes, with the command's own changes to how the table is read.</summary>
    public Samples Read(Job job, Func<TableReadOptions, TableReadOptions> adjust)
    {
        if (job.Get(label) is not null && job.Get(truth) is not null)
            throw new UsageException("Give the true classes by --label or by --truth, not both.");
        TableReadOptions reading = tableFlags.Options(job.Parsed) with
        {
            TextColumns = job.Get(label) is { } name ? [name] : [],
            CarriesAll = true,
        };
        Table table = job.ReadTable(job.Open(Data), adjust(reading));
        return new Samples(table, ReadTruth(job, table));
    }

    private IReadOnlyList<string>? ReadTruth(Job job, Table table)
    {
        if (job.Get(label) is { } column)
            return table.Text(column).Cells;
        if (job.Get(truth) is not { } path)
            return null;
        InputSource source = job.Open(path);
        return TableReader.ReadLabels(source, table, job.Watch(source, new ReadOptions()), job.Cancellation);
    }
}
