using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>The data as a length and a unit vector for each row. The lengths are scaled so that their squares sum to 1.</summary>
internal sealed class UnitRows
{
    /// <summary>Rows are shared among threads in chunks of this many.</summary>
    public const int Chunk = 512;

    /// <summary>A row shorter than this has no square in double precision, and counts as zero.</summary>
    private const double ShortestRow = 1e-152;

    public UnitRows(Matrix data, Team team)
    {
        Data = data;
        var (lengths, scales) = (Lengths, Scales) = (new double[data.Rows], new double[data.Rows]);
        team.ForRanges(data.Rows, Chunk, data, (data, first, end) =>
        {
            for (int row = first; row < end; row++)
            {
                var (from, to) = Extent(row);
                double length =
                    Math.Sqrt(data.StoredValues.IsEmpty ? to - from : TensorPrimitives.SumOfSquares(data.StoredValues[from..to]));
                (lengths[row], scales[row]) = length > ShortestRow ? (length, 1 / length) : (0, 0);
            }
        });
        Norm = Math.Sqrt(TensorPrimitives.SumOfSquares<double>(lengths));
        TensorPrimitives.Divide(lengths, Norm, lengths);
        Exact = new RowStore<double>(this, team);
    }

    public Matrix Data { get; }

    public int Count => Data.Rows;

    /// <summary>The Frobenius norm, in the user's units.</summary>
    public double Norm { get; }

    public double[] Lengths { get; }

    /// <summary>What each of the user's rows is multiplied by to reach length 1; 0 for a row of zeros.</summary>
    public double[] Scales { get; }

    /// <summary>The user's own numbers, with no copy.</summary>
    public RowStore<double> Exact { get; }

    public double EntryCount => Data is SparseMatrix sparse ? sparse.EntryCount : (double)Data.Rows * Data.Columns;

    /// <summary>Where a row lies among the stored values.</summary>
    public (int From, int To) Extent(int row) =>
        Data is SparseMatrix sparse
            ? (sparse.RowStarts[row], sparse.RowStarts[row + 1])
            : (row * Data.Columns, (row + 1) * Data.Columns);

    /// <summary>The row's share of ‖Y‖².</summary>
    public double Energy(int row) => Lengths[row] * Lengths[row];
}
