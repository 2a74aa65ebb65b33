using Expp.Formats.Arrays;
using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Tables;

/// <summary>Reads a file of labels. The number of rows expected helps to settle whether it has a header.</summary>
internal static class LabelFile
{
    /// <summary>What a label is charged: a short string, and its place in the list.</summary>
    public const double BytesPerLabel = 64;

    /// <summary>The names of the rows are looked for in this many of the first columns.</summary>
    private const int MostKeyColumns = 3;

    /// <summary>With a table, the labels are matched to its rows by name, if the file has a column of their names.</summary>
    public static IReadOnlyList<string> Read(Reading reading, int rows, Table? table = null)
    {
        FileFormat format = FormatDetector.Detect(reading);
        IReadOnlyList<string> labels = FormatDetector.IsArray(format)
            ? ArrayInputs.ReadLabels(reading, format, rows)
            : FromText(reading, format, rows, table);
        Lookalikes.WarnOfLabels(reading, labels);
        reading.Contents = Phrases.Count(labels.Count, "label");
        if (labels.Count != rows)
            throw reading.Error($"it holds {labels.Count} labels, but the data has {rows} rows. Give one label for each row.");
        return labels;
    }

    public static bool IsLabelHeading(string cell) =>
        Phrases.Word(cell) is "label" or "labels" or "class" or "cluster" or "truth" or "target";

    private static List<string> FromText(Reading reading, FileFormat format, int rows, Table? table)
    {
        DelimitedText.Prepare(reading, format, "labels");
        TextSample sample = TextSample.Read(reading);
        if (sample.Rows is [] or [{ Width: > 1 }])
            return [.. sample.Rows.SelectMany(row => row.Cells)];
        SampleRow first = sample.Rows[0];
        bool namesFirst = SampleRow.HaveDistinctStarts(sample.Rows[1..]);
        bool isTable = sample.Rows.TrueForAll(row => row.Width == first.Width) && (namesFirst || first.Cells.Any(IsLabelHeading));
        // Spaces within a single column of labels separate nothing.
        bool hasPhrases = sample.Dialect.Delimiter == ' ' && !isTable;
        bool oneColumn = hasPhrases || sample.Width == 1;
        int column = oneColumn ? 0 : FindColumn(reading, sample, namesFirst);
        List<string> labels = [];
        int keyWidth = oneColumn || table is null ? 0 : Math.Min(sample.Width, MostKeyColumns);
        var others = Enumerable.Range(0, keyWidth).Except([column]).ToDictionary(other => other, _ => new List<string>());
        using var records = new RecordReader(reading, hasPhrases ? sample.Dialect with { Delimiter = '\t' } : sample.Dialect);
        while (records.Next())
        {
            records.Expect(column + 1, oneColumn ? 1 : int.MaxValue, "label");
            labels.Add(records.Text(column));
            foreach (var (other, cells) in others)
                cells.Add(records.Text(other));
            ReadMemory.Require(BytesPerLabel * labels.Count * (1 + others.Count));
        }
        bool hasHeader = labels.Count > 0
            && HeaderVerdict.Settle(reading, first, () => JudgeHeading(labels, sample, column, rows));
        if (hasHeader)
            labels.RemoveAt(0);
        if (oneColumn)
            reading.Delimiter = null;
        IEnumerable<TextColumn> keys =
            others.Values.Select(cells => hasHeader ? new TextColumn(cells[0], cells[1..]) : new TextColumn("", cells));
        return table is null ? labels : LabelJoin.ByName(reading, keys, labels, table) ?? labels;
    }

    private static int FindColumn(Reading reading, TextSample sample, bool namesFirst)
    {
        SampleRow first = sample.Rows[0];
        int headed = Array.FindLastIndex(first.Cells, IsLabelHeading);
        if (headed >= 0)
            return headed;
        if (sample.Width == 2 && namesFirst)
            return 1;
        throw reading.Error(first.Line, "none of the columns is headed 'label' or 'class'. Head the labels so.");
    }

    private static HeaderVerdict JudgeHeading(List<string> labels, TextSample sample, int column, int rows)
    {
        string first = labels[0];
        bool isLoneWord = NumberStyle.IsText(first) && labels.LastIndexOf(first) == 0;
        bool isAboveNumbers = sample.Rows.Skip(1).All(row => row.IsNumeric(column));
        if (isLoneWord && (IsLabelHeading(first) || isAboveNumbers))
            return HeaderVerdict.Header("it is a word that is unlike the labels below it");
        // One label too many is a header only if it could be one; pandas heads a series with 0.
        return labels.Count == rows + 1 && (isLoneWord || first == "0")
            ? HeaderVerdict.Header("that leaves one label for each row")
            : HeaderVerdict.Data("it is like the labels below it");
    }
}
