using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// One group's rows Y in the solver's features. They are centred batch by batch as they are needed, so that no centred copy of
/// tall data is made. The batches do not depend on the number of threads, so neither does the rounding.
/// </summary>
internal sealed class CentredRows(Matrix data, int[] rows, FeatureScaling scaling)
{
    /// <summary>A batch has about this many entries.</summary>
    private const int BatchEntries = 1 << 19;

    /// <summary>A batch with fewer rows than this would make slow products.</summary>
    private const int ShortestBatch = 256;

    /// <summary>Up to this many features, a covariance is small enough for each thread to sum one of its own.</summary>
    private const int FewFeatures = 400;

    /// <summary>Many rows of few features are cut into this many pieces, which the threads share.</summary>
    private const int Pieces = 16;

    /// <summary>A piece's batches have about this many entries, so that they never leave one core's cache.</summary>
    private const int CachedEntries = 1 << 15;

    /// <summary>Rows that one thread centres at a time.</summary>
    private const int RowsPerTask = 64;

    private int Features => scaling.Kept.Length;

    private bool IsInPieces => Features <= FewFeatures && rows.Length >= 2 * Pieces * ShortestBatch;

    private int PieceHeight => IsInPieces ? rows.Length / Pieces + 1 : rows.Length;

    private int BatchHeight =>
        Math.Min(Math.Max(ShortestBatch, (IsInPieces ? CachedEntries : BatchEntries) / Features), rows.Length);

    /// <summary>Rows of a covariance that one thread sums. Low bands share out more evenly, and high ones pack less.</summary>
    private int BandHeight => Features <= FewFeatures ? 48 : 96;

    /// <summary>All of Y at once.</summary>
    public Block<double> ToBlock(Team team) => Centre(0, Block<double>.Allocate(rows.Length, Features), team);

    /// <summary>YᵀY/n over n rows, and whether those are all of them. Time may run out first.</summary>
    public (Block<double> Matrix, bool IsComplete) SumCovariance(Work work)
    {
        var sums = new Block<double>[Counts.Pieces(rows.Length, PieceHeight)];
        int summed = 0;
        work.Team.ForRanges(rows.Length, PieceHeight, work, (work, first, end) =>
        {
            var sum = Block<double>.Allocate(Features, Features);
            sums[first / PieceHeight] = sum;
            Interlocked.Add(ref summed, AddPiece(first, end, sum, work));
        });
        Block<double> matrix = sums[0];
        foreach (Block<double> sum in sums[1..])
        {
            for (int row = 0; row < Features; row++)
                TensorPrimitives.Add(matrix.Row(row), sum.Row(row), matrix.Row(row));
        }
        for (int row = 0; row < Features; row++)
        {
            for (int column = row; column < Features; column++)
            {
                matrix[row, column] /= summed;
                matrix[column, row] = matrix[row, column];
            }
        }
        return (matrix, summed == rows.Length);
    }

    /// <summary>Each row's coordinates along the components: Y × frameᵀ.</summary>
    public Block<double> Scores(Block<double> frame, Team team)
    {
        Block<double> scores = new DenseMatrix(rows.Length, frame.Rows).AsBlock();
        int height = Math.Min(BatchHeight, Math.Max(BatchEntries / Features, 1));
        team.ForRanges(rows.Length, PieceHeight, scores, (scores, first, end) =>
        {
            var buffer = Block<double>.Allocate(height, Features);
            for (int top = first; top < end; top += height)
            {
                Block<double> batch = Centre(top, buffer.SliceRows(0, Math.Min(height, end - top)), team);
                DenseProduct.Multiply(batch, frame, scores.SliceRows(top, batch.Rows), team, Transposed.Right);
            }
        });
        return scores;
    }

    /// <summary>Adds the products of these rows to the upper triangle, and returns how many rows there was time for.</summary>
    private int AddPiece(int first, int end, Block<double> sum, Work work)
    {
        var buffer = Block<double>.Allocate(BatchHeight, Features);
        int next = first;
        do
        {
            Block<double> batch = Centre(next, buffer.SliceRows(0, Math.Min(BatchHeight, end - next)), work.Team);
            // Bands of the upper triangle are half the work of the whole. A lone band shares its own product.
            work.Team.ForRanges(Features, BandHeight, batch, (batch, top, bottom) =>
            {
                Block<double> left = batch.Slice(0, batch.Rows, top, bottom - top);
                Block<double> right = batch.Slice(0, batch.Rows, top, Features - top);
                Block<double> band = sum.Slice(top, bottom - top, top, Features - top);
                DenseProduct.Multiply(left, right, band, work.Team, Transposed.Left, 1, accumulate: true);
            });
            next += batch.Rows;
        }
        while (next < end && !work.ShouldStop);
        return next - first;
    }

    /// <summary>Fills the block with the rows from <paramref name="first"/> on.</summary>
    private Block<double> Centre(int first, Block<double> block, Team team)
    {
        team.IfWorth((double)block.Rows * Features).ForRanges(block.Rows, RowsPerTask, block, (block, from, end) =>
            scaling.CopyRows(data, rows.AsSpan(first + from, end - from), block.SliceRows(from, end - from)));
        return block;
    }
}
