using System.Buffers;
using System.Globalization;
using System.Text;
using Expp.Formats.Text;

namespace Expp.Formats;

/// <summary>Writes UTF-8 CSV that spreadsheets open safely and our readers read back whole. The stream is left open.</summary>
internal sealed class CsvWriter(Stream stream) : IDisposable
{
    /// <summary>Whatever a reader might take for a delimiter, a blank or a comment; 0xC2 begins a no-break space.</summary>
    private static readonly SearchValues<byte> NeedQuotes = SearchValues.Create([.. ",;|\t \r\n\"#%"u8, 0xC2]);

    private readonly byte[] buffer = new byte[1 << 16];
    private int length;
    private bool rowStarted;

    /// <summary>False for text that only our own readers will see, where a guard would turn -1,5 into a word.</summary>
    public bool GuardsFormulas { get; init; } = true;

    public void Cell(string text)
    {
        ReadOnlySpan<byte> cell = Encoding.UTF8.GetBytes(text);
        // A row of one empty cell would otherwise be a blank line, which readers skip.
        bool isEmptyFirstCell = cell.IsEmpty && !rowStarted;
        bool quoted = isEmptyFirstCell || cell.ContainsAny(NeedQuotes);
        StartCell();
        if (quoted)
            Put((byte)'"');
        if (FormulaGuard.IsNeeded(cell) && (GuardsFormulas || cell[0] == '\''))
            Put((byte)'\'');
        foreach (byte value in cell)
        {
            Put(value);
            if (value == '"')
                Put(value);
        }
        if (quoted)
            Put((byte)'"');
    }

    /// <summary>Writes the shortest text that reads back as the same number.</summary>
    public void Cell(double value) => Format(value);

    public void Cell(long value) => Format(value);

    public void EndRow()
    {
        Put((byte)'\n');
        rowStarted = false;
    }

    public void Row(params ReadOnlySpan<string> cells)
    {
        foreach (string cell in cells)
            Cell(cell);
        EndRow();
    }

    public void Dispose()
    {
        Drain();
        stream.Flush();
    }

    private void Format<T>(T value) where T : IUtf8SpanFormattable
    {
        StartCell();
        int written;
        while (!value.TryFormat(buffer.AsSpan(length), out written, default, CultureInfo.InvariantCulture))
            Drain();
        length += written;
    }

    private void StartCell()
    {
        if (rowStarted)
            Put((byte)',');
        rowStarted = true;
    }

    private void Put(byte value)
    {
        if (length == buffer.Length)
            Drain();
        buffer[length++] = value;
    }

    private void Drain()
    {
        // The buffer is emptied first, so that a failed write is not tried again on disposal.
        int pending = length;
        length = 0;
        stream.Write(buffer, 0, pending);
    }
}
