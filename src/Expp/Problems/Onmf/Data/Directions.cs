using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>A few unit vectors in feature space, and the cosine of every row with each.</summary>
internal sealed class Directions<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A direction with a smaller square than this is dropped, since it cannot be normalised in single precision.
    /// </summary>
    private const double Vanished = 1e-36;

    /// <summary>Rounding can move a squared cosine by about this much.</summary>
    public static readonly double Noise = 16 * double.CreateTruncating(T.BitIncrement(T.One) - T.One);

    private readonly RowStore<T> store;

    /// <summary>A row for each direction, and zero rows up to whole groups of the narrow product.</summary>
    private readonly Block<T> vectors;

    /// <summary>A column for each direction, and zero columns up to whole registers, which make a product no slower.</summary>
    private readonly Block<T> transposed;

    /// <summary>A row for each row of the data, padded as <see cref="transposed"/> is.</summary>
    private readonly Block<T> cosines;

    public Directions(RowStore<T> store, int count)
    {
        this.store = store;
        Count = count;
        vectors = Block<T>.Allocate(Counts.RoundUp(count, NarrowProduct<T>.Group), store.Columns);
        int width = Counts.RoundUp(vectors.Rows, Simd.Lanes<T>());
        transposed = Block<T>.Allocate(store.Columns, width);
        cosines = Block<T>.Allocate(store.Rows.Count, width);
        Cosines = cosines.Slice(0, cosines.Rows, 0, count);
    }

    public int Count { get; }

    /// <summary>A row for each row of the data, and a column for each direction.</summary>
    public Block<T> Cosines { get; }

    /// <summary>
    /// The share of a row's energy that a direction at this cosine misses. Noise does not count, since that of one huge row would
    /// outweigh all that the other rows miss.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Miss(T cosine)
    {
        double wide = double.CreateTruncating(cosine);
        return double.MaxNative(1 - Noise - wide * wide, 0);
    }

    /// <summary>Points along these rows of the data. Any directions left over become zero.</summary>
    public void FromRows(ReadOnlySpan<int> rows, Team team)
    {
        vectors.Fill(T.Zero);
        for (int index = 0; index < rows.Length; index++)
            store.AddTo(vectors.Row(index), rows[index], 1);
        store.Multiply(vectors, transposed, cosines, team);
    }

    /// <summary>Points along the rows of a block.</summary>
    public void FromVectors(Block<T> source, Team team)
    {
        for (int index = 0; index < Count; index++)
            source.Row(index).CopyTo(vectors.Row(index));
        Measure(team);
    }

    /// <summary>Points along sums of the unit rows, whose multiples have been written over <see cref="Cosines"/>.</summary>
    public void FromMultiples(Team team)
    {
        store.MultiplyTransposed(cosines, transposed, vectors, team);
        Measure(team);
    }

    /// <summary>The row's closest direction, and its squared cosines with that and with the next closest.</summary>
    public (int Index, double Best, double Second) Closest(int row)
    {
        ReadOnlySpan<T> values = Cosines.Row(row);
        int index = 0;
        T best = T.Zero;
        T second = T.Zero;
        for (int other = 0; other < values.Length; other++)
        {
            T value = values[other] * values[other];
            index = value > best ? other : index;
            second = T.MaxNative(second, T.MinNative(best, value));
            best = T.MaxNative(best, value);
        }
        return (index, double.CreateTruncating(best), double.CreateTruncating(second));
    }

    /// <summary>Brings each vector to length 1, and computes the cosines.</summary>
    private void Measure(Team team)
    {
        team.IfWorth((double)Count * store.Columns).For(Count, vectors, static (vectors, index) =>
        {
            Span<T> vector = vectors.Row(index);
            double square = RowStore<T>.SquaredLength(vector);
            double scale = square > Vanished ? 1 / Math.Sqrt(square) : 0;
            TensorPrimitives.Multiply(vector, T.CreateTruncating(scale), vector);
        });
        store.Multiply(vectors, transposed, cosines, team);
    }
}
