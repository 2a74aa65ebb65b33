using System.CommandLine;
using System.Text;
using Expp.Cli.Commands;
using Expp.Formats;

namespace Expp.Cli.Inputs;

/// <summary>The flags that say how any file is written. A command that reads both graphs and tables gets them once.</summary>
/// <param name="command">The command that takes the flags.</param>
/// <param name="formatNames">What --format takes, or null if the command has a --format of its own.</param>
internal sealed class FileFlags(Command command, string? formatNames)
{
    private readonly Option<string>? format =
        formatNames is null ? null : Add<string>(command, "--format", "NAME", $"If it is not recognised: {formatNames}.");
    private readonly Option<bool> header = Add<bool>(command, "--header", null, "The first row names the columns.");
    private readonly Option<bool> noHeader = Add<bool>(command, "--no-header", null, "The first row is data.");
    private readonly Option<string> variable =
        Add<string>(command, "--variable", "NAME", "The array, sheet or edge weight to read, where there are several.");
    private readonly Option<string> sheet = Add<string>(command, "--sheet", "NAME", "The sheet of a workbook to read.");
    private readonly Option<bool> comments =
        Add<bool>(command, "--comments", null, "Every row that starts with # or % is a comment.");
    private readonly Option<bool> noComments = Add<bool>(command, "--no-comments", null, "A row may start with # or %.");
    private readonly Option<string> delimiter =
        Add<string>(command, "--delimiter", "NAME", "What separates cells: comma, semicolon, tab, space or one character.");
    private readonly Option<string> decimalMark = Add<string>(command, "--decimal", "point|comma", "The decimal mark.");
    private readonly Option<string> encoding =
        Add<string>(command, "--encoding", "NAME", "The text's encoding, such as windows-1251 or shift_jis.");
    private readonly Option<int?> skipLines =
        Add(command, Flag.Number("--skip-lines", "N", "Pass over this many lines at the top.", 0));

    /// <summary>The command's flag of this name, which is added if it is not there yet.</summary>
    public static Option<T> Add<T>(Command command, string name, string? valueName, string description)
    {
        var option = new Option<T>(name) { Description = description, HelpName = valueName };
        if (valueName is null)
            option.Arity = ArgumentArity.Zero;
        return Add(command, option);
    }

    /// <summary>
    /// Reads a file that goes with the main ones, such as pairs. It may be written as they are, or be one of our own tables.
    /// </summary>
    public static T ReadBeside<T>(ReadOptions main, Func<ReadOptions, T> read)
    {
        ReadOptions alike = main with { Format = FileFormat.Auto, Variable = null, Sheet = null, SkipLines = 0 };
        ReadOptions plain = alike with { Delimiter = null, DecimalMark = null, Encoding = null, Comments = null };
        try
        {
            return read(alike);
        }
        catch (InputException failure) when (alike != plain)
        {
            try
            {
                return read(plain);
            }
            catch (InputException)
            {
                throw failure;
            }
        }
    }

    /// <summary>The options for one of two files, for which --variable and --sheet may name one thing each, as A,B.</summary>
    public static T ForOneOfTwo<T>(T options, bool isFirst) where T : ReadOptions
    {
        return (T)((ReadOptions)options with { Variable = Own(options.Variable), Sheet = Own(options.Sheet) });

        // A comma with a space after it is part of one name, as in "Sales, 2023".
        string? Own(string? names) => names?.Split(',') is [_, [not ' ', ..]] both ? both[isFirst ? 0 : 1] : names;
    }

    /// <summary>The options, with what these flags say filled in.</summary>
    public T Apply<T>(ParseResult parsed, T options) where T : ReadOptions => (T)((ReadOptions)options with
    {
        Format = format is null ? FileFormat.Auto : ParseFormat(parsed.GetValue(format)),
        Header = ParseEither(parsed, header, noHeader),
        Comments = ParseEither(parsed, comments, noComments),
        Sheet = parsed.GetValue(sheet),
        Variable = parsed.GetValue(variable),
        Delimiter = ParseCharacter(parsed.GetValue(delimiter), "--delimiter takes comma, semicolon, tab, space or one character"),
        DecimalMark = ParseCharacter(parsed.GetValue(decimalMark), "--decimal takes point or comma"),
        Encoding = parsed.GetValue(encoding) is { } name ? ParseEncoding(name.ToLowerInvariant()) : null,
        SkipLines = parsed.GetValue(skipLines) ?? 0,
    });

    /// <summary>Null leaves the reader to guess.</summary>
    private static bool? ParseEither(ParseResult parsed, Option<bool> yes, Option<bool> no)
    {
        if (parsed.GetValue(yes) && parsed.GetValue(no))
            throw new ArgumentException($"Give {yes.Name} or {no.Name}, not both.");
        return parsed.GetValue(yes) || parsed.GetValue(no) ? parsed.GetValue(yes) : null;
    }

    public static Option<T> Add<T>(Command command, Option<T> option)
    {
        if (command.Options.FirstOrDefault(existing => existing.Name == option.Name) is { } found)
            return (Option<T>)found;
        command.Options.Add(option);
        return option;
    }

    private FileFormat ParseFormat(string? name) => name?.ToLowerInvariant() switch
    {
        null or "auto" => FileFormat.Auto,
        "csv" or "tsv" => FileFormat.Csv,
        "edges" or "edgelist" or "snap" or "konect" => FileFormat.Edges,
        "adjacency" => FileFormat.Adjacency,
        "gset" => FileFormat.Gset,
        "dimacs" => FileFormat.Dimacs,
        "metis" => FileFormat.Metis,
        "graphml" => FileFormat.GraphML,
        "mtx" or "matrixmarket" => FileFormat.MatrixMarket,
        "xlsx" or "excel" => FileFormat.Excel,
        "parquet" => FileFormat.Parquet,
        "npy" or "npz" => FileFormat.NumPy,
        "mat" => FileFormat.Matlab,
        "h5" or "hdf5" => FileFormat.Hdf5,
        "idx" => FileFormat.Idx,
        "libsvm" or "svmlight" => FileFormat.Libsvm,
        "counts" or "long" or "triplets" => FileFormat.Counts,
        _ when command is InspectCommand && InspectCommand.QuboFormatOf(name) != QuboFormat.Auto => FileFormat.Auto,
        _ => throw new ArgumentException($"--format takes {formatNames}, not '{name}'."),
    };

    private static char? ParseCharacter(string? name, string rule) => name?.ToLowerInvariant() switch
    {
        null => null,
        "comma" => ',',
        "point" or "dot" => '.',
        "semicolon" => ';',
        "tab" or @"\t" => '\t',
        "space" => ' ',
        [char only] => only,
        _ => throw new ArgumentException($"{rule}, not '{name}'."),
    };

    private static Encoding ParseEncoding(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            // Python and Windows call code pages cp1251 and the like.
            if (name.StartsWith("cp", StringComparison.Ordinal) && int.TryParse(name[2..], out int page))
                return Encoding.GetEncoding(page);
            return Encoding.GetEncoding(name == "utf8" ? "utf-8" : name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new ArgumentException(
                $"--encoding takes a name such as utf-8, windows-1251 or shift_jis, not '{name}'.", error);
        }
    }
}
