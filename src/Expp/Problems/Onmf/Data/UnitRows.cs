using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>
/// The data Y as a length and a unit vector for each row. The lengths are scaled so that ‖Y‖ = 1, and a row's <i>energy</i>,
/// its squared length, is then its share of the whole.
/// </summary>
internal sealed class UnitRows
{
    /// <summary>Rows are shared among threads in chunks of this many.</summary>
    public const int Chunk = 512;

    /// <summary>A row shorter than this has no square in double precision, and counts as zero.</summary>
    private const double ShortestRow = 1e-152;

    public UnitRows(Matrix data, Team team)
    {
        Data = data;
        Lengths = new double[data.Rows];
        Scales = new double[data.Rows];
        team.ForRanges(data.Rows, Chunk, this, static (rows, first, end) => rows.Measure(first, end));
        Norm = Math.Sqrt(TensorPrimitives.SumOfSquares<double>(Lengths));
        if (Norm > 0)
            TensorPrimitives.Divide(Lengths, Norm, Lengths);
        Exact = new RowStore<double>(this, team);
    }

    public Matrix Data { get; }

    public int Count => Data.Rows;

    /// <summary>The Frobenius norm, in the user's units.</summary>
    public double Norm { get; }

    public double[] Lengths { get; }

    /// <summary>What each of the user's rows is multiplied by to reach length 1; 0 for a row of zeros.</summary>
    public double[] Scales { get; }

    /// <summary>Arithmetic in double precision, on the user's own numbers.</summary>
    public RowStore<double> Exact { get; }

    public double EntryCount => EntriesOf(Data);

    public static double EntriesOf(Matrix data) =>
        data is SparseMatrix sparse ? sparse.EntryCount : (double)data.Rows * data.Columns;

    /// <summary>Where a row lies among the stored values.</summary>
    public static (int From, int To) Extent(Matrix data, int row) =>
        data is SparseMatrix sparse
            ? (sparse.RowStarts[row], sparse.RowStarts[row + 1])
            : (row * data.Columns, (row + 1) * data.Columns);

    /// <summary>Divides by the largest entry first, so that no square vanishes. Zeros stay as they are.</summary>
    public static void ScaleToUnitLength(Span<double> values)
    {
        double largest = Extremes.LargestMagnitude(values);
        if (largest == 0)
            return;
        TensorPrimitives.Divide(values, largest, values);
        TensorPrimitives.Divide(values, Math.Sqrt(TensorPrimitives.SumOfSquares<double>(values)), values);
    }

    /// <summary>The row's share of ‖Y‖².</summary>
    public double Energy(int row) => Lengths[row] * Lengths[row];

    private void Measure(int first, int end)
    {
        ReadOnlySpan<double> stored = Data.StoredValues;
        for (int row = first; row < end; row++)
        {
            var (from, to) = Extent(Data, row);
            double square = stored.IsEmpty ? to - from : TensorPrimitives.SumOfSquares(stored[from..to]);
            double length = Math.Sqrt(square);
            if (length <= ShortestRow)
                continue;
            Lengths[row] = length;
            Scales[row] = 1 / length;
        }
    }
}
