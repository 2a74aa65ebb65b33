using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// Cuts the rows of X into chunks that depend only on its shape, so that sums over rows ignore the thread count.
/// </summary>
internal readonly struct RowChunks(int rows, int columns)
{
    /// <summary>A chunk of this many entries repays handing it to another thread.</summary>
    private const int EntriesPerChunk = 48 * 1024;

    /// <summary>Each chunk has a row of partial sums, which must stay a small part of its work.</summary>
    private const int FewestRows = 16;

    /// <summary>One thread adds up the chunks' partial sums, so their number is limited.</summary>
    private const int MostChunks = 64;

    public int Height { get; } = Math.Max(Math.Max(EntriesPerChunk / columns, FewestRows), Counts.Pieces(rows, MostChunks));

    public int Count => Counts.Pieces(rows, Height);

    /// <summary>Adds every chunk's row of partial sums to the first.</summary>
    public static Span<float> Total(Block<float> partial)
    {
        Span<float> total = partial.PaddedRow(0);
        for (int chunk = 1; chunk < partial.Rows; chunk++)
            TensorPrimitives.Add(total, partial.PaddedRow(chunk), total);
        return total;
    }

    /// <summary>Runs a kernel on each chunk.</summary>
    public void Run<TKernel>(Team team, TKernel kernel) where TKernel : struct, IRowKernel =>
        team.ForRanges(rows, Height, (kernel, Height), static (job, first, end) =>
        {
            var chunk = new KernelOnChunk<TKernel>(job.kernel, first / job.Height, first, end);
            Simd.Run<float, KernelOnChunk<TKernel>>(ref chunk);
        });

    private readonly struct KernelOnChunk<TKernel>(TKernel kernel, int index, int first, int end) : IKernel<float>
        where TKernel : struct, IRowKernel
    {
        public void Run<TVector>() where TVector : struct, ISimd<TVector, float> => kernel.Run<TVector>(index, first, end);
    }
}

/// <summary>A pass over some rows of X. Rows are pinned, and padded to whole registers.</summary>
internal interface IRowKernel
{
    void Run<TVector>(int chunk, int firstRow, int endRow) where TVector : struct, ISimd<TVector, float>;
}
