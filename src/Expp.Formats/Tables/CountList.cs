using Expp.Formats.Graphs;
using Expp.Formats.Opening;
using Expp.Formats.Sparse;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Tables;

/// <summary>
/// Reads a sparse table that is listed one count to a line, as row, column and value. Rows and columns are names, and are
/// ordered as a graph's nodes are: whole numbers rising, then the others as they appear.
/// </summary>
internal static class CountList
{
    /// <summary>
    /// The bags of words of the UCI collection start with the numbers of rows, columns and counts, a line each.
    /// </summary>
    private const int SizeLines = 3;

    /// <summary>This many rows of a table are looked at to see whether they might be listed counts.</summary>
    private const int RowsToJudge = 5000;

    /// <summary>The names of the rows and columns are looked for among this many text columns.</summary>
    private const int MostNameColumns = 4;

    /// <summary>Whether the headings or the size lines say that the file is such a list. The guess is recorded.</summary>
    public static bool IsRecognised(Reading reading, TextSample sample, TableReadOptions options)
    {
        if (HasSizeLines(sample))
            return true;
        int top = sample.Rows.FindIndex(row => row.Filled >= 3);
        if (top < 0 || options.Header == false)
            return false;
        SampleRow header = sample.Rows[top];
        if (header.Width != IndexCells(header) + 3 || FindColumns(header) is not var (row, column, _))
            return false;
        // Whoever names one of the file's own columns means it as a plain table.
        string[] named = [.. options.Columns, .. options.Exclude, .. options.TextColumns, .. options.NumberColumns];
        if (named.SelectMany(item => item.Split(',')).Any(name => ColumnChoice.IndexOf(header.Cells, name) >= 0))
            return false;
        if (!NameEntries(header, sample.Rows[(top + 1)..], row, column))
            return false;
        reading.Guess("format", "each line was read as one entry of a sparse table",
            "the headings name a row, a column and a value", "--format csv");
        return true;
    }

    public static Table Read(Reading reading, TextSample sample)
    {
        reading.Format = "listed counts";
        reading.ListsEntries = true;
        EdgeListLayout layout = Layout(reading, sample);
        layout.RecordColumns(reading);
        var (names, entries) = EdgeListFile.Parse(reading, layout, new EdgeListRemarks());
        long listed = entries.Count;
        if (HasSizeLines(sample) && sample.Rows[SizeLines - 1].Value(0) != listed)
        {
            SampleRow size = sample.Rows[SizeLines - 1];
            throw reading.Error(size.Line, $"the header declares {size[0]} counts, but the file holds {listed}. Is it whole?");
        }
        LazyNames rows = Renumber(entries, names, side: 0);
        LazyNames columns = Renumber(entries, names, side: 1);
        var builder = new SparseBuilder(reading, entries, rows.Count, columns.Count);
        SparseMatrix values = builder.Build();
        long repeats = listed - values.EntryCount - builder.Zeros;
        if (repeats > 0)
            reading.Notes.Add($"Added up {Phrases.Count(repeats, "repeated entry", "repeated entries")}.");
        if (rows.Count == columns.Count && !rows.SequenceEqual(columns) && rows.Intersect(columns).Any())
            reading.Warn("the table is square, but its rows are not its columns. For a matrix, list the whole diagonal.");
        var ids = new TextColumn(layout.Name(layout.Source), rows);
        return new Table(values, columns, [ids]) { IdColumn = ids };
    }

    /// <summary>Warns if a plain table looks like such a list: two columns of names repeat, but never as a pair.</summary>
    public static void Suggest(Reading reading, Table table)
    {
        bool hasCounts = table.FeatureNames.Any(IsValueHeading);
        // Three columns of numbers are most often points, unless a heading says otherwise.
        if (!hasCounts && table.FeatureNames.Count != 1)
            return;
        int rows = Math.Min(table.Values.Rows, RowsToJudge);
        List<string[]> columns = [.. table.TextColumns.Take(MostNameColumns).Select(text => text.Cells.Take(rows).ToArray())];
        if (table.FeatureNames.Count <= 3 && IsValueHeading(table.FeatureNames[^1]))
        {
            for (int feature = 0; feature < table.FeatureNames.Count - 1; feature++)
                columns.Add([.. Enumerable.Range(0, rows).Select(row => Phrases.Number(table.Values[row, feature]))]);
        }
        if (columns.Index().Any(first => columns.Skip(first.Index + 1).Any(second => AreRowAndColumn(first.Item, second))))
        {
            reading.Doubt("format", "each line was read as a sample although the file looks like a long list of counts",
                "it is not headed just row, column and value", "--format counts to pivot it");
        }
    }

