using Expp.Formats.Opening;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Tables;

/// <summary>
/// Reads a square table of which only the diagonal and one triangle are filled in, as correlations are often printed. The other
/// cells become NaN.
/// </summary>
/// <param name="Header">The row of headings, if there is one.</param>
/// <param name="First">The first row of numbers.</param>
/// <param name="NameCells">1 if each row starts with its name, and otherwise 0.</param>
/// <param name="IsLower">Whether the rows grow longer.</param>
internal sealed record TriangleTable(SampleRow? Header, SampleRow First, int NameCells, bool IsLower)
{
    /// <summary>Null unless each sampled row has one number more than the row above it, or each has one fewer.</summary>
    public static TriangleTable? Find(TextSample sample)
    {
        List<SampleRow> rows = sample.Rows;
        if (rows.Count < 2)
            return null;
        int nameCells = rows[^1].IsText(0) || rows.Find(row => row.Filled > 1)?[0] == "" ? 1 : 0;
        int Numbers(int row) =>
            Enumerable.Range(nameCells, rows[row].Width).Count(cell => double.IsFinite(rows[row].Value(cell)));
        int step = Numbers(rows.Count - 1) - Numbers(rows.Count - 2);
        if (Math.Abs(step) != 1)
            return null;
        int top = rows.Count - 1;
        while (top > 0 && Numbers(top - 1) > 0 && Numbers(top) - Numbers(top - 1) == step)
            top--;
        bool isLower = step == 1 && Numbers(top) == 1;
        bool isUpper = step == -1 && rows[..Math.Max(top - 1, 0)].TrueForAll(row => row.NumberCount == 0);
        if (top == rows.Count - 1 || !(isLower || isUpper))
            return null;
        SampleRow? header = top > 0 && rows[top - 1].Filled > 1 ? rows[top - 1] : null;
        return new TriangleTable(header, rows[top], nameCells, isLower);
    }

    public Table Read(Reading reading, TextSample sample)
    {
        reading.Format = "half a table";
        reading.HeaderLine = Header?.Line ?? 0;
        NumberStyle style = NumberStyle.Detect(reading, sample, First.Line, column => column >= NameCells);
        using var records = new RecordReader(reading, sample.Dialect with { FirstLine = First.Line });
        List<double[]> rows = [];
        List<string> names = [];
        while (records.Next())
        {
            double[] numbers = ReadNumbers(records, style, rows.Count);
            int expected = IsLower ? rows.Count + 1 : (rows.FirstOrDefault() ?? numbers).Length - rows.Count;
            if (numbers.Length != expected)
                throw records.Error($"this row of the triangle should hold {expected} numbers, but holds {numbers.Length}.");
            rows.Add(numbers);
            names.Add(records.Text(0));
        }
        int size = Math.Max(rows[0].Length, rows[^1].Length);
        if (rows.Count != size || Header?.Width < size || Header?.Filled > size + NameCells)
            throw reading.Error($"the triangle has {rows.Count} rows, but not as many columns. Check that it is whole.");
        IReadOnlyList<string> headings = NameCells > 0 ? names : new LazyNames(size, ColumnChoice.DefaultName);
        headings = Header?.Cells[^size..] ?? headings;
        bool areShuffled = NameCells > 0 && !names.SequenceEqual(headings) && names.ToHashSet().SetEquals(headings);
        if (areShuffled)
            throw reading.Error("the triangle's rows are not in the order of its columns. Sort them alike.");
        TextColumn[] texts = NameCells > 0 ? [new TextColumn(ColumnChoice.DefaultName(0), names)] : [];
        return new Table(Square(rows), ColumnChoice.Distinct(headings), texts);
    }

    /// <summary>The row's numbers, which must stand together where the triangle has them.</summary>
    private double[] ReadNumbers(RecordReader record, NumberStyle style, int row)
    {
        int start = NameCells;
        int end = record.Count;
        // Between spaces an upper triangle has no empty cells to pass over.
        while (!IsLower && start < NameCells + row && start < end && record.IsBlank(start))
            start++;
        while (end > start && record.IsBlank(end - 1))
            end--;
        return [.. Enumerable.Range(start, end - start).Select(cell => record.Number(cell, style))];
    }

    private DenseMatrix Square(List<double[]> rows)
    {
        int size = rows.Count;
        double[] values = ReadMemory.Allocate<double>((double)size * size);
        Array.Fill(values, double.NaN);
        for (int row = 0; row < size; row++)
            rows[row].CopyTo(values, row * size + (IsLower ? 0 : row));
        return new DenseMatrix(size, size, values);
    }
}
