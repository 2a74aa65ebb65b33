using Expp.Formats.Opening;
using Expp.Formats.Sparse;
using Expp.Formats.Tables;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>
/// Reads a square table of weights, with or without names along its top and down its side. The diagonal and one whole triangle
/// may be blank, as in a printed table of correlations.
/// </summary>
internal sealed class AdjacencyFile
{
    /// <summary>Rows of up to three plain numbers are always edges.</summary>
    private const int WidestEdge = 3;

    private readonly Reading reading;
    private readonly TextSample sample;
    private readonly List<SampleRow> rows;
    private readonly int width;

    /// <summary>Rows are counted only until there are too many for a square.</summary>
    private readonly int rowCount;

    public AdjacencyFile(Reading reading, TextSample sample)
    {
        this.reading = reading;
        this.sample = sample;
        width = sample.Width;
        int belowTitles = sample.Rows.FindIndex(row => row is not { Filled: 1, WordCount: 1 });
        rows = sample.Rows[Math.Max(belowTitles, 0)..];
        using var records = new RecordReader(reading, sample.Dialect with { FirstLine = Top.Line }, reportsProgress: false);
        while (rowCount < Math.Max(width, Top.Width) + 2 && records.Next())
            rowCount++;
        // The rows of a triangle have no common width, so the names must say how wide it is.
        bool hasRowForEachHeading = rowCount > WidestEdge && rowCount - Top.Width is 0 or 1 && !Top.IsNumeric(0);
        if (hasRowForEachHeading && HeadingsNameRows(firstName: 0) && SampleRow.HaveDistinctStarts(rows[1..]))
            width = rowCount;
    }

    private SampleRow Top => rows[0];

    /// <summary>The names down the side are those along the top, in any order; only the first rows are compared.</summary>
    private bool IsLabelled
    {
        get
        {
            if (rowCount != width || width < 2)
                return false;
            // R leaves the corner out, and the others put something in it that is not a number.
            bool lacksCorner = Top.Width == width - 1;
            bool hasCorner = Top.Width == width && !Top.IsNumeric(0);
            return (lacksCorner || hasCorner) && HeadingsNameRows(firstName: hasCorner ? 1 : 0);
        }
    }

    private bool HasHeader =>
        reading.Options.Header ?? (IsLabelled || rowCount == width + 1 || (rowCount == width && Top.NumberCount == 0));

    private int BodyRows => HasHeader ? rowCount - 1 : rowCount;

    private bool HasRowNames => BodyRows == width - 1 && (HasHeader || rows[^1].IsText(0));

    /// <summary>Whether the file is such a table, and not an edge list. Refuses wide rows of numbers that are neither.</summary>
    public bool IsRecognised()
    {
        SampleRow last = rows[^1];
        bool markedAsEdges = last[2].StartsWith('{') || EdgeListFile.Konect(sample) is not null
            || HasEdgeHeadings();
        if (markedAsEdges)
            return false;
        if (width <= WidestEdge)
            return last.IsNumeric(1) && IsSmallTable();
        if (IsLabelled)
            return Recognise("the names along its top are those down its side");
        if (!last.IsNumeric(1))
            return false;
        // Five timed edges have the shape of a header and four rows, so there a header must look like one.
        bool headerIsPlausible = reading.Options.Header is not null || Top.NumberCount == 0 || SampleRow.AreNumbering(Top.Cells);
        if (HasRowNames || (last.IsNumeric(0) && BodyRows == width && (!HasHeader || headerIsPlausible)))
            return Recognise($"its numbers form a square with more than {WidestEdge} columns", isDoubtful: CouldBeEdges());
        bool isHeadedLikeEdges = Top.WordCount == Top.Width && !rows.Skip(1).Any(row => Top.Cells.Contains(row[0]))
            && rows.Skip(1).Any(row => row.NumberCount < row.Width);
        if (width > WidestEdge + 1 && !isHeadedLikeEdges)
            throw NotSquare(" If its rows are edges, give --format edges. If they are points, match takes them with --points.");
        return false;
    }

    private bool HeadingsNameRows(int firstName) =>
        rows.Skip(1).All(row => Array.IndexOf(Top.Cells, row[0], firstName) >= 0);

    private bool HasEdgeHeadings()
    {
        string comment = sample.Comments.FindLast(row => row.Line < Top.Line)?.Text ?? "";
        string[] commented = comment.Split([' ', '\t', ',', ';', '#']);
        bool NameEdges(string[] cells) => EdgeHeadings.FindEnds(cells) is not null || cells.Contains(reading.Options.Variable);
        return !IsLabelled && (NameEdges(Top.Cells) || NameEdges(commented));
    }

    /// <summary>Three columns are edges unless names mark them as a table. A symmetric square of them gets a warning.</summary>
    private bool IsSmallTable()
    {
        bool hasNoCorner = Top[0].Length == 0 || (Top is { Width: 2, WordCount: 2 } && width == 3);
        if (IsLabelled && hasNoCorner)
            return Recognise("the names along its top are those down its side");
        if (width == WidestEdge && BodyRows == width && reading.Options.Format == FileFormat.Auto && IsSymmetric())
        {
            reading.Doubt("format", "the three rows were read as edges although they form a symmetric square",
                "three numbers on a line always are", "--format adjacency");
        }
        return false;
    }

    /// <summary>Whether the last rows are symmetric, in a table without row names that was sampled whole.</summary>
    private bool IsSymmetric() => rows.Count >= width && Enumerable.Range(0, width).All(row =>
        Enumerable.Range(0, row).All(column => rows[^(width - row)].Value(column) == rows[^(width - column)].Value(row)));

