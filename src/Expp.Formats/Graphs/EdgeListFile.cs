using System.Globalization;
using Expp.Formats.Opening;
using Expp.Formats.Sparse;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>Reads an edge list in rounds: blocks are read in order, parsed in parallel, and numbered in order.</summary>
internal static class EdgeListFile
{
    /// <summary>More blocks in a round leave threads waiting less, and hold more text in memory.</summary>
    private const int BlocksPerThread = 4;

    /// <summary>The share of the progress bar that goes to parsing; the rest is sorting.</summary>
    private const double ParsingShare = 0.6;

    public static ListedGraph Read(Reading reading, TextSample sample, GraphReadOptions options)
    {
        string? konect = Konect(sample);
        if (konect == "bip" && options.Format != FileFormat.Edges)
        {
            throw reading.Error(1, "'% bip' marks a bipartite graph, in which one number is a different node in each column. "
                + "Give the two sides different names, or read the numbers as they stand with --format edges.");
        }
        reading.Format = konect is null ? "edge list" : "KONECT edge list";
        var head = new EdgeListHead(reading, sample);
        EdgeListLayout layout = Layout(reading, sample, options, head);
        layout.RecordColumns(reading);
        EdgeListDoubts.CheckSpellings(reading, head.Body, layout);
        var remarks = new EdgeListRemarks();
        if (layout.HashLines == HashLines.CommentsUnderSuspicion && head.SuspectComment is { } suspect)
            remarks.SuspectComment = (suspect.Line, suspect.Text);
        var (names, edges) = Parse(reading, layout, remarks);
        if (layout.WeightKey is { } key)
            AttributeDictionary.Record(reading, key, head.Body, remarks.WeightsFound, edges.Count);
        if (konect is not null)
            CheckKonectCount(reading, sample, edges.Count);
        else if (head.Headings is null && !layout.HasDictionaries)
            EdgeListDoubts.CheckFirstLine(reading, head.Body, layout.Dialect, names.Count, edges);
        return new ListedGraph(names, edges) { IsUndirected = konect == "sym", EdgesPromised = SnapCount(sample) };
    }

    /// <summary>The kind of graph that a KONECT file declares on its first line, or null.</summary>
    public static string? Konect(TextSample sample)
    {
        if (sample.Comments is not [{ Line: 1 } first, ..])
            return null;
        return Words(first) is ["%", "sym" or "asym" or "bip", ..] words ? words[1] : null;
    }

    /// <summary>Parses all the lines. Returns the names, and the entries with their ends as places among the names.</summary>
    public static (LazyNames Names, EntryList Entries) Parse(Reading reading, EdgeListLayout layout, EdgeListRemarks remarks)
    {
        using var blocks = new BlockReader(reading, layout.Dialect);
        var names = new NameTable();
        var edges = new EntryList();
        var parsers = new EdgeBlockParser[BlocksPerThread * reading.Threads];
        int largestId = 0;
        int filled;
        do
        {
            for (filled = 0; filled < parsers.Length; filled++)
            {
                parsers[filled] ??= new EdgeBlockParser(reading, layout);
                if (!blocks.Read(parsers[filled].Block))
                    break;
            }
            reading.InParallel(filled, index => parsers[index].Parse());
            foreach (EdgeBlockParser parser in parsers.AsSpan(0, filled))
            {
                EntryChunk chunk = parser.Finish(names);
                if (chunk.Count > 0)
                    edges.Add(chunk);
                largestId = Math.Max(largestId, parser.LargestId);
                remarks.Append(parser.Remarks);
            }
            reading.Report(ParsingShare * blocks.Fraction);
        }
        while (filled == parsers.Length);
        remarks.Record(reading);
        LazyNames otherNames = names.ToNames();
        if (otherNames.Count > 0 && reading.Options is GraphReadOptions)
            EdgeListDoubts.CheckNames(reading, otherNames);
        return (NodeNumbering.Apply(reading, edges, otherNames, largestId), edges);
    }

    private static EdgeListLayout Layout(Reading reading, TextSample sample, GraphReadOptions options, EdgeListHead head)
    {
        List<SampleRow> body = head.Body;
        Dialect dialect = sample.Dialect with { FirstLine = body[0].Line };
        int width = Math.Max(2, Math.Max(head.Headings?.Length ?? 0, sample.Width));
        var layout = new EdgeListLayout(dialect, NumberStyle.Plain, width, Source: 0, Target: 1, Weight: -1)
        {
            Headings = head.Headings,
            HashLines = HashLinesOf(options, head),
            AllowsSpaces = dialect.Delimiter == '\t' && options.Delimiter is null && !body.Exists(row => row.Text.Contains(' ')),
        };
        if (head.Headings is null && body[0][2].StartsWith('{'))
            return layout with { HasDictionaries = true, WeightKey = options.Unweighted ? null : options.Variable ?? "weight" };
        if (Konect(sample) is not null && head.Headings is null && options is { Variable: null, Ends.Count: 0 })
        {
            int widest = Math.Max(2, body.Max(row => row.Width));
            layout = layout with { Width = widest, Weight = options.Unweighted ? -1 : 2, HasOptionalCells = true };
        }
        else
        {
            var columns = new EdgeColumns(reading, options, head, width);
            layout = layout with { Source = columns.Source, Target = columns.Target, Weight = columns.FindWeight(dialect) };
        }
        NumberStyle style = NumberStyle.Detect(reading, sample, dialect.FirstLine, column => column == layout.Weight, body);
        return layout with { Style = style };
    }

    /// <summary>Among numbered nodes, a line such as "#3 4" can only be an edge that was commented out.</summary>
    private static HashLines HashLinesOf(GraphReadOptions options, EdgeListHead head)
    {
        if (head.HasHashtags)
            return HashLines.EdgesIfTheyFit;
        bool hasNames = head.Body.Exists(row => row.IsText(0));
        return hasNames && options.Comments is null ? HashLines.CommentsUnderSuspicion : HashLines.Comments;
    }

    private static string[] Words(SampleRow row) => row.Text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>SNAP's comment "# Nodes: 5 Edges: 7".</summary>
    private static long? SnapCount(TextSample sample)
    {
        foreach (SampleRow comment in sample.Comments)
        {
            if (Words(comment) is ["#", "Nodes:", _, "Edges:", string count]
                && long.TryParse(count, CultureInfo.InvariantCulture, out long edges))
                return edges;
        }
        return null;
    }

    /// <summary>KONECT's second line may give the number of lines that follow, and then the numbers of nodes.</summary>
    private static void CheckKonectCount(Reading reading, TextSample sample, long listed)
    {
        if (sample.Comments is not [_, { Line: 2 } second, ..] || Words(second) is not ["%", string count, _, _])
            return;
        if (!long.TryParse(count, CultureInfo.InvariantCulture, out long promised) || promised == listed)
            return;
        string fault = $"the header declares {promised} edges, but the file holds {listed}.";
        if (listed < promised)
            throw reading.Error(second.Line, $"{fault} It may be cut short; if not, correct or remove that line.");
        reading.Warn($"{fault} Check that nothing was added to it.");
    }
}
