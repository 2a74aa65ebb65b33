using Expp.Formats.Opening;
using Expp.Formats.Sparse;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>The signs of a misread edge list that show only once all of it has been read.</summary>
internal static class EdgeListDoubts
{
    /// <summary>In a graph with more nodes for each edge than this, an edge that stands alone is nothing unusual.</summary>
    private const double MostNodesPerEdge = 1.5;

    /// <summary>From this many lines on, a first weight that equals their number is no coincidence.</summary>
    private const int FewestTriples = 20;

    /// <summary>Only this many names are searched for the marks of a missing value.</summary>
    private const int MostNames = 20_000;

    /// <summary>Warns if a first line that was read as an edge may be a header, or the sizes of the graph.</summary>
    public static void CheckFirstLine(Reading reading, List<SampleRow> body, Dialect dialect, int nodes, EntryList edges)
    {
        SampleRow first = body[0];
        if (edges.Count < 3 || reading.Options.Header is not null)
            return;
        if (reading.Options.Format != FileFormat.Edges && StatesSizes(body, nodes, edges.Count))
        {
            reading.Doubt("header", $"line {first.Line}, {Phrases.Quote(first.Text)}, was read as an edge although it gives the "
                + "numbers of nodes and edges that follow", "it has as many cells as they do", $"--skip-lines {first.Line}");
        }
        else if (PandasHeader.Sign(body, dialect, nodes, edges) is { } sign)
        {
            HeaderVerdict.Data($"it could be an edge, although pandas heads columns so and {sign}").Doubtfully()
                .Record(reading, first);
        }
        else if (MayBeHeadings(body) && nodes <= MostNodesPerEdge * edges.Count + 1 && StandsAlone(edges))
        {
            const string Evidence = "its cells are not known headings, although neither occurs again";
            HeaderVerdict.Data(Evidence).Doubtfully().Record(reading, first);
        }
    }

    /// <summary>Warns of names that are not what they seem: look-alikes, and the marks of a missing value.</summary>
    public static void CheckNames(Reading reading, IReadOnlyList<string> names)
    {
        Lookalikes.WarnOfNames(reading, names, "nodes");
        string[] searched = [.. names.Take(MostNames)];
        static bool IsMark(string name) => name is "NA" or "N/A" or "n/a" or "nan" or "NaN" or "NULL" or "null" or "<NA>";
        if (Array.Find(searched, IsMark) is not { } mark)
            return;
        // Among the codes of countries, NA is Namibia.
        if (!searched.Any(name => name != mark && name.Length == mark.Length && Shape(name) == Shape(mark)))
            reading.Warn($"{Phrases.Quote(mark)} was read as a node. If it marks a missing value, remove those lines.");
    }

    /// <summary>pandas writes a column of ids as 1.0, 2.0 once it has held a gap, which would split each node in two.</summary>
    public static void CheckSpellings(Reading reading, List<SampleRow> body, EdgeListLayout layout)
    {
        HashSet<string> names = [.. body.SelectMany(row => new[] { row[layout.Source], row[layout.Target] })];
        string? twin = names.FirstOrDefault(name => name is [.. string whole, '.', '0'] && names.Contains(whole));
        if (twin is null)
            return;
        reading.Warn($"{Phrases.Quote(twin)} and {Phrases.Quote(twin[..^2])} are two nodes. If they are one, spell them alike.");
    }

    /// <summary>Whether the first line is "n m" above m pairs, or "rows columns m" above m triples.</summary>
    private static bool StatesSizes(List<SampleRow> body, int nodes, long listed)
    {
        SampleRow first = body[0];
        List<SampleRow> rest = body[1..];
        double promised = first.Value(first.Width - 1);
        bool listsBothWays = rest.Exists(row => rest.Exists(other => other[0] == row[1] && other[1] == row[0]));
        bool countsLines = promised == listed - 1 || (listsBothWays && 2 * promised == listed - 1);
        if (first.NumberCount != first.Width || !countsLines)
            return false;
        // Three numbers that are not those of a square agree with a short list by chance.
        if (first.Width > 2 && first[0] != first[1] && listed < FewestTriples)
            return false;
        double size = first.Width == 2 ? first.Value(0) : Math.Max(first.Value(0), first.Value(1));
        double largestId = rest.Exists(row => row[0] == "0" || row[1] == "0") ? size - 1 : size;
        bool exceeds = rest.Exists(row => row.Value(0) > largestId || row.Value(1) > largestId);
        // The line itself may have added two nodes.
        return !exceeds && nodes <= size + 2;
    }

    /// <summary>Headings are words, or at least are unlike the names below them.</summary>
    private static bool MayBeHeadings(List<SampleRow> body)
    {
        string[] cells = [body[0][0], body[0][1]];
        bool areWords = cells.All(cell => cell.Length > 1 && !cell.Any(char.IsAsciiDigit));
        HashSet<string> shapes = [.. body.Skip(1).SelectMany(row => new[] { Shape(row[0]), Shape(row[1]) })];
        return !body[0].IsNumeric(2) && (areWords || !cells.Select(Shape).Any(shapes.Contains));
    }

    /// <summary>Whether no other edge touches either end of the first.</summary>
    private static bool StandsAlone(EntryList edges) =>
        edges.Occurrences(edges.Chunks[0].Ends[0]) == 1 && edges.Occurrences(edges.Chunks[0].Ends[1]) == 1;

    /// <summary>A name with each run of capitals, small letters or digits cut to one sign: YAL001C gives A0A.</summary>
    private static string Shape(string name)
    {
        char[] signs = [.. name.Select(letter => letter switch
        {
            _ when char.IsUpper(letter) => 'A',
            _ when char.IsLetter(letter) => 'a',
            _ when char.IsDigit(letter) => '0',
            _ => letter,
        })];
        return string.Concat(signs.Where((sign, index) => index == 0 || sign != signs[index - 1]));
    }
}
