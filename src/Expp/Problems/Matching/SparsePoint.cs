using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// The positive entries of X by row and by column. X soon has few, and then products with dense graphs are cheap.
/// </summary>
internal sealed class SparsePoint(int items, int places)
{
    private readonly SparseBlock<float> rows = Allocate(items, places), columns = Allocate(places, items);

    public Factor Compress(Block<float> point, int support, bool withColumns)
    {
        var gather = new Gather(point, rows);
        if (support < rows.Indices.Length)
            Simd.Run<float, Gather>(ref gather);
        if (!gather.Fits)
            return new Factor(point);
        if (withColumns)
            Transpose();
        return new Factor(point, rows, withColumns ? columns : null);
    }

    private static SparseBlock<float> Allocate(int height, int width)
    {
        int capacity = (int)(AssignmentModel.SparseDensity * height * width);
        return new(height, width, new int[height + 2], new int[capacity], new float[capacity]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose()
    {
        // Counting two places ahead lets the starts serve as cursors, and leaves them right at the end.
        int[] starts = columns.RowStarts;
        Array.Clear(starts);
        foreach (int place in rows.Indices.AsSpan(0, rows.EntryCount))
            starts[place + 2]++;
        SparseMatrix.Accumulate(starts);
        for (int item = 0; item < items; item++)
        {
            for (int entry = rows.RowStarts[item]; entry < rows.RowStarts[item + 1]; entry++)
            {
                int target = starts[rows.Indices[entry] + 1]++;
                (columns.Indices[target], columns.Values![target]) = (item, rows.Values![entry]);
            }
        }
    }

    private struct Gather(Block<float> point, SparseBlock<float> rows) : IKernel<float>
    {
        public bool Fits;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public unsafe void Run<TVector>() where TVector : struct, ISimd<TVector, float>
        {
            var (indices, weights, next) = (rows.Indices, rows.Values!, 0);
            for (int item = 0; item < point.Rows; item++)
            {
                float* values = point.RowPointer(item);
                for (int first = 0, width = point.Stride; first < width; first += 64)
                {
                    ulong positive = 0;
                    for (int lane = 0; lane < Math.Min(64, width - first); lane += TVector.Count)
                        positive |= TVector.Bits(TVector.LessThan(default, TVector.Load(values[first + lane]))) << lane;
                    if (next + BitOperations.PopCount(positive) > indices.Length)
                        return;
                    for (; positive != 0; positive &= positive - 1, next++)
                        weights[next] = values[indices[next] = first + BitOperations.TrailingZeroCount(positive)];
                }
                rows.RowStarts[item + 1] = next;
            }
            Fits = true;
        }
    }
}
