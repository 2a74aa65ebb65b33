using Expp.Formats.Text;

namespace Expp.Formats.Opening;

/// <summary>
/// Refuses by name the formats that are recognised but not read. Many of the text ones would otherwise pass for a table or an
/// edge list, with their keywords as data.
/// </summary>
internal static class ForeignFormats
{
    private const string SaveAsTable = "Save the data as CSV, Parquet or .npy.";
    private const string SaveAsGraph = "Save it as GraphML or an edge list, or give --format edges if it is one.";

    /// <summary>The bytes at the start of a file, with a question mark for any byte, and the format that they mark.</summary>
    private static readonly (string Mark, string Name)[] BinaryMarks =
    [
        ("ARROW1\0", "an Arrow or Feather"), ("FEA1???\0", "a Feather"), ("Obj\x01", "an Avro"),
        ("SQLite format 3\0", "an SQLite"),
        ("X\n\0\0\0", "an R .rds"), ("RDX?\nX\n", "an R .RData"), ("$FL?@(#)", "an SPSS"), ("<stata_dta>", "a Stata"),
        ("\0\0\0\0\0\0\0\0\0\0\0\0\xC2\xEA\x81\x60", "a SAS"), ("HEADER RECORD*******", "a SAS transport"),
        ("CDF\x01", "a NetCDF"), ("CDF\x02", "a NetCDF"), ("????????DUCK???\0", "a DuckDB"), ("%PDF-", "a PDF"),
        ("\x89PNG", "a PNG"), ("\xFF\xD8\xFF", "a JPEG"), ("II*\0\x08", "a TIFF"), ("MM\0*", "a TIFF"),
        ("\xE2\x9B\xBE gt", "a graph-tool"),
    ];

    /// <summary>Refuses a file that starts with a binary mark of another format.</summary>
    public static void RefuseBinary(Reading reading, ReadOnlySpan<byte> head)
    {
        if (Packaging(head) is { } advice)
            throw reading.Error(advice);
        foreach (var (mark, name) in BinaryMarks)
        {
            if (StartsWith(head, mark))
                throw reading.Error($"this is {name} file, which is not read. {SaveAsTable}");
        }
    }

    /// <summary>Refuses text whose first lines belong to another format. The text holds only the head's ASCII.</summary>
    public static void RefuseText(Reading reading, string text)
    {
        string[] lines = text.Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (lines is [string top, ..] && top.StartsWith("# Created by Octave", StringComparison.Ordinal))
            RequireOneOctaveMatrix(reading);
        if (IsLgl(lines))
            throw reading.Error($"this is a graph in the LGL format, which is not read. {SaveAsGraph}");
        string[] statements = [.. lines.Where(line => line is not (['#' or '%', ..] or ['/', '/' or '*', ..]))];
        if (statements.Length == 0)
            return;
        string first = statements[0].ToLowerInvariant();
        string second = statements.Length > 1 ? statements[1].ToLowerInvariant() : "";
        if (GraphFormat(first, second) is { } graph)
            throw reading.Error($"this is a graph in the {graph} format, which is not read. {SaveAsGraph}");
        if (DataFormat(first, second) is { } data)
            throw reading.Error($"this is {data}, which is not read. Save it as CSV, or give --format csv to try its rows.");
    }

    /// <summary>Refuses the graph formats that only a file's name gives away.</summary>
    public static void RefuseGraphByName(Reading reading)
    {
        string? name = reading.Source.Extension switch
        {
            ".gml" => "GML",
            ".dot" or ".gv" => "DOT",
            ".lgl" => "LGL",
            ".net" or ".paj" => "Pajek",
            ".json" => "JSON",
            ".adjlist" => "NetworkX adjacency list",
            ".gdf" => "GDF",
            ".sif" => "Cytoscape SIF",
            ".tgf" => "TGF",
            ".g6" or ".s6" => "graph6",
            ".hgr" => "hMETIS",
            ".nt" or ".ttl" => "RDF",
            ".rb" or ".hb" or ".rua" or ".rsa" => "Harwell-Boeing",
            _ => null,
        };
        if (name is not null)
            throw reading.Error($"{reading.Source.Extension} files are in the {name} format, which is not read. {SaveAsGraph}");
    }

    private static bool StartsWith(ReadOnlySpan<byte> head, string mark)
    {
        if (head.Length < mark.Length)
            return false;
        for (int index = 0; index < mark.Length; index++)
        {
            if (mark[index] != '?' && mark[index] != head[index])
                return false;
        }
        return true;
    }

