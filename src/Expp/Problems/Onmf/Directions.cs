using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>A few unit vectors in feature space, and the cosine of every row with each.</summary>
internal sealed class Directions<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A direction with a smaller square than this is dropped, since it cannot be normalised in single precision.</summary>
    private const double Vanished = 1e-36;

    private readonly RowStore<T> store;

    /// <summary>A column for each direction, and zeros up to whole registers: products are no slower for those.</summary>
    private readonly Block<T> vectors, cosines;

    public Directions(RowStore<T> store, int count)
    {
        (this.store, Count) = (store, count);
        int lanes = Simd.Bits / 8 / Unsafe.SizeOf<T>(), width = (count + lanes - 1) / lanes * lanes;
        (vectors, cosines) = (Block<T>.Allocate(store.Columns, width), Block<T>.Allocate(store.Rows.Count, width));
        Cosines = cosines.Slice(0, cosines.Rows, 0, count);
    }

    public int Count { get; }

    public Block<T> Cosines { get; }

    /// <summary>Points along these rows of the data. Any directions left over become zero.</summary>
    public void FromRows(ReadOnlySpan<int> rows, Span<T> scratch, Team team)
    {
        for (int index = 0; index < Count; index++)
        {
            scratch.Clear();
            if (index < rows.Length)
                store.AddTo(scratch, rows[index], 1);
            for (int feature = 0; feature < scratch.Length; feature++)
                vectors[feature, index] = scratch[feature];
        }
        store.Multiply(vectors, cosines, team);
    }

    /// <summary>Points along the rows of a block.</summary>
    public void FromVectors(Block<T> source, Team team)
    {
        Transposition.Copy(source, vectors.Slice(0, vectors.Rows, 0, Count));
        Measure(team);
    }

    /// <summary>Points along sums of the unit rows, whose multiples have been written over <see cref="Cosines"/>.</summary>
    public void FromMultiples(Team team)
    {
        store.MultiplyTransposed(cosines, vectors, team);
        Measure(team);
    }

    /// <summary>The row's closest direction, and its squared cosines with that and with the next closest.</summary>
    public (int Index, double Best, double Second) Closest(int row)
    {
        ReadOnlySpan<T> values = Cosines.Row(row);
        var (index, best, second) = (0, T.Zero, T.Zero);
        for (int other = 0; other < values.Length; other++)
        {
            T value = values[other] * values[other];
            index = value > best ? other : index;
            (best, second) = (T.MaxNative(best, value), T.MaxNative(second, T.MinNative(best, value)));
        }
        return (index, double.CreateTruncating(best), double.CreateTruncating(second));
    }

    private void Measure(Team team)
    {
        var kernel = new Normalization(vectors);
        Simd.Run<T, Normalization>(ref kernel);
        store.Multiply(vectors, cosines, team);
    }

    private readonly struct Normalization(Block<T> block) : IKernel<T>
    {
        /// <summary>Short sums keep single precision accurate however many features there are.</summary>
        private const int Piece = 256;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public unsafe void Run<TVector>() where TVector : struct, ISimd<TVector, T>
        {
            for (int column = 0; column < block.Columns; column += TVector.Count)
            {
                TVector squares = default;
                for (int first = 0; first < block.Rows; first += Piece)
                {
                    TVector piece = default;
                    for (int row = first, end = Math.Min(first + Piece, block.Rows); row < end; row++)
                    {
                        TVector entries = TVector.Load(block.RowPointer(row)[column]);
                        piece = TVector.MultiplyAdd(entries, entries, piece);
                    }
                    squares += piece;
                }
                TVector alive = TVector.LessThan(TVector.Create(T.CreateTruncating(Vanished)), squares);
                TVector scale = alive & (TVector.Create(T.One) / TVector.Sqrt(squares));
                for (int row = 0; row < block.Rows; row++)
                    TVector.Store(scale * TVector.Load(block.RowPointer(row)[column]), ref block.RowPointer(row)[column]);
            }
        }
    }
}