    /// <summary>
    /// Whether two cells of each line can be an entry's row and column. In a plain table such as gene,value,sd, no gene comes
    /// twice. Nor need a word in the first lines of a list, but there the row stands first or is headed as one.
    /// </summary>
    private static bool NameEntries(SampleRow header, List<SampleRow> body, int row, int column)
    {
        bool Repeats(int cell) => body.DistinctBy(line => line[cell]).Count() < body.Count;
        bool isMarkedAsRow = row < column || Phrases.Word(header[row]) is "row" or "i" or "doc" or "docid" or "document";
        bool isMeasurement = body.Exists(line => Math.Abs(line.Value(row) % 1) > 0);
        return !isMeasurement && (Repeats(column) || (isMarkedAsRow && Repeats(row)));
    }

    private static bool AreRowAndColumn(string[] first, string[] second)
    {
        int firsts = first.Distinct().Count();
        int seconds = second.Distinct().Count();
        bool bothRepeat = Math.Max(firsts, seconds) < first.Length && 2 * Math.Min(firsts, seconds) <= first.Length;
        return bothRepeat && first.Zip(second).Distinct().Count() == first.Length;
    }

    private static bool IsValueHeading(string heading) => Phrases.Word(heading)
        is "value" or "val" or "data" or "count" or "counts" or "n" or "freq" or "frequency" or "tf" or "tfidf";

    private static bool IsColumnHeading(string heading) => Phrases.Word(heading)
        is "column" or "col" or "j" or "word" or "wordid" or "term" or "termid" or "token" or "gene" or "feature" or "variable";

    private static bool HasSizeLines(TextSample sample) => sample.Width == 3 && sample.Rows.Count > SizeLines
        && sample.Rows[..SizeLines].TrueForAll(row => row is { Width: 1, NumberCount: 1 });

    /// <summary>A data frame's index may stand before the three columns.</summary>
    private static int IndexCells(SampleRow header) => header.Width > 3 && ColumnChoice.IsUnnamed(header[0]) ? 1 : 0;

    /// <summary>
    /// The three columns, if two of the headings are known. The rows are then named by the first of the others.
    /// </summary>
    private static (int Row, int Column, int Value)? FindColumns(SampleRow header)
    {
        int column = Array.FindLastIndex(header.Cells, IsColumnHeading);
        // R lists a sparse matrix as i, j and x.
        int value = header.Cells is [.., "i", "j", "x"] ? header.Width - 1 : Array.FindIndex(header.Cells, IsValueHeading);
        if (column < 0 || value < 0)
            return null;
        return (Enumerable.Range(IndexCells(header), 3).Except([column, value]).First(), column, value);
    }

    private static EdgeListLayout Layout(Reading reading, TextSample sample)
    {
        int top = sample.Rows.FindIndex(row => row.Filled >= 3);
        if (top < 0)
            throw reading.Error("listed counts need three columns: the row, the column and the value. Check --delimiter.");
        SampleRow first = sample.Rows[top];
        int offset = IndexCells(first);
        var (row, column, value) = FindColumns(first) ?? (offset, offset + 1, offset + 2);
        if (reading.Options.Variable is { } wanted)
        {
            value = ColumnChoice.Find(first.Cells, wanted)
                ?? throw ColumnChoice.Unknown(reading, first.Cells, wanted);
        }
        bool isHeaded = first.IsText(value) || PandasHeader.StandsAboveText(first, sample.Rows[(top + 1)..]);
        bool hasHeader = HeaderVerdict.Settle(
            reading, first, () => new HeaderVerdict(isHeaded, isHeaded ? "it is unlike the lines below" : "it holds a value"));
        Dialect body = sample.Dialect with { FirstLine = hasHeader ? first.NextLine : first.Line };
        NumberStyle style = NumberStyle.Detect(reading, sample, body.FirstLine, cell => cell == value);
        return new EdgeListLayout(body, style, Math.Max(sample.Width, first.Width), row, column, value)
        {
            Headings = hasHeader ? first.Cells : null,
            // A hashtag is as good a word as any.
            HashLines = HashLines.EdgesIfTheyFit,
        };
    }

    /// <summary>Rows and columns were numbered together. This numbers one side alone, and returns its names.</summary>
    private static LazyNames Renumber(EntryList entries, LazyNames names, int side)
    {
        var isUsed = new bool[names.Count];
        foreach (EntryChunk chunk in entries.Chunks)
        {
            for (int entry = 0; entry < chunk.Count; entry++)
                isUsed[chunk.Ends[2 * entry + side]] = true;
        }
        int[] used = [.. Enumerable.Range(0, names.Count).Where(name => isUsed[name])];
        var places = new int[names.Count];
        for (int place = 0; place < used.Length; place++)
            places[used[place]] = place;
        foreach (EntryChunk chunk in entries.Chunks)
        {
            for (int entry = 0; entry < chunk.Count; entry++)
                chunk.Ends[2 * entry + side] = places[chunk.Ends[2 * entry + side]];
        }
        return new LazyNames(used.Length, place => names[used[place]]);
    }
}
