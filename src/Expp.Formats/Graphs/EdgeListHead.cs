using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>Finds where an edge list's titles end and its edges begin, and what heads its columns.</summary>
internal sealed class EdgeListHead
{
    private readonly Reading reading;
    private readonly TextSample sample;
    private readonly List<SampleRow> rows;

    public EdgeListHead(Reading reading, TextSample sample)
    {
        this.reading = reading;
        this.sample = sample;
        rows = sample.Rows;
        if (reading.Options.Comments is null && FindHashtag() is { } hashtag)
        {
            HasHashtags = true;
            rows = [.. rows.Concat(sample.Comments.Where(HasCellsOfEdge)).OrderBy(row => row.Line)];
            reading.Guess("comments", "full lines that start with # or % were read as edges",
                $"other names start so too, such as {Phrases.Quote(hashtag)}", "--comments");
        }
        int top = FindTop();
        SampleRow first = rows[top];
        if (top > 0)
            reading.Notes.Add($"Passed over {Phrases.Count(top, "line")} above the edges, from {Phrases.Quote(rows[0].Text)}.");
        HeaderVerdict verdict = Judge(top);
        Headings = verdict.IsHeader || reading.Options.Header == false ? null : HeadingsInComment(first);
        HeaderIsComment = Headings is not null;
        bool hasHeader = !HeaderIsComment && HeaderVerdict.Settle(reading, first, () => verdict);
        Body = rows[(hasHeader ? top + 1 : top)..];
        if (Body.Count == 0)
            throw reading.Error("there is a header but no edges. If that line is an edge, give --no-header.");
        if (hasHeader)
            Headings = HasRowNames(first) ? ["", .. first.Cells] : first.Cells;
        // One flag serves every file of a command, so it may have been meant for another.
        bool wasForced = hasHeader && !verdict.IsHeader && !SampleRow.CountUp(first.Cells, 0);
        if (wasForced && reading.Container != nameof(FileFormat.Parquet) && (IsNode(Body, first[0]) || IsNode(Body, first[1])))
            reading.Warn($"line {first.Line}, {Phrases.Quote(first.Text)}, looks like an edge, but --header made it the header.");
    }

    /// <summary>The sampled edges.</summary>
    public List<SampleRow> Body { get; }

    /// <summary>Null without a header.</summary>
    public string[]? Headings { get; }

    public bool HeaderIsComment { get; }

    /// <summary>Whether names start with # or %, so that a line that does need not be a comment.</summary>
    public bool HasHashtags { get; }

    /// <summary>The first comment above the edges that might itself be one. The parser never sees these lines.</summary>
    public SampleRow? SuspectComment => sample.Comments.Find(comment => comment.Line < Body[0].Line
        && comment.Line > reading.HeaderLine && HasCellsOfEdge(comment)
        && (sample.Dialect.Delimiter != ' ' || comment.IsNumeric(2)));

    private static bool IsNode(List<SampleRow> edges, string name) => edges.Exists(row => row[0] == name || row[1] == name);

    private static bool IsHashtag(string cell) =>
        cell is ['#' or '%', char first, ..] && char.IsLetterOrDigit(first) && !SpreadsheetErrors.Contains(cell);

    private bool HasCellsOfEdge(SampleRow comment) => comment.Width == sample.Width && IsHashtag(comment[0]);

    private string? FindHashtag() =>
        sample.Rows.Concat(sample.Comments.Where(HasCellsOfEdge)).Select(row => row[1]).FirstOrDefault(IsHashtag);

    /// <summary>
    /// A title is a lone piece of text, or any text above a header that is set off or does not span the columns.
    /// </summary>
    private int FindTop()
    {
        bool IsNote(SampleRow row) => row.IsText(0) && EdgeHeadings.FindEnds(row.Cells) is null;
        bool IsBelowNotes(int top) => top > 0 && rows[..top].TrueForAll(IsNote) && Judge(top).IsHeader;
        bool hasTwoRowsOfHeadings = rows is [{ NumberCount: 0 }, { NumberCount: 0 } second, { NumberCount: > 0 }, ..]
            && EdgeHeadings.FindEnds(second.Cells) is not null;
        int setOff = hasTwoRowsOfHeadings ? 1 : rows.FindIndex(1, row => row.AfterEmptyRow);
        if (IsBelowNotes(setOff))
            return setOff;
        int full = rows.FindIndex(row => row.Filled > 1 && row.Width == sample.Width);
        if (IsBelowNotes(full))
            return full;
        return Math.Max(rows.FindIndex(row => row.Filled > 1 || row.WordCount == 0), 0);
    }

    private HeaderVerdict Judge(int top)
    {
        SampleRow first = rows[top];
        List<SampleRow> below = rows[(top + 1)..];
        if (ByKnownWords(first, below) is { } known)
            return known;
        HeaderVerdict edge = HeaderVerdict.Data("its cells are neither known headings nor text above numbers");
        if (below.Count == 0)
            return edge;
        if (HasEmptyCorner(first, below))
            return HeaderVerdict.Header("its first cell is empty, above the numbers of the rows");
        bool IsTextAboveNumbers(int column) => first.IsText(column) && below.TrueForAll(row => row.IsNumeric(column));
        if (IsTextAboveNumbers(0) && IsTextAboveNumbers(1))
            return HeaderVerdict.Header("it has text above columns of numbers");
        if (first.WordCount == first.Width && first.Width == sample.Width - 1 && AreRowNames(below, mustBeQuoted: true))
            return HeaderVerdict.Header("it is one cell short, as R writes it above the numbers of the rows");
        // A word above the weights is a mistake, not a heading, if the line's other cells are nodes.
        bool namesNode = IsNode(below, first[0]) || IsNode(below, first[1]);
        bool HeadsNumbers(int column) => IsTextAboveNumbers(column) && char.IsLetter(first[column][0])
            && (!namesNode || Phrases.Word(first[column]) is "weight" or "w");
        if (first.IsText(0) && first.IsText(1) && Enumerable.Range(2, first.Width).Any(HeadsNumbers))
            return HeaderVerdict.Header("it has text above a column of numbers");
        if (below.Count > 2 && first.NumberCount == 0 && below.TrueForAll(row => row.IsNumeric(0) || row.IsNumeric(1)))
            return HeaderVerdict.Data("its cells are not known headings, although every other line holds a number").Doubtfully();
        return PandasHeader.StandsAboveText(first, below)
            ? HeaderVerdict.Header("it numbers the columns as pandas does, above a column of text")
            : edge;
    }

