using System.CommandLine;
using System.Text.Json;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Numerics;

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
        foreach (Option flag in (Option[])[Standardize, label, truth])
            command.Options.Add(flag);
        command.Arguments.Add(Data);
        tableFlags = new TableFlags(command);
    }

    public Argument<string> Data { get; } =
        Flag.File("DATA", "A table or matrix with one sample per row. Text columns are not features.");

    public Option<bool> Standardize { get; } = Flag.Switch("--standardize", "Divide each feature by its standard deviation.");

    /// <summary>
    /// Reads the data and the true classes. <paramref name="group"/> is one more column that is never a feature.
    /// </summary>
    public Samples Read(Job job, bool allowNegative = true, string? group = null)
    {
        if (job.Get(label) is not null && job.Get(truth) is not null)
            throw new UsageException("Give the true classes by --label or by --truth, not both.");
        Table table = job.ReadTable(job.Open(Data), tableFlags.Options(job.Parsed) with
        {
            TextColumns = [.. new[] { job.Get(label), group }.OfType<string>()],
            AllowNegative = allowNegative,
        });
        return new Samples(table,
            job.Get(label) is { } column ? table.Text(column).Cells
            : job.Get(truth) is { } path ? ReadTruth(job, job.Open(path), table.Values.Rows)
            : null);
    }

    private static IReadOnlyList<string> ReadTruth(Job job, InputSource source, int rows) =>
        TableReader.ReadLabels(source, rows, job.Watch(source, new ReadOptions()), job.Cancellation);
}

/// <summary>A table of samples, and their true classes if the user gave them.</summary>
internal sealed record Samples(Table Table, IReadOnlyList<string>? Truth)
{
    public void WriteAccuracy(Utf8JsonWriter json, IReadOnlyList<int> labels)
    {
        if (Truth is not null)
            json.WriteNumber("accuracy", LabelAccuracy.Of(labels, Truth));
    }

    public IEnumerable<string> AccuracyLine(IReadOnlyList<int> labels) =>
        Truth is null ? [] : [$"Accuracy: {Wording.Percent(LabelAccuracy.Of(labels, Truth))}"];

    /// <summary>A table with a row for each sample: the input's text columns, and then these.</summary>
    public OutputFile PerRow(string name, IReadOnlyList<string> headers, Action<CsvWriter, int> writeCells) =>
        OutputFile.Csv(name, csv =>
    {
        // The answer's columns keep their names, so an input column of the same name gives way.
        csv.Row([
            .. Table.TextColumns.Select(text =>
                    headers.Contains(text.Name, StringComparer.OrdinalIgnoreCase) ? $"input_{text.Name}" : text.Name),
                .. headers,
            ]);
        for (int row = 0; row < Table.Values.Rows; row++)
        {
            foreach (TextColumn text in Table.TextColumns)
                csv.Cell(text.Cells[row]);
            writeCells(csv, row);
            csv.EndRow();
        }
    });
}
