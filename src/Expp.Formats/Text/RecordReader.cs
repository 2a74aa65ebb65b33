using System.Text;
using Expp.Formats.Opening;

namespace Expp.Formats.Text;

/// <summary>Reads a whole text file record by record, and refuses cells that are not what a format asks for.</summary>
internal sealed class RecordReader(Reading reading, Dialect dialect, bool reportsProgress = true)
    : RecordScanner(dialect), IDisposable
{
    private readonly BlockReader blocks = new(reading, dialect);
    private readonly TextBlock block = new();

    public static InputException UnclosedQuote(Reading reading, long line) =>
        reading.Error(line, "a quote is opened and never closed. Close it, or write it twice inside a quoted cell.");

    /// <summary>Moves to the next record, even an empty one or a comment. Stops quietly at an unclosed quote.</summary>
    public bool TryNext()
    {
        while (!Scan())
        {
            if (Unclosed || !blocks.Read(block))
                return false;
            Start(block);
            if (reportsProgress)
                reading.Report(blocks.Fraction);
        }
        return true;
    }

    /// <summary>Moves to the next record that is not empty.</summary>
    public bool Next(bool comments = false)
    {
        while (TryNext())
        {
            if (Count > 0 && (comments || !IsComment))
                return true;
        }
        if (Unclosed)
            throw UnclosedQuote(reading, Line);
        return false;
    }

    public bool Is(int cell, string word) => Ascii.EqualsIgnoreCase(this[cell], word);

    /// <summary>Whether a cell is empty, or holds what R, pandas or NumPy write in place of a value.</summary>
    public bool IsBlank(int cell) => NumberStyle.Plain.Read(this[cell], out _) is CellKind.Missing || Is(cell, "nan");

    public InputException Error(string message) => reading.Error(Line, message);

    public InputException Unexpected(string form) => Error($"expected '{form}', but found {Phrases.Quote(WholeLine)}.");

    /// <summary>Refuses a record that does not have the form described.</summary>
    public void Expect(int fewest, int most, string form)
    {
        if (Count < fewest || Count > most)
            throw Unexpected(form);
    }

    /// <summary>A declared number of things, such as edges.</summary>
    public long Total(int cell, string things)
    {
        if (!NumberParser.TryParseWhole(this[cell], out long value))
            throw Error($"the number of {things} must be a whole number, not {Phrases.Quote(this[cell])}.");
        return value;
    }

    /// <summary>A declared number of nodes, rows or columns, which must leave room to work with them.</summary>
    public int Size(int cell, string things)
    {
        long size = Total(cell, things);
        double bytes = (double)size * ReadMemory.BytesPerNode;
        if (size >= Array.MaxLength || bytes > ReadMemory.Total)
        {
            throw Error($"{size} {things} need {ReadMemory.Describe(bytes)} of memory. "
                + $"The limits are {ReadMemory.Describe(ReadMemory.Total)} and 2.1 billion {things}.");
        }
        return (int)size;
    }

    /// <summary>An index from 0, for a cell that counts <paramref name="count"/> things from <paramref name="first"/>.</summary>
    public int Index(int cell, int first, int count, string what)
    {
        bool inRange = TryParseIndex(this[cell], out long value) && value >= first && value - first < count;
        if (!inRange)
            throw Error($"the {what} {Phrases.Quote(this[cell])} is not a whole number from {first} to {first + count - 1}.");
        return (int)(value - first);
    }

    public double Number(int cell, NumberStyle? style = null)
    {
        style ??= NumberStyle.Plain;
        if (style.Read(this[cell], out double value) is not (CellKind.Number or CellKind.Thousands))
            throw Error(style.Complaint(this[cell]));
        return value;
    }

    /// <summary>Refuses a body that does not hold what its header declared.</summary>
    public void ExpectTotal(long headerLine, long declared, long found, string things)
    {
        if (declared == found)
            return;
        string remedy = found < declared ? "It may be cut short; if not, correct the header." : "Correct the header.";
        throw reading.Error(headerLine, $"the header declares {declared} {things}, but the file holds {found}. {remedy}");
    }

    public void Dispose() => blocks.Dispose();

    /// <summary>NumPy and MATLAB write whole numbers as 3.0 or 3.000e+00. 3.000 could be three thousand.</summary>
    private static bool TryParseIndex(ReadOnlySpan<byte> cell, out long value)
    {
        if (NumberParser.TryParseWhole(cell, out value))
            return true;
        bool isNumber = NumberParser.TryParse(cell, '.', out double number);
        value = (long)number;
        return isNumber && double.IsInteger(number) && !cell.EndsWith(".000"u8);
    }
}
