using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>Holds the rows to cluster, dense or sparse, and offers the few operations that the search needs.</summary>
internal sealed class ClusterPoints
{
    /// <summary>This many rows' costs stay in the cache between being started and being finished.</summary>
    public const int RowsPerTask = 1020;

    private readonly Block<double> dense;
    private readonly SparseMatrix? sparse;

    public ClusterPoints(Matrix matrix)
    {
        Matrix = matrix;
        sparse = matrix as SparseMatrix;
        dense = sparse is null ? matrix.ToDense().AsBlock() : default;
    }

    public Matrix Matrix { get; }

    public int Rows => Matrix.Rows;

    public int Columns => Matrix.Columns;

    /// <summary>Adds a multiple of a row to a sum.</summary>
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
        {
            Vector<double> added = new Vector<double>(sum[column..]) + weight * new Vector<double>(values[column..]);
            added.CopyTo(sum[column..]);
        }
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

    /// <summary>
    /// Sets costs[i, j] = ‖cⱼ‖² − 2yᵢ·cⱼ for each centre cⱼ, and for as many rows yᵢ as the costs have. That is their squared
    /// distance less ‖yᵢ‖², which no choice of cluster changes.
    /// </summary>
    public void Measure(Block<double> centers, Block<double> costs, Team team)
    {
        using var buffer = new Rented<double>((Columns + 1) * centers.Rows);
        var both = new Block<double>(buffer.Array, Columns + 1, centers.Rows);
        Block<double> turned = both.SliceRows(0, Columns);
        Block<double> norms = both.SliceRows(Columns, 1);
        Transposition.Copy(centers, turned);
        for (int center = 0; center < centers.Rows; center++)
            norms[0, center] = TensorPrimitives.SumOfSquares<double>(centers.Row(center));

        team = team.IfWorth((double)costs.Rows * centers.Rows * (1 + Columns / 8));
        if (sparse is not null)
        {
            CopyToEveryRow(norms, costs);
            SparseProduct.Multiply(SparseBlock<double>.From(sparse) with { Rows = costs.Rows }, turned, costs, team, -2, true);
            return;
        }
        team.ForRanges(costs.Rows, RowsPerTask, (dense, turned, norms, costs), static (job, first, end) =>
        {
            Block<double> rows = job.dense.SliceRows(first, end - first);
            Block<double> part = job.costs.SliceRows(first, end - first);
            CopyToEveryRow(job.norms, part);
            DenseProduct.Multiply(rows, job.turned, part, Team.Single, Transposed.Neither, -2, true);
        });
    }

    /// <summary>The sum of the rows' squared distances to their clusters' means.</summary>
    public double SumOfSquares(int[] labels, int clusters, Team team)
    {
        DenseMatrix means = ClusterMeans.Of(Matrix, new LabelGroups(labels, clusters), null, team);
        return TensorPrimitives.Sum<double>(new CenterDistances(Matrix, means, null).ToOwn(labels, team));
    }

    /// <summary>A copy of these rows. Dense rows overwrite the first rows of <paramref name="reuse"/>, if it is given.</summary>
    public ClusterPoints Take(ReadOnlyMemory<int> rows, Team team, ClusterPoints? reuse = null)
    {
        if (sparse is not null || reuse is null)
            return new ClusterPoints(Matrix.TakeRows(rows, team));
        dense.CopyRows(rows, reuse.dense, team);
        return reuse;
    }

    /// <summary>A random sample of the rows, or these very rows if there are no more than <paramref name="count"/>.</summary>
    public ClusterPoints Sample(int count, RandomStream random, Team team) =>
        count >= Rows ? this : Take(RowSubsets.Sample(Rows, count, random), team);

    private static void CopyToEveryRow(Block<double> line, Block<double> destination)
    {
        for (int row = 0; row < destination.Rows; row++)
            line.Row(0).CopyTo(destination.Row(row));
    }
}
