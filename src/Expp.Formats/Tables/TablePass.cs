using System.Runtime.CompilerServices;
using System.Text;
using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Tables;

/// <summary>One pass over a text table's body. It takes a census of every column, and keeps those that it is told to.</summary>
internal sealed class TablePass
{
    /// <summary>Values gather in chunks of about this many, so that nothing is copied until the size is known.</summary>
    private const int ChunkLength = 1 << 17;

    /// <summary>Labels repeat, so the strings of the first distinct cells are shared.</summary>
    private const int SharedStrings = 1024;

    /// <summary>Only a cell of up to this many characters is looked for among the shared ones.</summary>
    private const int LongestShared = 64;

    private readonly Reading reading;
    private readonly TableLayout layout;
    private readonly string[] names;

    /// <summary>Each column's place among the features, or -1.</summary>
    private readonly int[] slots;
    private readonly List<double[]> chunks = [];
    private readonly HashSet<string> shared = [];
    private int usedInChunk;
    private double textBytes;
    private double firstValue;

    public TablePass(Reading reading, TableLayout layout, string[] names, int[] features, int[] texts)
    {
        this.reading = reading;
        this.layout = layout;
        this.names = names;
        Features = features;
        TextIndices = texts;
        Census = new ColumnCensus[names.Length];
        Texts = new List<string>?[names.Length];
        slots = new int[names.Length];
        Array.Fill(slots, -1);
        for (int slot = 0; slot < features.Length; slot++)
            slots[features[slot]] = slot;
        foreach (int column in texts)
            Texts[column] = [];
    }

    public bool AllowNegative { get; init; }

    /// <summary>The text columns whose cells must be numbers that are not negative.</summary>
    public List<int> NumberColumns { get; init; } = [];

    public int[] Features { get; }

    public int[] TextIndices { get; }

    public ColumnCensus[] Census { get; }

    public List<string>?[] Texts { get; }

    public int Rows { get; private set; }

    /// <summary>Whether the first column is 0, 1, 2, … or 1, 2, 3, …</summary>
    public bool FirstColumnCounts { get; private set; } = true;

    public bool FirstColumnIsWhole { get; private set; } = true;

    /// <summary>The first bad cell of a feature. It is a fault only if the census confirms that the column is numeric.</summary>
    public InputException? Fault { get; private set; }

    public long Comments { get; private set; }

    /// <summary>How many rows start as comments do.</summary>
    public int HashRows { get; private set; }

    public (long Line, string Name)? FirstHashRow { get; private set; }

    public string? Warning { get; private set; }

    public void Run(int mostRows)
    {
        using var records = new RecordReader(reading, layout.Dialect, reportsProgress: mostRows == int.MaxValue);
        while (Rows < mostRows && records.Next(comments: true))
        {
            if (records.IsComment && layout.IsComment(records))
            {
                Comments++;
                continue;
            }
            if (records.IsComment)
            {
                HashRows++;
                FirstHashRow ??= (records.Line, records.Text(0));
            }
            if (records.Count > names.Length)
            {
                throw records.Error($"{Phrases.Quote(records.WholeLine)} has {records.Count} cells, but the table has "
                    + $"{Phrases.Count(names.Length, "column")}. Quote cells that hold {layout.Dialect.DelimiterName}, "
                    + "or give --delimiter or --skip-lines.");
            }
            ReadRow(records, NextRow());
            CheckAmounts(records);
            Rows++;
        }
    }

    public double[] Values()
    {
        double[] values = ReadMemory.Allocate<double>((double)Rows * Features.Length);
        int position = 0;
        foreach (double[] chunk in chunks)
        {
            int length = Math.Min(chunk.Length, values.Length - position);
            Array.Copy(chunk, 0, values, position, length);
            position += length;
        }
        chunks.Clear();
        ReadMemory.Release(8.0 * values.Length);
        return values;
    }

    private Span<double> NextRow()
    {
        int width = Features.Length;
        // Each value is held twice while the chunks are joined.
        ReadMemory.Require(2.0 * sizeof(double) * Rows * width + textBytes);
        if (chunks.Count == 0 || usedInChunk + width > chunks[^1].Length)
        {
            int rowsInChunk = Math.Clamp(Rows, 1, ChunkLength / Math.Max(width, 1) + 1);
            chunks.Add(ReadMemory.Allocate<double>((double)width * rowsInChunk));
            usedInChunk = 0;
        }
        Span<double> row = chunks[^1].AsSpan(usedInChunk, width);
        usedInChunk += width;
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRow(RecordReader record, Span<double> row)
    {
        NumberStyle style = layout.Style;
        for (int column = 0; column < slots.Length; column++)
        {
            ReadOnlySpan<byte> cell = record[column];
            CellKind kind = style.Read(cell, out double value);
            if (kind == CellKind.Number && (AllowNegative || value >= 0))
                Census[column].Numbers++;
            else
                CountUnusual(record, column, kind, value);
            if (slots[column] >= 0)
                row[slots[column]] = value;
            else
                Texts[column]?.Add(Share(FormulaGuard.Remove(cell)));
            if (column == layout.FirstColumn)
                FollowFirstColumn(kind, value);
        }
    }

    private void CheckAmounts(RecordReader record)
    {
        foreach (int column in NumberColumns)
        {
            if (layout.Style.Read(record[column], out double value) is not (CellKind.Number or CellKind.Thousands) || value < 0)
                throw reading.Error(record.Line, names[column], MatrixTable.NotAnAmount(record.Text(column)));
        }
    }

    private void FollowFirstColumn(CellKind kind, double value)
    {
        if (Rows == 0)
            firstValue = value;
        FirstColumnIsWhole &= kind is CellKind.Number or CellKind.Thousands && double.IsInteger(value);
        FirstColumnCounts &= FirstColumnIsWhole && firstValue is 0 or 1 && value == firstValue + Rows;
    }

    private void CountUnusual(RecordReader record, int column, CellKind kind, double value)
    {
        ReadOnlySpan<byte> cell = record[column];
        if (kind == CellKind.Text)
            Census[column].AddWord(cell);
        else if (kind != CellKind.Missing)
            Census[column].Numbers++;
        else if (!cell.IsEmpty)
            Census[column].Placeholders++;
        if (kind == CellKind.Missing && cell is [(byte)'#', ..])
            Census[column].Errors++;
        if (slots[column] < 0 || Fault is not null)
            return;
        if (cell.IsEmpty && reading.Options is TableReadOptions { AdviceOnBlanks: { } advice })
            Fault = reading.Error(record.Line, names[column], $"the cell is empty. {advice}");
        else if (kind is not (CellKind.Number or CellKind.Thousands))
            Fault = reading.Error(record.Line, names[column], $"{layout.Style.Complaint(cell)} --exclude leaves a column out.");
        else if (value < 0 && !AllowNegative)
            Fault = reading.Error(record.Line, names[column], MatrixTable.Negative(value));
        else if (reading.Options.DecimalMark is null)
            Warning ??= layout.Style.ThousandsWarning(record.Line, cell);
    }

    private string Share(ReadOnlySpan<byte> cell)
    {
        Span<char> letters = stackalloc char[LongestShared];
        textBytes += 16;
        if (Encoding.UTF8.TryGetChars(cell, letters, out int length)
            && shared.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(letters[..length], out string? known))
            return known;
        string text = Encoding.UTF8.GetString(cell);
        textBytes += 24 + 2 * text.Length;
        if (shared.Count < SharedStrings * TextIndices.Length)
            shared.Add(text);
        return text;
    }
}
