using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>
/// Arithmetic with the rows at unit length, in either precision. It hides from the search whether they are dense or sparse.
/// Single precision holds a copy at unit length. Double precision reads the user's numbers, and scales as it goes.
/// </summary>
internal sealed class RowStore<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Adding and subtracting this turns far smaller entries to 0, which keeps slow denormal numbers out of products.
    /// </summary>
    private const double Negligible = 1e-15;

    private readonly Block<T> dense;
    private readonly SparseBlock<T> sparse;
    private readonly Lazy<SparseBlock<T>>? turned;

    public RowStore(UnitRows rows, Team team)
    {
        Rows = rows;
        T[]? values = IsCopy
            ? Copy(rows, team)
            : (rows.Data is SparseMatrix given ? given.Data : rows.Data.ToDense().Data) as T[];
        if (rows.Data is SparseMatrix matrix)
        {
            sparse = new(matrix.Rows, matrix.Columns, matrix.RowStarts, matrix.Indices, values);
            turned = new(Turn);
        }
        else
        {
            dense = new(values!, rows.Count, Columns);
        }
    }

    public UnitRows Rows { get; }

    public int Columns => Rows.Data.Columns;

    private static bool IsCopy => typeof(T) != typeof(double);

    /// <summary>Sums in short pieces, which keeps single precision accurate however many features there are.</summary>
    public static double SquaredLength(ReadOnlySpan<T> vector)
    {
        const int Piece = 1024;
        double square = 0;
        for (int first = 0; first < vector.Length; first += Piece)
        {
            ReadOnlySpan<T> piece = vector.Slice(first, Math.Min(Piece, vector.Length - first));
            square += double.CreateTruncating(TensorPrimitives.Dot(piece, piece));
        }
        return square;
    }

    public double Dot(int row, ReadOnlySpan<T> vector)
    {
        double scale = IsCopy ? 1 : Rows.Scales[row];
        if (turned is null)
            return scale * double.CreateTruncating(TensorPrimitives.Dot(dense.Row(row), vector));
        var (indices, values, sum) = (sparse.Indices, sparse.Values, T.Zero);
        for (int entry = sparse.RowStarts[row], end = sparse.RowStarts[row + 1]; entry < end; entry++)
            sum += vector[indices[entry]] * (values is null ? T.One : values[entry]);
        return scale * double.CreateTruncating(sum);
    }

    /// <summary>vector += multiple × the row.</summary>
    public void AddTo(Span<T> vector, int row, double multiple)
    {
        T factor = T.CreateTruncating(IsCopy ? multiple : multiple * Rows.Scales[row]);
        if (turned is null)
        {
            TensorPrimitives.MultiplyAdd(dense.Row(row), factor, vector, vector);
            return;
        }
        var (indices, values) = (sparse.Indices, sparse.Values);
        for (int entry = sparse.RowStarts[row], end = sparse.RowStarts[row + 1]; entry < end; entry++)
            vector[indices[entry]] += factor * (values is null ? T.One : values[entry]);
    }

    /// <summary>perRow = rows × vectorsᵀ. The blocks are those of <see cref="Directions{T}"/>, padded as it describes.</summary>
    public void Multiply(Block<T> vectors, Block<T> perFeature, Block<T> perRow, Team team)
    {
        if (IsCopy && turned is null && NarrowProduct<T>.Suits(vectors))
        {
            NarrowProduct<T>.Multiply(dense, vectors, perRow, team);
            return;
        }
        Transposition.Copy(vectors, perFeature.Slice(0, Columns, 0, vectors.Rows));
        if (turned is null)
            DenseProduct.Multiply(dense, perFeature, perRow, team);
        else
            SparseProduct.Multiply(sparse, perFeature, perRow, team);
        if (!IsCopy)
            Scale(perRow);
    }

    /// <summary>vectors = perRowᵀ × rows. The other two blocks are spoilt.</summary>
    public void MultiplyTransposed(Block<T> perRow, Block<T> perFeature, Block<T> vectors, Team team)
    {
        if (!IsCopy)
            Scale(perRow);
        if (turned is null)
        {
            DenseProduct.Multiply(perRow.Slice(0, perRow.Rows, 0, vectors.Rows), dense, vectors, team, Transposed.Left);
            return;
        }
        SparseProduct.Multiply(turned.Value, perRow, perFeature, team);
        Transposition.Copy(perFeature.Slice(0, Columns, 0, vectors.Rows), vectors);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Shorten(double value) => T.CreateTruncating(value + Negligible) - T.CreateTruncating(Negligible);

    private static T[] Copy(UnitRows rows, Team team)
    {
        // The narrow product reads up to a register past the last row.
        var copy = new T[(int)rows.EntryCount + Simd.Alignment / sizeof(float)];
        team.ForRanges(rows.Count, UnitRows.Chunk, (rows, copy), static (job, first, end) =>
        {
            ReadOnlySpan<double> stored = job.rows.Data.StoredValues;
            for (int row = first; row < end; row++)
            {
                var ((from, to), scale) = (job.rows.Extent(row), job.rows.Scales[row]);
                for (int entry = from; entry < to; entry++)
                    job.copy[entry] = Shorten(stored.IsEmpty ? scale : stored[entry] * scale);
            }
        });
        return copy;
    }

    private void Scale(Block<T> perRow)
    {
        for (int row = 0; row < perRow.Rows; row++)
            TensorPrimitives.Multiply(perRow.Row(row), T.CreateTruncating(Rows.Scales[row]), perRow.Row(row));
    }

    private SparseBlock<T> Turn()
    {
        SparseMatrix transposed = Rows.Data.ToSparse().Transpose();
        if (!IsCopy)
            return SparseBlock<T>.From(transposed);
        var values = new T[transposed.EntryCount];
        for (int entry = 0; entry < values.Length; entry++)
            values[entry] = Shorten(transposed.ValueAt(entry) * Rows.Scales[transposed.Indices[entry]]);
        return new(transposed.Rows, transposed.Columns, transposed.RowStarts, transposed.Indices, values);
    }
}
