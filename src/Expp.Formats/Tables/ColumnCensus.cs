namespace Expp.Formats.Tables;

/// <summary>What the cells of one column have been so far.</summary>
internal struct ColumnCensus
{
    public long Numbers;
    public long Words;

    /// <summary>Words such as "5 kg", "$5" and "(5)", which the user may have meant as numbers.</summary>
    public long Quantities;

    /// <summary>Cells that mark a missing value without being empty.</summary>
    public long Placeholders;

    public readonly bool IsNumeric => Numbers > 0 && Numbers >= Words;

    public readonly bool IsEmpty => Numbers + Words + Placeholders == 0;

    public readonly bool HoldsQuantities => Quantities > 0 && Quantities + Numbers >= Words - Quantities;

    public void AddWord(ReadOnlySpan<byte> cell)
    {
        Words++;
        int first = cell.IndexOfAnyInRange((byte)'0', (byte)'9'), last = cell.LastIndexOfAnyInRange((byte)'0', (byte)'9');
        if (first is >= 0 and <= 4 && cell.Length - last <= 8 && !cell[..first].ContainsAnyInRange((byte)'A', (byte)'z')
            && cell[first..last].Trim("0123456789.,"u8).IsEmpty && cell[0] != '#' && (first > 0 || last < cell.Length - 1))
            Quantities++;
    }
}
