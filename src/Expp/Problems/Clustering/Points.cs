using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>Rows to cluster, dense or sparse, with the few operations that the search needs.</summary>
internal sealed class Points
{
    /// <summary>This many rows' costs stay in the cache between being started and being finished.</summary>
    public const int RowsPerTask = 1020;

    private readonly Block<double> dense;
    private readonly SparseMatrix? sparse;

    public Points(Matrix matrix)
    {
        (Matrix, sparse) = (matrix, matrix as SparseMatrix);
        dense = sparse is null ? matrix.ToDense().AsBlock() : default;
    }

    public Matrix Matrix { get; }

    public int Rows => Matrix.Rows;

    public int Columns => Matrix.Columns;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<double> sum, int row, double weight)
    {
        if (sparse is not null)
        {
            for (int entry = sparse.RowStarts[row]; entry < sparse.RowStarts[row + 1]; entry++)
                sum[sparse.Indices[entry]] += weight * sparse.ValueAt(entry);
            return;
        }
        ReadOnlySpan<double> values = dense.Row(row);
        int column = 0;
        for (; column <= values.Length - Vector<double>.Count; column += Vector<double>.Count)
            (new Vector<double>(sum[column..]) + weight * new Vector<double>(values[column..])).CopyTo(sum[column..]);
        for (; column < values.Length; column++)
            sum[column] += weight * values[column];
    }

    public double Dot(int row, ReadOnlySpan<double> vector)
    {
        if (sparse is null)
            return TensorPrimitives.Dot(dense.Row(row), vector);
        double sum = 0;
        for (int entry = sparse.RowStarts[row]; entry < sparse.RowStarts[row + 1]; entry++)
            sum += sparse.ValueAt(entry) * vector[sparse.Indices[entry]];
        return sum;
    }

    public double SquaredNorm(int row) => TensorPrimitives.SumOfSquares<double>(
        sparse is null ? dense.Row(row) : sparse.Data.AsSpan(sparse.RowStarts[row]..sparse.RowStarts[row + 1]));

    public double SquaredDistance(int row, int other)
    {
        if (sparse is null)
            return Math.Pow(TensorPrimitives.Distance<double>(dense.Row(row), dense.Row(other)), 2);
        double product = 0;
        for (int entry = sparse.RowStarts[row]; entry < sparse.RowStarts[row + 1]; entry++)
            product += sparse.ValueAt(entry) * sparse[other, sparse.Indices[entry]];
        return SquaredNorm(row) + SquaredNorm(other) - 2 * product;
    }

    /// <summary>Sets costs[i, j] = ‖cⱼ‖² − 2yᵢ·cⱼ, the squared distance less ‖yᵢ‖², for as many rows as the costs have.</summary>
    public void Measure(Block<double> centers, Block<double> costs, Team team)
    {
        using var buffer = new Rented<double>((Columns + 1) * centers.Rows);
        var turned = new Block<double>(buffer.Array, Columns + 1, centers.Rows);
        Transposition.Copy(centers, turned.SliceRows(0, Columns));
        for (int center = 0; center < centers.Rows; center++)
            turned[Columns, center] = TensorPrimitives.SumOfSquares<double>(centers.Row(center));
        team = team.IfWorth((double)costs.Rows * centers.Rows * (1 + Columns / 8));
        // The sparse product shares out its own work.
        int height = sparse is null ? RowsPerTask : Rows;
        SparseBlock<double>? entries = sparse is null ? null : SparseBlock<double>.From(sparse);
        team.ForRanges(costs.Rows, height, (dense, sparse: entries, turned, costs, team), static (job, first, end) =>
        {
            int rows = end - first;
            Block<double> factor = job.turned.SliceRows(0, job.turned.Rows - 1), part = job.costs.SliceRows(first, rows);
            for (int row = 0; row < rows; row++)
                job.turned.Row(factor.Rows).CopyTo(part.Row(row));
            if (job.sparse is null)
                DenseProduct.Multiply(job.dense.SliceRows(first, rows), factor, part, Team.Single, Transposed.Neither, -2, true);
            else
                SparseProduct.Multiply(job.sparse.Value with { Rows = rows }, factor, part, job.team, -2, true);
        });
    }

    /// <summary>A copy of these rows. Dense rows overwrite the first rows of <paramref name="reuse"/>, if it is given.</summary>
    public Points Take(ReadOnlyMemory<int> rows, Team team, Points? reuse = null)
    {
        if (sparse is not null)
            return new Points(TakeSparse(sparse, rows.Span));
        Points taken = reuse ?? new Points(new DenseMatrix(rows.Length, Columns));
        team.ForRanges(rows.Length, RowsPerTask, (rows, from: dense, to: taken.dense), static (job, first, end) =>
        {
            for (int row = first; row < end; row++)
                job.from.Row(job.rows.Span[row]).CopyTo(job.to.Row(row));
        });
        return taken;
    }

    /// <summary>Each row is as likely as any other to be among the <paramref name="count"/>, which keep their order.</summary>
    public static int[] SampleRows(int rows, int count, RandomStream random)
    {
        var chosen = new int[count];
        for (int row = 0, taken = 0; taken < count; row++)
        {
            if (random.Next(rows - row) < count - taken)
                chosen[taken++] = row;
        }
        return chosen;
    }

    public Points Sample(int count, RandomStream random, Team team) =>
        count >= Rows ? this : Take(SampleRows(Rows, count, random), team);

    private static SparseMatrix TakeSparse(SparseMatrix from, ReadOnlySpan<int> rows)
    {
        var starts = new int[rows.Length + 1];
        for (int row = 0; row < rows.Length; row++)
            starts[row + 1] = starts[row] + from.RowIndices(rows[row]).Length;
        var (indices, values) = (new int[starts[^1]], new double[starts[^1]]);
        for (int row = 0; row < rows.Length; row++)
        {
            from.RowIndices(rows[row]).CopyTo(indices.AsSpan(starts[row]));
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
                values[entry] = from.ValueAt(from.RowStarts[rows[row]] + entry - starts[row]);
        }
        return new SparseMatrix(rows.Length, from.Columns, starts, indices, values);
    }
}
