using System.Text;

namespace Expp.Formats.Text;

/// <summary>A row near the top of a file, up to its last filled cell.</summary>
internal sealed class SampleRow
{
    private readonly CellKind[] kinds;

    public SampleRow(RecordScanner record, bool afterEmptyRow)
    {
        Line = record.Line;
        NextLine = record.NextLine;
        Text = Encoding.UTF8.GetString(record.WholeLine);
        AfterEmptyRow = afterEmptyRow;
        Cells = new string[record.Count];
        kinds = new CellKind[record.Count];
        for (int cell = 0; cell < Width; cell++)
        {
            Cells[cell] = record.Text(cell);
            kinds[cell] = NumberStyle.Plain.Read(record[cell], out _);
            Filled += Cells[cell].Length > 0 ? 1 : 0;
            NumberCount += IsNumeric(cell) ? 1 : 0;
            WordCount += IsText(cell) ? 1 : 0;
        }
    }

    public string[] Cells { get; }

    public long Line { get; }

    public long NextLine { get; }

    /// <summary>The whole row as the file has it.</summary>
    public string Text { get; }

    public bool AfterEmptyRow { get; }

    public int Width => Cells.Length;

    /// <summary>The number of cells that are not empty.</summary>
    public int Filled { get; }

    public int NumberCount { get; }

    public int WordCount { get; }

    public string this[int index] => index < Width ? Cells[index] : "";

    /// <summary>Whether a cell stands where a number would, with either decimal mark, finite or not.</summary>
    public bool IsNumeric(int cell) => cell < Width && kinds[cell] is not (CellKind.Text or CellKind.Missing);

    /// <summary>A cell's value with whichever decimal mark it has, or NaN. It is evidence for a guess, and never data.</summary>
    public double Value(int cell)
    {
        byte[] text = Encoding.UTF8.GetBytes(this[cell]);
        bool isNumber = NumberStyle.Plain.Read(text, out double value) == CellKind.Number
            || NumberParser.TryParse(text, ',', out value);
        return isNumber ? value : double.NaN;
    }

    public bool IsText(int cell) => cell < Width && kinds[cell] == CellKind.Text;

    /// <summary>
    /// Whether a column of these rows is numeric: at least half of its filled cells are, or all are failed formulas.
    /// </summary>
    public static bool IsNumericColumn(List<SampleRow> rows, int column)
    {
        int numbers = rows.Count(row => row.IsNumeric(column));
        int words = rows.Count(row => row.IsText(column));
        bool hasOnlyErrors = words == 0 && rows.Exists(row => SpreadsheetErrors.Contains(row[column]));
        return (numbers > 0 && numbers >= words) || hasOnlyErrors;
    }

    /// <summary>Whether the first cells could name the rows, since no two are alike.</summary>
    public static bool HaveDistinctStarts(List<SampleRow> rows) => rows.DistinctBy(row => row[0]).Count() == rows.Count;

    /// <summary>Whether the cells count upwards from 0 or from 1.</summary>
    public static bool AreNumbering(IEnumerable<string> cells) => CountUp(cells, 0) || CountUp(cells, 1);

    /// <summary>Whether the cells are the whole numbers from <paramref name="first"/> upwards.</summary>
    public static bool CountUp(IEnumerable<string> cells, int first) =>
        cells.Index().All(cell => cell.Item == Phrases.Number((double)first + cell.Index));
}
