using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// Independent copies of the spins, side by side in SIMD lanes, so that one pass over the edges serves them all.
/// </summary>
internal sealed unsafe class Replicas(SparseBlock<float> couplings, int[]? colourSizes)
{
    /// <summary>One cache line for each node, at any register width.</summary>
    public const int Count = 16;

    /// <summary>The nodes in one thread's piece of a sweep.</summary>
    private const int NodesPerPiece = 512;

    /// <summary>With this many nodes the spins outgrow a core's cache, and are fetched this many entries ahead.</summary>
    private const int ManyNodes = 16_384, Lookahead = 32;

    /// <summary>A row for each node, of ±1.</summary>
    public Block<float> Spins { get; } = Block<float>.Allocate(couplings.Rows, Count);

    public SparseBlock<float> Couplings => couplings;

    /// <summary>The entry up to which <see cref="Fields"/> should fetch ahead.</summary>
    public int FetchLimit => couplings.Rows < ManyNodes ? 0 : couplings.EntryCount - Lookahead;

    /// <summary>Writes Σ W[i,j] sⱼ over a node's entries, for every replica.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fields<TVector>(
        float* spins, int* indices, float* weights, nint first, nint end, nint fetchLimit, float* fields)
        where TVector : struct, ISimd<TVector, float>
    {
        bool fetches = Sse.IsSupported && end < fetchLimit;
        // The end of a node's loop is hard to predict, so narrow registers go in pairs rather than run it again.
        for (nint lane = 0; lane < Count; lane += 2 * TVector.Count)
        {
            // Separate sums for even and odd entries hide the latency of the additions.
            TVector evenLow = default, evenHigh = default, oddLow = default, oddHigh = default;
            nint entry = first;
            for (; entry + 2 <= end; entry += 2)
            {
                if (fetches)
                {
                    Sse.Prefetch0(spins + (nint)indices[entry + Lookahead] * Count);
                    Sse.Prefetch0(spins + (nint)indices[entry + Lookahead + 1] * Count);
                }
                Add(spins + lane + (nint)indices[entry] * Count, weights[entry], ref evenLow, ref evenHigh);
                Add(spins + lane + (nint)indices[entry + 1] * Count, weights[entry + 1], ref oddLow, ref oddHigh);
            }
            if (fetches)
                Sse.Prefetch0(spins + (nint)indices[entry + Lookahead] * Count);
            if (entry < end)
                Add(spins + lane + (nint)indices[entry] * Count, weights[entry], ref evenLow, ref evenHigh);
            TVector.Store(evenLow + oddLow, ref fields[lane]);
            if (TVector.Count < Count)
                TVector.Store(evenHigh + oddHigh, ref fields[lane + TVector.Count]);
        }
    }

    /// <summary>Visits every node once. The pieces do not depend on the team.</summary>
    public void Sweep<TSweep>(TSweep sweep, Team team) where TSweep : struct, ISweep
    {
        int offset = 0;
        foreach (int size in colourSizes ?? (ReadOnlySpan<int>)[couplings.Rows])
        {
            team.ForRanges(size, colourSizes is null ? int.MaxValue : NodesPerPiece, (sweep, offset), static (job, first, end) =>
            {
                var piece = new Piece<TSweep>(job.sweep, job.offset + first, job.offset + end);
                Simd.Run<float, Piece<TSweep>>(ref piece);
            });
            offset += size;
        }
    }

    public int[] Copy(int lane)
    {
        var spins = new int[Spins.Rows];
        for (int node = 0; node < spins.Length; node++)
            spins[node] = Spins[node, lane] > 0 ? 1 : -1;
        return spins;
    }

    /// <summary>The lanes, lowest energy first.</summary>
    public int[] Ranked()
    {
        var energies = new Energies(this, new double[Count]);
        Simd.Run<float, Energies>(ref energies);
        return [.. Enumerable.Range(0, Count).OrderBy(lane => energies.Totals[lane])];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TVector>(float* spins, float weight, ref TVector low, ref TVector high)
        where TVector : struct, ISimd<TVector, float>
    {
        TVector factor = TVector.Create(weight);
        TVector.AddProduct(ref low, factor, TVector.Load(*spins));
        if (TVector.Count < Count)
            TVector.AddProduct(ref high, factor, TVector.Load(spins[TVector.Count]));
    }

    private readonly struct Piece<TSweep>(TSweep sweep, int first, int end) : IKernel<float> where TSweep : struct, ISweep
    {
        public void Run<TVector>() where TVector : struct, ISimd<TVector, float> => sweep.Run<TVector>(first, end);
    }

    private readonly record struct Energies(Replicas Owner, double[] Totals) : IKernel<float>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>() where TVector : struct, ISimd<TVector, float>
        {
            SparseBlock<float> graph = Owner.Couplings;
            float* spins = Owner.Spins.RowPointer(0), fields = stackalloc float[Count];
            fixed (int* starts = graph.RowStarts, indices = graph.Indices)
            fixed (float* weights = graph.Values)
            {
                for (nint node = 0; node < graph.Rows; node++)
                {
                    Fields<TVector>(spins, indices, weights, starts[node], starts[node + 1], Owner.FetchLimit, fields);
                    for (int lane = 0; lane < Count; lane++)
                        Totals[lane] += fields[lane] * spins[node * Count + lane];
                }
            }
        }
    }
}

/// <summary>An update of some nodes, in order, in every replica.</summary>
internal interface ISweep
{
    void Run<TVector>(int firstNode, int endNode) where TVector : struct, ISimd<TVector, float>;
}
