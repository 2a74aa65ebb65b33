using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Tables;

/// <summary>Where a text table's header and body are, below any titles and comments, and how its numbers are written.</summary>
internal sealed class TableLayout
{
    private readonly Reading reading;
    private readonly TextSample sample;
    private readonly List<SampleRow> rows;

    /// <summary>Whether each column holds numbers, to judge by the sampled rows.</summary>
    private readonly bool[] numeric;

    public TableLayout(Reading reading, TextSample sample)
    {
        this.reading = reading;
        this.sample = sample;
        rows = [.. sample.Rows, .. sample.Comments.Where(row => reading.Options.Comments is null && IsRowNamedWithHash(row))];
        rows.Sort((first, second) => first.Line.CompareTo(second.Line));
        if (rows.Count == 0)
            throw reading.Error("the file holds no rows" + (reading.Options.SkipLines > 0 ? " below --skip-lines." : "."));
        numeric = new bool[sample.Rows.Count > 1 ? sample.Width : rows[^1].Width];
        // The first row may be a header, so it votes only when it is alone.
        List<SampleRow> voters = rows.Count > 1 ? rows[1..] : rows;
        for (int column = 0; column < numeric.Length; column++)
            numeric[column] = SampleRow.IsNumericColumn(voters, column);
        int top = FindTop();
        SampleRow first = rows[top];
        int[] numericColumns = [.. Enumerable.Range(0, numeric.Length).Where(IsNumeric)];
        bool header = HeaderVerdict.Settle(reading, first, () => JudgeHeader(top, numericColumns));
        Dialect = sample.Dialect with { FirstLine = header ? first.NextLine : first.Line };
        Headings = header ? HeadingsInRow(top) : HeadingsInComment(first);
        reading.Format = "table";
        bool IsUsed(int column) => rows[top..].Exists(row => row[column].Length > 0);
        FirstColumn = Enumerable.Range(0, numeric.Length).FirstOrDefault(IsUsed);
        Width = Math.Max(Headings?.Length ?? 0, numeric.Length);
        // A header may end in empty headings, if it has the delimiters for them.
        bool spansTable = !IsSpaced && first.Text.AsSpan().Count(Dialect.Delimiter) >= Width - 1;
        if (Headings?.Length < Width && !spansTable)
        {
            throw reading.Error(first.Line, $"the header names {Phrases.Count(first.Width, "column")}, but the rows have "
                + $"{Width} cells. Correct it, or give --delimiter, --decimal or --skip-lines.");
        }
        if (top > 0)
            reading.Notes.Add($"Passed over {Phrases.Count(top, "line")} above the table, from {Phrases.Quote(rows[0].Text)}.");
        if (top > 0 && !header)
            RefuseLoneDecimalCommas(top);
        Style = NumberStyle.Detect(reading, sample, Dialect.FirstLine, IsNumeric, rows);
    }

    /// <summary>Starts at the first line of the body.</summary>
    public Dialect Dialect { get; }

    /// <summary>The sampled cells of the first column, which name the rows if they are text.</summary>
    public IEnumerable<string> RowNames => rows.Where(row => row.Line >= Dialect.FirstLine).Select(row => row[FirstColumn]);

    /// <summary>Null without a header. A heading may be empty.</summary>
    public string[]? Headings { get; }

    public int Width { get; }

    /// <summary>The first column that holds anything, since a table need not start in a sheet's first.</summary>
    public int FirstColumn { get; }

    public NumberStyle Style { get; }

    private bool IsSpaced => sample.Dialect.Delimiter == ' ';

    /// <summary>Whether a line of the body that starts with # or % is a comment, not a row whose first cell starts so.</summary>
    public bool IsComment(RecordScanner record)
    {
        if (Style.Read(record[0], out _) == CellKind.Missing)
            return false;
        if (reading.Options.Comments == true)
            return true;
        bool fitsTable = record.Count >= numeric.Length && record.Count <= Width && Width > 1;
        bool signStandsAlone = record.WholeLine.TrimStart((byte)' ') is [_, (byte)' ', ..];
        if (!fitsTable || signStandsAlone)
            return true;
        int last = Array.LastIndexOf(numeric, true);
        bool isProse = last > 0 && Style.Read(record[last], out _) == CellKind.Text;
        bool isRowCommentedOut = numeric[0] && Style.Read(record[0][1..], out _) == CellKind.Number;
        return isProse || isRowCommentedOut;
    }

    /// <summary>Rows such as "#1,4,2" among named rows, and "#N/A,4,2", which are not comments.</summary>
    private bool IsRowNamedWithHash(SampleRow row)
    {
        if (row[0].Length < 2 || row[0][1] == ' ')
            return false;
        bool isLikeTheOthers = sample.Rows.Count < 2 || (row.Width == sample.Width && sample.Rows[^1].IsText(0));
        return !row.IsText(0) || (row.NumberCount > 0 && isLikeTheOthers);
    }