    /// <summary>A few edges with a weight and a time may form a square by chance. Their ends are whole and differ.</summary>
    private bool CouldBeEdges()
    {
        if (HasRowNames || width > WidestEdge + 2 || IsSymmetric())
            return false;
        List<SampleRow> body = rows[^Math.Min(width, rows.Count)..];
        bool hasEmptyDiagonal = body.Index().All(row => row.Item.Value(row.Index) == 0);
        return !hasEmptyDiagonal && body.TrueForAll(row =>
            double.IsInteger(row.Value(0)) && double.IsInteger(row.Value(1)) && row.Value(0) != row.Value(1));
    }

    private bool Recognise(string evidence, bool isDoubtful = false)
    {
        const string Choice = "the file was read as an adjacency table";
        if (isDoubtful)
            reading.Doubt("format", Choice, evidence, "--format edges");
        else
            reading.Guess("format", Choice, evidence, "--format edges");
        return true;
    }

    public ListedGraph Read()
    {
        reading.Format = "adjacency table";
        var verdict = new HeaderVerdict(HasHeader, "that leaves a square of numbers");
        bool hasHeader = HeaderVerdict.Settle(reading, Top, () => verdict);
        int first = HasRowNames ? 1 : 0;
        int nodes = width - first;
        if (nodes == 0 || BodyRows != nodes || (hasHeader && Top.Width < nodes))
            throw NotSquare("");
        string[]? headings = hasHeader ? Top.Cells[^nodes..] : null;
        Dictionary<string, int> unseen = IndexHeadings(headings ?? []);
        // Rows that are merely numbered stand in the order of the headings.
        bool byName = hasHeader && first > 0 && (IsLabelled || !SampleRow.AreNumbering(rows.Skip(1).Select(row => row[0])));
        string[]? rowNames = !hasHeader && first > 0 ? new string[nodes] : null;
        long firstLine = hasHeader ? Top.NextLine : Top.Line;
        NumberStyle style = NumberStyle.Detect(reading, sample, firstLine, column => column >= first);
        var edges = new EntryList();
        // Without names, a triangle that merely ends early could as well include the diagonal as lack it.
        bool mayBeEmpty = IsLabelled;
        var upper = new Triangle();
        var lower = new Triangle();
        using var records = new RecordReader(reading, sample.Dialect with { FirstLine = firstLine });
        for (int row = 0; records.Next(); row++)
        {
            if (records.Count > width)
                throw records.Error($"there are {records.Count} cells, but the other rows have {width}.");
            int node = row;
            rowNames?[row] = records.Text(0);
            bool isUnknown = byName && !unseen.Remove(records.Text(0), out node);
            bool isRepeated = rowNames is not null && !unseen.TryAdd(rowNames[row], row);
            if (isUnknown || isRepeated)
                throw records.Error($"the row {Phrases.Quote(records[0])} is repeated, or has no column of that name.");
            for (int other = 0; other < nodes; other++)
            {
                int column = first + other;
                Triangle side = other > node ? upper : lower;
                if (TryReadWeight(records, column, style, out double weight))
                {
                    side.HasWeights |= other != node;
                    if (weight != 0)
                        edges.Add(node, other, weight, records.Line);
                }
                else if (!records.IsBlank(column) || (records[column].IsEmpty && !mayBeEmpty))
                {
                    throw BadCell(column);
                }
                else if (other != node)
                {
                    side.FirstBlank ??= BadCell(column);
                }
            }
        }
        bool isHalf = (upper.IsBlank && lower.FirstBlank is null) || (lower.IsBlank && upper.FirstBlank is null);
        if (!isHalf && (upper.Gap ?? lower.Gap ?? upper.FirstBlank) is { } fault)
            throw fault;
        if (isHalf)
            reading.Notes.Add("One triangle is blank, so the table was taken to be symmetric.");
        IReadOnlyList<string>? names = headings ?? rowNames;
        if (names is null)
            reading.Notes.Add("The nodes are numbered from 0.");
        return new ListedGraph(names ?? LazyNames.Numbered(nodes, 0), edges) { ListsBothWays = !isHalf, IsUndirected = isHalf };

        InputException BadCell(int column) => reading.Error(
            records.Line, headings?[column - first] ?? ColumnChoice.DefaultName(column), style.Complaint(records[column]));
    }

    /// <summary>pandas and R write a table that was compared with a threshold as True and False.</summary>
    private static bool TryReadWeight(RecordReader record, int column, NumberStyle style, out double weight)
    {
        if (style.Read(record[column], out weight) is CellKind.Number or CellKind.Thousands)
            return true;
        weight = record.Is(column, "true") ? 1 : 0;
        return weight == 1 || record.Is(column, "false");
    }

    private Dictionary<string, int> IndexHeadings(string[] headings)
    {
        Dictionary<string, int> nodes = [];
        foreach (var (node, name) in headings.Index())
        {
            if (name.Length == 0 || !nodes.TryAdd(name, node))
                throw reading.Error(Top.Line, $"the name {Phrases.Quote(name)} is empty or repeated.");
        }
        return nodes;
    }

    private InputException NotSquare(string advice)
    {
        string height = rowCount > width + 1 ? "more rows" : Phrases.Count(rowCount, "row");
        return reading.Error($"an adjacency table must be square, but this has {width} columns and {height}.{advice}");
    }

    /// <summary>What the cells on one side of the diagonal have been so far.</summary>
    private sealed class Triangle
    {
        public bool HasWeights { get; set; }

        /// <summary>The refusal of the first blank cell.</summary>
        public InputException? FirstBlank { get; set; }

        public bool IsBlank => FirstBlank is not null && !HasWeights;

        /// <summary>The refusal of a blank cell among weights, or null if there is none.</summary>
        public InputException? Gap => HasWeights ? FirstBlank : null;
    }
}
