using System.Numerics;
using System.Runtime.CompilerServices;

namespace Expp.Numerics;

/// <summary>One thread's share of result = scale × left × right, for a sparse left factor: some columns of some rows.</summary>
internal unsafe struct SparseKernel<T>(
    SparseBlock<T> left, T* right, nint rightStride, T* result, nint resultStride, T scale, bool accumulate)
    : IKernel<T> where T : unmanaged, INumber<T>
{
    public int FirstColumn;
    public int EndColumn;
    private int firstRow;
    private int endRow;

    /// <summary>Chooses the rows. Bands hold equal numbers of entries, since degrees are often very uneven.</summary>
    public void TakeBand(int band, int bands)
    {
        firstRow = BandStart(band, bands);
        endRow = BandStart(band + 1, bands);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Run<TVector>() where TVector : struct, ISimd<TVector, T>
    {
        TVector factor = TVector.Create(scale);
        nint sourceStride = rightStride;
        int endColumn = EndColumn;
        fixed (int* starts = left.RowStarts, indices = left.Indices)
        fixed (T* values = left.Values)
        {
            for (nint row = firstRow; row < endRow; row++)
            {
                nint first = starts[row];
                nint end = starts[row + 1];
                nint column = FirstColumn;
                T* target = result + row * resultStride;
                // Each step is one pass over the row's entries, so the columns go in the widest steps that fit.
                for (; column <= endColumn - 4 * TVector.Count; column += 4 * TVector.Count)
                {
                    TVector sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                    T* strip = right + column;
                    for (nint entry = first; entry < end; entry++)
                    {
                        T* source = strip + indices[entry] * sourceStride;
                        TVector weight = TVector.Create(values == null ? T.One : values[entry]);
                        TVector.AddProduct(ref sum0, weight, TVector.Load(*source));
                        TVector.AddProduct(ref sum1, weight, TVector.Load(source[TVector.Count]));
                        TVector.AddProduct(ref sum2, weight, TVector.Load(source[2 * TVector.Count]));
                        TVector.AddProduct(ref sum3, weight, TVector.Load(source[3 * TVector.Count]));
                    }
                    Write(target + column, factor * sum0);
                    Write(target + column + TVector.Count, factor * sum1);
                    Write(target + column + 2 * TVector.Count, factor * sum2);
                    Write(target + column + 3 * TVector.Count, factor * sum3);
                }
                var entries = new RowEntries(indices, values, first, end);
                while (column <= endColumn - TVector.Count)
                    column += OneRegister<TVector>(entries, column, target);
                if (TVector.Count > Simd256<T>.Count && column <= endColumn - Simd256<T>.Count)
                    column += OneRegister<Simd256<T>>(entries, column, target);
                if (TVector.Count > Simd128<T>.Count && column <= endColumn - Simd128<T>.Count)
                    column += OneRegister<Simd128<T>>(entries, column, target);
                for (; column < endColumn; column++)
                {
                    T sum = T.Zero;
                    T* strip = right + column;
                    for (nint entry = first; entry < end; entry++)
                        sum += (values == null ? T.One : values[entry]) * strip[indices[entry] * sourceStride];
                    target[column] = accumulate ? target[column] + scale * sum : scale * sum;
                }
            }
        }
    }

    /// <summary>Computes one register of a result row from this column on, and returns its number of columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int OneRegister<TVector>(RowEntries row, nint column, T* target) where TVector : struct, ISimd<TVector, T>
    {
        TVector sum = default;
        T* strip = right + column;
        nint sourceStride = rightStride;
        for (nint entry = row.First; entry < row.End; entry++)
        {
            TVector weight = TVector.Create(row.Values == null ? T.One : row.Values[entry]);
            TVector.AddProduct(ref sum, weight, TVector.Load(strip[row.Indices[entry] * sourceStride]));
        }
        Write(target + column, TVector.Create(scale) * sum);
        return TVector.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Write<TVector>(T* target, TVector value) where TVector : struct, ISimd<TVector, T> =>
        RegisterTile<T>.Write(target, value, accumulate);

    private readonly int BandStart(int band, int bands)
    {
        if (band == 0)
            return 0;
        if (band == bands)
            return left.Rows;
        int firstEntry = (int)((long)left.EntryCount * band / bands);
        int found = left.RowStarts.AsSpan(0, left.Rows).BinarySearch(firstEntry);
        return found < 0 ? ~found : found;
    }

    /// <summary>Where one sparse row lies among the pinned entries.</summary>
    private readonly struct RowEntries(int* indices, T* values, nint first, nint end)
    {
        public int* Indices => indices;

        public T* Values => values;

        public nint First => first;

        public nint End => end;
    }
}