    private static string? Packaging(ReadOnlySpan<byte> head) => head switch
    {
        [0x80, >= 2 and <= 5, ..] => "this is a Python pickle, which could run code and is never read. Save it with numpy.save.",
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] or [0xFD, (byte)'7', (byte)'z', ..] or [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [0x1F, 0x8B, ..] => "only one layer of gzip is unpacked, and not bzip2, xz or zstd. Unpack the file first.",
        [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => "this is a 7z archive. Unpack it first.",
        { Length: > 262 } when head[256..].StartsWith("\0ustar"u8) => "this is a tar archive. Unpack it first.",
        _ => null,
    };

    /// <summary>LGL puts each node in what looks like a comment, above the lines of its neighbours.</summary>
    private static bool IsLgl(string[] lines)
    {
        string[][] words = Array.ConvertAll(lines, line => line.Split(' '));
        string[] nodes = [.. words.Where(line => line is ["#", _]).Select(line => line[1])];
        return words is [["#", _], ..] && nodes.Length > 1 && words.All(line => line.Length <= 2)
            && words.Any(line => nodes.Contains(line[0]));
    }

    /// <summary>Each test asks for more than a keyword, since a node may have any name.</summary>
    private static string? GraphFormat(string first, string second)
    {
        string[] words = first.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        bool opensBrace = first.Contains('{') || second.StartsWith('{');
        bool hasDictionary = words is [_, _, ['{', ..], ..]
            && (first.Contains("{'") || first.EndsWith("{}", StringComparison.Ordinal));
        return words switch
        {
            [var start, ..] when start.StartsWith("nodedef>", StringComparison.Ordinal) => "GDF",
            ["*vertices" or "*network", ..] => "Pajek",
            ["graph", "[", ..] or ["graph["] => "GML",
            ["graph"] when second.StartsWith('[') => "GML",
            ["creator", ['"', ..], ..] when second.Split(' ')[0] is "graph" or "version" => "GML",
            ["graph" or "digraph" or "strict" or "graph{" or "digraph{", ..] when opensBrace && !hasDictionary => "DOT",
            ["leda.graph"] => "LEDA",
            ["dl", ..] when (first + second).Replace(" ", "").Contains("n=") => "UCINET DL",
            ["(tlp", ..] => "Tulip",
            [var start] when start.Contains("6<<") && start[0] == '>' => "graph6",
            [_, var degree] when degree.All(char.IsAsciiDigit) && second.Split(' ') is [_, "{}" or ['{', '\'', ..], ..] =>
                "NetworkX multiline adjacency list",
            _ => null,
        };
    }

    private static string? DataFormat(string first, string second)
    {
        if (first.StartsWith("@relation", StringComparison.Ordinal) && second.StartsWith("@attribute", StringComparison.Ordinal))
            return "Weka's ARFF format";
        if (first.StartsWith("<table", StringComparison.Ordinal) || first.StartsWith("<html", StringComparison.Ordinal))
            return second.StartsWith('<') ? "HTML" : null;
        if (first == "ply" && second.StartsWith("format ", StringComparison.Ordinal))
            return "a PLY mesh";
        string start = (first + second).Replace(" ", "");
        if (start is ['{', '"', ..] or ['[', '{' or '[', ..] && (start.Contains("\":") || start[1] != '"'))
            return "JSON";
        bool isKeyword = second.Split(':') is [string key, _, ..] && key.Trim() is "type" or "comment" or "dimension";
        return start.StartsWith("name:", StringComparison.Ordinal) && isKeyword ? "a TSPLIB file" : null;
    }

    /// <summary>Octave's text format puts all but the numbers in comments, so several variables would run together.</summary>
    private static void RequireOneOctaveMatrix(Reading reading)
    {
        using var records = new RecordReader(reading, Dialect.Words(reading.Options), reportsProgress: false);
        int variables = 0;
        bool isPlain = true;
        while (records.Next(comments: true))
        {
            if (!records.IsComment)
                continue;
            if (records.Is(1, "name:"))
                variables++;
            else if (records.Is(1, "type:"))
                isPlain &= records.Is(2, "matrix") || (records.Is(2, "bool") && records.Is(3, "matrix"));
            else if (records.Is(1, "ndims:"))
                isPlain = false;
        }
        if (variables > 1 || !isPlain)
        {
            throw reading.Error("this is Octave's text format, which is read only if it holds one plain matrix. "
                + "In Octave, save it again with save('-v7', name).");
        }
    }
}