    /// <summary>An edge that lacks its first name starts so too, but the names below it then repeat as no index does.</summary>
    private static bool HasEmptyCorner(SampleRow first, List<SampleRow> below)
    {
        if (first[0].Length > 0 || first.Width <= 2 || below[0][0].Length == 0)
            return false;
        bool areHeadings = SampleRow.CountUp(first.Cells.Skip(1), 0) || (first.NumberCount == 0 && below[0].IsNumeric(0));
        return areHeadings || SampleRow.HaveDistinctStarts(below);
    }

    private static HeaderVerdict? ByKnownWords(SampleRow first, List<SampleRow> below)
    {
        (int, int)? ends = EdgeHeadings.AreDefaults(first.Cells) ? (0, 1) : EdgeHeadings.FindEnds(first.Cells);
        if (ends is not var (from, to))
            return null;
        HeaderVerdict header =
            HeaderVerdict.Header($"{Phrases.Quote(first[from])} and {Phrases.Quote(first[to])} are known headings");
        bool recur = IsNode(below, first[from]) || IsNode(below, first[to]);
        // Nodes can be called node1 and node2. Then the names come again, or others like them do.
        string stem = first[from][..^1];
        bool areNumbered = first[to].Length == first[from].Length && first[to].StartsWith(stem, StringComparison.Ordinal);
        bool IsSibling(string name) => name.StartsWith(stem, StringComparison.Ordinal) && name.Length <= stem.Length + 6;
        bool haveSiblings = areNumbered && below.Exists(row => IsSibling(row[from]) || IsSibling(row[to]));
        bool headsWeights = first.IsText(2) && below.Count > 0 && below.TrueForAll(row => row.IsNumeric(2));
        if (headsWeights)
            return header;
        if (areNumbered && (recur || below.Count == 0 || first.NumberCount > 0))
            return null;
        // Under the headings v1 and v2, a node v7 is likelier than not to be their sibling.
        if (haveSiblings && (EdgeHeadings.AreDefaults(first.Cells) || Phrases.Word(stem) is not ("node" or "id" or "protein")))
            return null;
        return recur ? header.Doubtfully() : header;
    }

    /// <summary>
    /// R's write.table puts no heading above the row names, which are quoted numbers unless the user said otherwise.
    /// </summary>
    private bool HasRowNames(SampleRow header)
    {
        if (header.Width != sample.Width - 1 || header.Width < 2)
            return false;
        bool areQuoted = AreRowNames(Body, mustBeQuoted: true);
        bool areRowNames = areQuoted || AreRowNames(Body, mustBeQuoted: false);
        string evidence = "the header is one cell shorter than the rows";
        if (areQuoted)
            reading.Guess("ends", "the first column was taken to number the rows", evidence, "--ends");
        else if (reading.Options is GraphReadOptions { Ends.Count: 0 } && areRowNames)
            reading.Doubt("ends", "the first column was taken to number the rows", evidence, "--ends 1,2");
        else if (reading.Options is GraphReadOptions { Ends.Count: 0 } && SampleRow.HaveDistinctStarts(Body))
            reading.Doubt("ends", "the last column was taken to lack its heading", evidence, "--ends 2,3 --unweighted");
        return areRowNames;
    }

    private static bool AreRowNames(List<SampleRow> body, bool mustBeQuoted) => mustBeQuoted
        ? body.TrueForAll(row => row.Text.StartsWith('"') && row.IsNumeric(0)) && SampleRow.HaveDistinctStarts(body)
        : SampleRow.AreNumbering(body.Select(row => row[0]));

    /// <summary>SNAP, STRING and NumPy write the header as the last comment above the edges.</summary>
    private string[]? HeadingsInComment(SampleRow first)
    {
        if (sample.Comments.FindLast(comment => comment.Line < first.Line) is not { NumberCount: 0 } above)
            return null;
        string[] delimited = [above[0].TrimStart('#', '%').Trim(), .. above.Cells[1..]];
        string[] spaced = above.Text.TrimStart('#', '%').Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries);
        bool isDelimited = sample.Dialect.Delimiter != ' ' && delimited.Length == sample.Width;
        string[] cells = isDelimited ? delimited : spaced;
        // Prose may have as many words as an edge has cells, so one of them must be known.
        bool IsKnown(string cell) => EdgeHeadings.IsWeight(cell) || EdgeHeadings.IsTime(cell) || cell == reading.Options.Variable;
        bool isKnown = EdgeHeadings.FindEnds(cells) is not null || cells.Skip(2).Any(IsKnown);
        bool isAboveNumbers = isDelimited && first.NumberCount == first.Width;
        if (cells.Length != sample.Width || !(isKnown || isAboveNumbers) || first[2].StartsWith('{'))
            return null;
        HeaderVerdict.RecordComment(reading, above);
        return cells;
    }
}
