using Expp.Formats.Opening;

namespace Expp.Formats.Sparse;

/// <summary>
/// Holds a sparse matrix's entries or a graph's edges as a file lists them. It grows with what is read, not with what a header
/// promises.
/// </summary>
internal sealed class EntryList
{
    /// <summary>The first chunk holds this many entries, so that a small file takes little memory.</summary>
    private const int SmallestChunk = 1 << 8;

    /// <summary>Chunks double up to this size, which keeps them many enough to share among threads.</summary>
    private const int LargestChunk = 1 << 16;

    private double bytes;

    public List<EntryChunk> Chunks { get; } = [];

    public long Count { get; private set; }

    public void Add(int row, int column, double value, long line = 0)
    {
        if (Chunks.Count == 0 || Chunks[^1].IsFull)
            Add(new EntryChunk((int)Math.Clamp(Count, SmallestChunk, LargestChunk)));
        Chunks[^1].Add(row, column, value, line);
        Count++;
    }

    public void Add(EntryChunk chunk)
    {
        if (Chunks.Count > 0)
            bytes += Chunks[^1].Bytes;
        // Sorting the entries into rows takes about as much again.
        ReadMemory.Require(2 * bytes);
        Chunks.Add(chunk);
        Count += chunk.Count;
    }

    /// <summary>How often an index occurs, as a row or as a column.</summary>
    public long Occurrences(int index) => Chunks.Sum(chunk => (long)chunk.UsedEnds.Count(index));

    /// <summary>The entries that satisfy a condition on row, column and value, for explaining a fault.</summary>
    public IEnumerable<(int Row, int Column, double Value, long Line)> Find(Func<int, int, double, bool> condition)
    {
        foreach (EntryChunk chunk in Chunks)
        {
            for (int entry = 0; entry < chunk.Count; entry++)
            {
                int row = chunk.Ends[2 * entry];
                int column = chunk.Ends[2 * entry + 1];
                double value = chunk.Values?[entry] ?? 1;
                if (condition(row, column, value))
                    yield return (row, column, value, chunk.LineOf(entry));
            }
        }
    }
}
