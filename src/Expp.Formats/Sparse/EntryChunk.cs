using System.Runtime.CompilerServices;

namespace Expp.Formats.Sparse;

/// <summary>Holds a run of entries in the file's order, with just enough to name each one's line.</summary>
internal sealed class EntryChunk(int capacity)
{
    /// <summary>The entries that do not stand on the line after the entry before them.</summary>
    private readonly List<(int Entry, long Line)> jumps = [];
    private long nextLine = -1;

    /// <summary>Each entry's row, then its column.</summary>
    public int[] Ends { get; } = GC.AllocateUninitializedArray<int>(2 * capacity);

    /// <summary>The part of <see cref="Ends"/> that is filled.</summary>
    public Span<int> UsedEnds => Ends.AsSpan(0, 2 * Count);

    /// <summary>Null while every value is 1.</summary>
    public double[]? Values { get; private set; }

    public int Count { get; private set; }

    public bool IsFull => Count == capacity;

    public long Bytes => (Values is null ? 8L : 16L) * capacity + 16L * jumps.Capacity;

    /// <summary>Adds an entry. Line 0 stands for a line that is not known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double value, long line)
    {
        if (line != nextLine)
            jumps.Add((Count, line));
        nextLine = line == 0 ? 0 : line + 1;
        if (value != 1 && Values is null)
        {
            Values = new double[capacity];
            Array.Fill(Values, 1);
        }
        Values?[Count] = value;
        Ends[2 * Count] = row;
        Ends[2 * Count + 1] = column;
        Count++;
    }

    /// <summary>The line of the file that listed an entry, or 0 if it is not known.</summary>
    public long LineOf(int entry)
    {
        var (first, line) = jumps.FindLast(jump => jump.Entry <= entry);
        return line == 0 ? 0 : line + entry - first;
    }
}
