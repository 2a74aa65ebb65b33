using System.Numerics.Tensors;

namespace Expp.Problems.Mimo;

/// <summary>
/// The best distinct points at which one vector's runs ended, least energy first, and how often each was reached.
/// </summary>
internal sealed class EndPoints(int streams)
{
    /// <summary>Points beyond these carry no weight worth their cost.</summary>
    public const int Capacity = 32;

    /// <summary>
    /// In a large system some symbols are always in doubt, so runs that found the same mode seldom agree on all.
    /// </summary>
    private const int StreamsPerDifference = 16;

    private readonly Entry[] entries = [.. Enumerable.Range(0, Capacity).Select(_ => new Entry(new int[streams], 0, 0))];

    public int Count { get; private set; }

    public ref readonly Entry this[int rank] => ref entries[rank];

    public void Clear() => Count = 0;

    /// <summary>
    /// How many runs ended at the best point, or at one that differs in few streams and costs at most this much more.
    /// </summary>
    public int Support(double slack)
    {
        int hits = 0;
        for (int rank = 0; rank < Count && entries[rank].Energy <= entries[0].Energy + slack; rank++)
        {
            int differences = TensorPrimitives.HammingDistance<int>(entries[rank].Indices, entries[0].Indices);
            if (differences <= streams / StreamsPerDifference)
                hits += entries[rank].Hits;
        }
        return hits;
    }

    public void Add(ReadOnlySpan<int> indices, double energy)
    {
        int rank = 0;
        for (; rank < Count && entries[rank].Energy <= energy; rank++)
        {
            // Every lane does the same arithmetic, so equal points have equal energies.
            if (entries[rank].Energy == energy && indices.SequenceEqual(entries[rank].Indices))
            {
                entries[rank] = entries[rank] with { Hits = entries[rank].Hits + 1 };
                return;
            }
        }
        if (rank == Capacity)
            return;
        Count = Math.Min(Count + 1, Capacity);
        int[] spare = entries[Count - 1].Indices;
        Array.Copy(entries, rank, entries, rank + 1, Count - 1 - rank);
        indices.CopyTo(spare);
        entries[rank] = new Entry(spare, energy, 1);
    }

    public readonly record struct Entry(int[] Indices, double Energy, int Hits);
}