    private bool IsNumeric(int column) => column < numeric.Length && numeric[column];

    /// <summary>Whether a row spans the table, as a header or a row of data does and a title does not.</summary>
    private bool IsFull(SampleRow row)
    {
        for (int column = 1; column < numeric.Length; column++)
        {
            if (numeric[column] && row[column].Length == 0)
                return false;
        }
        // Between spaces, a long title splits into more cells than the table has.
        bool isLongTitle = IsSpaced && row.Width > numeric.Length && row.IsText(0);
        return row.Width >= Math.Min(2, numeric.Length) && !isLongTitle;
    }

    /// <summary>The index of the header, or of the first row of data if there is none.</summary>
    private int FindTop()
    {
        int top = Math.Max(rows.FindIndex(IsFull), 0);
        // Text that an empty line sets off from a header is a title, however many cells it has.
        int setOff = rows.FindIndex(top + 1, row => row.AfterEmptyRow);
        bool setsOffHeader = setOff > 0 && setOff + 1 < rows.Count && HasOnlyHeadings(rows[setOff]);
        if (setsOffHeader && rows[..setOff].TrueForAll(IsNote))
            return setOff;
        if (top > 0 && HasOnlyHeadings(rows[top]) && rows[..top].TrueForAll(row => !row.IsNumeric(0) || row.Filled == 1))
            return top;
        // Above data, only a lone piece of text is a title. Anything else is a header or a row with gaps, and is never dropped.
        return Math.Clamp(rows.FindIndex(row => !IsTitle(row)), 0, top);
    }

    private bool IsNote(SampleRow row) => row.IsText(0) && (numeric[0] || row.NumberCount == 0 || !IsFull(row));

    private bool IsTitle(SampleRow row)
    {
        if (!IsSpaced)
            return row is { Filled: 1, WordCount: 1 };
        bool isShort = row.Width < numeric.Length && !LacksCorner(rows.IndexOf(row));
        return isShort && row.IsText(0) && (numeric[0] || row.NumberCount == 0);
    }

    private bool HasOnlyHeadings(SampleRow row)
    {
        bool IsEmptyCorner(int column) => column == 0 && row[0].Length == 0;
        bool IsHeading(int column) => IsEmptyCorner(column) || (row.IsText(column) && !char.IsAsciiDigit(row[column][0]));
        return row.WordCount > 0 && Enumerable.Range(0, numeric.Length).Where(IsNumeric).All(IsHeading);
    }

    /// <summary>R writes no heading above its row names, nor does pandas when it prints a table.</summary>
    private bool LacksCorner(int top)
    {
        bool isOneShort = rows[top].Width == numeric.Length - 1 && !rows[top].Text.EndsWith(sample.Dialect.Delimiter);
        IEnumerable<string> names = rows.Skip(top + 1).Select(row => row[0]);
        return isOneShort && (!numeric[0] || SampleRow.AreNumbering(names));
    }

    private HeaderVerdict JudgeHeader(int top, int[] numericColumns)
    {
        List<SampleRow> below = rows[(top + 1)..];
        if (below.Count > 1 && !numeric[0] && LacksCorner(top) && rows[top].WordCount == 0)
            return HeaderVerdict.Header("it is one cell short, as R writes it above the names of the rows");
        return new TableHeader(rows[top], below, numericColumns).Judge(reading, IsSpaced);
    }

    private string[] HeadingsInRow(int top) => LacksCorner(top) ? ["", .. rows[top].Cells] : rows[top].Cells;

    /// <summary>NumPy writes its header as a comment, and a first heading may be "#" or "% fat".</summary>
    private string[]? HeadingsInComment(SampleRow first)
    {
        if (reading.Options.Header == false || sample.Comments.FindLast(comment => comment.Line < first.Line) is not { } above)
            return null;
        string[] cells = [above[0].TrimStart('#').TrimStart(), .. above.Cells[1..]];
        if (IsSpaced && cells[0] is "" or "%")
            cells = cells[1..];
        if (cells.Length != numeric.Length || cells.Length < 2 || above.NumberCount > 0)
            return null;
        HeaderVerdict.RecordComment(reading, above);
        return cells;
    }

    /// <summary>A heading above lines such as "1,5" may be a title above two columns, or the header of one.</summary>
    private void RefuseLoneDecimalCommas(int top)
    {
        bool commaWasGuessed = Dialect.Delimiter == ',' && reading.Options is { Delimiter: null, Header: null };
        bool couldBeOneColumn = !rows[top - 1].Text.Contains(',')
            && rows[top..].TrueForAll(row => NumberStyle.IsNumeric(row.Text));
        if (Width == 2 && commaWasGuessed && couldBeOneColumn)
        {
            throw reading.Error(rows[top].Line,
                $"{Phrases.Quote(rows[top].Text)} could be two cells or one number. Give --delimiter comma or --decimal comma.");
        }
    }
}
