using System.CommandLine;
using System.Text.Json;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Formats.Opening;

namespace Expp.Cli.Commands;

/// <summary>Reads a file as a problem's command would, and says how it was read without solving anything.</summary>
internal sealed class InspectCommand : Command
{
    public const string Example = "expp inspect survey.csv";

    private readonly Argument<string> file = Flag.File("FILE", "A table, a graph, or the file of another problem.");
    private readonly Option<InputKind?> kind = Flag.Choice<InputKind>("--as", "What to read the file as. By default a guess.");
    private readonly Option<bool> json = Flag.Switch("--json", "Print one JSON object.");
    private readonly Option<bool> directed = Flag.Switch("--directed", "Keep the direction of edges.");
    private readonly Option<string> format;
    private readonly TableFlags tableFlags;
    private readonly GraphFlags graphFlags;

    public InspectCommand() : base("inspect", "Show how a file would be read, with each guess and the first rows.")
    {
        Arguments.Add(file);
        Options.Add(kind);
        Options.Add(json);
        Options.Add(directed);
        tableFlags = new TableFlags(this);
        graphFlags = new GraphFlags(this);
        format = (Option<string>)Options.Single(flag => flag.Name == "--format");
        format.Description = "If it is not recognised: any format of tables, graphs or QUBOs.";
    }

    /// <summary>The format of QUBOs that has this name, or else <see cref="QuboFormat.Auto"/>.</summary>
    public static QuboFormat QuboFormatOf(string? name) =>
        Enum.GetValues<QuboFormat>().FirstOrDefault(known => Flag.Word<QuboFormat>(known) == name);

    public int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        InputSource source = InputSource.FromPath(parsed.GetRequiredValue(file));
        TableReadOptions table = tableFlags.Options(parsed);
        GraphReadOptions graph = graphFlags.Options(parsed) with { Directed = parsed.GetValue(directed) };
        var inspector = new Inspector(source, table, graph, QuboFormatOf(parsed.GetValue(format)), cancellation);
        Inspection inspection = inspector.Inspect(parsed.GetValue(kind));
        terminal.Warn(inspection.Report.Warnings);
        if (parsed.GetValue(json))
            WriteJson(terminal.Output, inspection);
        else
            terminal.Print(Describe(inspection));
        return ExitCode.Solved;
    }

    private static void WriteJson(Stream output, Inspection inspection)
    {
        using (Utf8JsonWriter writer = ResultJson.WriterTo(output))
        {
            writer.WriteStartObject();
            writer.WriteString("kind", Flag.Word<InputKind>(inspection.Kind));
            writer.WriteInputs([inspection.Report]);
            writer.WriteStrings("warnings", inspection.Report.Warnings);
            writer.WriteStrings("headings", inspection.Rows[0]);
            writer.WriteArray("firstRows", inspection.Rows.Skip(1), row => writer.WriteArray(row, writer.WriteStringValue));
            writer.WriteEndObject();
        }
        output.Write("\n"u8);
    }

    private static IEnumerable<string> Describe(Inspection inspection)
    {
        List<string> lines = [.. inspection.Report.Lines()];
        if (inspection.Report.Guesses.Count > 0)
        {
            lines.AddRange(["", "Guesses, each with the flag that overrides it:"]);
            lines.AddRange(inspection.Report.Guesses.Select(Describe));
        }
        lines.AddRange(["", "The first rows, as they were read:"]);
        return [.. lines, .. Align(inspection.Rows)];
    }

    private static string Describe(InputGuess guess)
    {
        string choice = char.ToUpperInvariant(guess.Choice[0]) + guess.Choice[1..];
        return $"  {choice}, since {guess.Evidence}. [{guess.Flag}]";
    }

    private static IEnumerable<string> Align(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. Enumerable.Range(0, rows[0].Length).Select(column => rows.Max(row => row[column].Length))];
        string Pad(string cell, int column) => cell.PadRight(widths[column]);
        return rows.Select(row => $"  {string.Join("  ", row.Select(Pad))}".TrimEnd());
    }
}
