using System.Globalization;
using Expp.Formats.Opening;
using Expp.Formats.Tables;
using Expp.Formats.Text;
using Expp.Problems.Clustering;

namespace Expp.Formats;

/// <summary>
/// Reads lines of <c>a,b,kind</c>, which say that two rows of a table must be <c>together</c> or <c>apart</c>. Further columns
/// are ignored. Unless told, the first line is a header if it names no kind and its first two cells are not both rows.
/// </summary>
public static class LinkReader
{
    /// <summary>
    /// Reads links between rows, which the file gives by name. It may number them from 0 unless some name is a number.
    /// </summary>
    /// <param name="source">The file of links.</param>
    /// <param name="rows">How many rows the table has.</param>
    /// <param name="rowNames">Each row's name, or null if the rows have none.</param>
    /// <param name="options">How to read the file.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InputException">A row or a kind is unknown, or a name belongs to several rows.</exception>
    public static IReadOnlyList<RowLink> Read(InputSource source, int rows, IReadOnlyList<string>? rowNames = null,
        ReadOptions? options = null, CancellationToken cancellation = default)
    {
        if (rowNames is not null && rowNames.Count != rows)
            throw new ArgumentException($"There are {rowNames.Count} row names, but {rows} rows.");
        return ReadNamed(source, rows, rowNames is null ? [] : [new TextColumn("name", rowNames)], options, cancellation);
    }

    /// <summary>Reads links that may name a row by its cell in any of these columns.</summary>
    internal static IReadOnlyList<RowLink> ReadNamed(
        InputSource source, int rows, TextColumn[] namings, ReadOptions? options, CancellationToken cancellation) =>
        Reading.Run(source, options, reading => ReadLinks(reading, new RowFinder(rows, namings)), cancellation);

    private static List<RowLink> ReadLinks(Reading reading, RowFinder rows)
    {
        DelimitedText.Prepare(reading, FormatDetector.Detect(reading), "links");
        TextSample sample = TextSample.Read(reading);
        SampleRow first = sample.Rows.Find(row => row.Filled > 1) ?? throw reading.Error("there is no line of a,b,kind.");
        bool namesKind = first.Cells.Any(cell => KindOf(cell) is not null);
        bool namesRows = rows.Knows(first[0]) && rows.Knows(first[1]);
        bool isOurHeader = !namesKind && ColumnChoice.IndexOf(first.Cells, "kind") >= 0;
        bool hasHeader = reading.Options.Header ?? (isOurHeader || (!namesKind && !namesRows));
        int[] cells = hasHeader ? FindColumns(first) : [0, 1, 2];
        reading.HeaderLine = hasHeader ? first.Line : 0;

        List<RowLink> links = [];
        // A failed look-up in a spreadsheet, #N/A, begins like a comment. Passing over it would drop a link in silence.
        SampleRow? failed = hasHeader ? null : sample.Comments.Find(row => SpreadsheetErrors.Contains(row[0]));
        long firstLine = Math.Min(first.Line, failed?.Line ?? first.Line);
        using var records = new RecordReader(reading, sample.Dialect with { FirstLine = firstLine });
        if (hasHeader)
            records.Next();
        while (records.Next(comments: true))
        {
            if (records.IsComment && !SpreadsheetErrors.Contains(records.Text(0)) && !rows.Knows(records.Text(0)))
                continue;
            records.Expect(cells.Max() + 1, Math.Max(Math.Max(sample.Width, first.Width), cells.Length), "a,b,kind");
            string word = records.Text(cells[2]);
            LinkKind kind = KindOf(word)
                ?? throw records.Error($"a link's kind is together or apart, not {Phrases.Quote(word)}.");
            links.Add(new RowLink(rows.Find(records, cells[0]), rows.Find(records, cells[1]), kind));
        }
        if (links.Count == 0)
            reading.Warn("there is a header but no links.");
        int together = links.Count(link => link.Kind == LinkKind.Together);
        reading.Contents = $"{Phrases.Count(links.Count, "link")} ({together} together, {links.Count - together} apart)";
        if (links.Count > 0)
            reading.Notes.Add($"The links give rows by {string.Join(" and ", rows.WaysUsed)}.");
        return links;
    }

    /// <summary>
    /// The columns of a, b and the kind. They follow in that order, after any index, unless the header moves the kind.
    /// </summary>
    private static int[] FindColumns(SampleRow header)
    {
        int first = header.Width > 3 && ColumnChoice.IsUnnamed(header[0]) ? 1 : 0;
        int headedKind = ColumnChoice.IndexOf(header.Cells, "kind");
        int kind = headedKind >= 0 ? headedKind : first + 2;
        int[] headedRows = [ColumnChoice.IndexOf(header.Cells, "a"), ColumnChoice.IndexOf(header.Cells, "b")];
        int[] others = [.. Enumerable.Range(first, 3).Where(column => column != kind).Take(2)];
        return [.. headedRows.Contains(-1) ? others : headedRows, kind];
    }

    private static LinkKind? KindOf(string cell) => Phrases.Word(cell) switch
    {
        "together" or "mustlink" => LinkKind.Together,
        "apart" or "cannotlink" => LinkKind.Apart,
        _ => null,
    };

    /// <summary>Finds a row by its name or its number.</summary>
    private sealed class RowFinder(int rows, TextColumn[] namings)
    {
        private readonly ILookup<string, (int Row, string Column)> named = namings
            .SelectMany(column => column.Cells.Select((name, row) => (name, place: (row, column.Name))))
            .ToLookup(cell => cell.name, cell => cell.place);

        /// <summary>
        /// Where names are numbers, a number that is no name is a slip, and must not pass for a row's position.
        /// </summary>
        private readonly bool takesNumbers = !namings.Any(column => column.Cells.Any(name => Number(name) is not null));

        /// <summary>How rows have been found so far, as phrases for the summary.</summary>
        public SortedSet<string> WaysUsed { get; } = new(StringComparer.Ordinal);

        public bool Knows(string name) => named.Contains(name) || (takesNumbers && Number(name) is not null);

        public int Find(RecordReader record, int cell)
        {
            string name = record.Text(cell);
            (int Row, string Column)[] found = [.. named[name].DistinctBy(place => place.Row)];
            if (found.Length > 1)
                throw record.Error($"{found.Length} rows are called {Phrases.Quote(name)}. Give each row an id of its own.");
            WaysUsed.Add(found.Length == 1 ? Phrases.Quote(found[0].Column) : "their numbers from 0");
            if (found.Length == 1)
                return found[0].Row;
            if (takesNumbers && Number(name) is int row && row < rows)
                return row;
            string advice = namings is [TextColumn first, ..]
                ? $"Spell it as column {Phrases.Quote(first.Name)} of the table does, as in {Phrases.Quote(first.Cells[0])}."
                : $"The table has no id column, so its rows are numbered from 0 to {rows - 1}.";
            throw record.Error($"there is no row {Phrases.Quote(name)}. {advice}");
        }

        private static int? Number(string text) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
    }
}
