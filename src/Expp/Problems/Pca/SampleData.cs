using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>Data with one sample per row, split into its groups.</summary>
internal sealed class SampleData : PcaData
{
    /// <summary>A fair step costs the square of the number of groups, and a column with more is seldom meant as one.</summary>
    private const int MostGroups = 500;

    /// <summary>Rows are centred in batches of about this many entries, so that no centred copy of tall data is made.</summary>
    private const int BatchEntries = 1 << 19, ShortestBatch = 256;

    /// <summary>
    /// Many rows of few features are cut into this many pieces, each with small batches that never leave one core's cache.
    /// </summary>
    private const int Pieces = 16, FewFeatures = 400, CachedEntries = 1 << 15;

    /// <summary>Rows that one thread centres at a time.</summary>
    private const int RowsPerTask = 64;

    /// <summary>An entry is held in both precisions; a sparse one also has an index, and is held by row and by column.</summary>
    private const double DenseEntryBytes = 12, SparseEntryBytes = 32;

    private readonly Matrix data;
    private readonly int[][] members;

    public SampleData(Matrix data, int components, PcaOptions options, SolveContext context)
    {
        this.data = data;
        members = options.Groups is { } names ? Split(names, data.Rows) : [[.. Enumerable.Range(0, data.Rows)]];
        Groups = options.Groups is null ? [] : [.. members.Select(rows => (options.Groups[rows[0]], rows.Length))];
        Shares = [.. members.Select(rows => rows.Length / (double)data.Rows)];
        double[] means = ColumnStatistics.Means(data, context.Team);
        Scaling =
            new FeatureScaling(means, ColumnStatistics.Variances(data, means, context.Team), components, options.Standardize);
        double entryBytes = data is SparseMatrix ? SparseEntryBytes : DenseEntryBytes;
        double bytes = sizeof(double) * (data.StoredValues.Length + (double)data.Rows * components)
            + members.Sum(rows => IsTall(rows) ? DenseEntryBytes * Features * Features : entryBytes * StoredIn(rows));
        MemoryLimit.Require(bytes, $"PCA of {data.Rows} rows by {data.Columns} features");
        Covariances = [.. members.Select<int[], Covariance>(rows =>
            IsTall(rows) ? new FullCovariance(Accumulate(rows, context))
            : data is SparseMatrix sparse ? new SparseCovariance(sparse, rows, Scaling)
            : new WideCovariance(Centre(rows, 0, Block<double>.Allocate(rows.Length, Features), context.Team)))];
    }

    public override bool IsSemidefinite => true;

    /// <summary>Rows of a covariance that one thread sums. Low bands share out more evenly, and high ones pack less.</summary>
    private int BandHeight => Features <= FewFeatures ? 48 : 96;

    public override (double[][] Variances, DenseMatrix? Scores) Measure(Block<double> frame, Team team)
    {
        var scores = new DenseMatrix(data.Rows, frame.Rows);
        double[][] variances = [.. members.Select(_ => new double[frame.Rows])];
        for (int group = 0; group < members.Length; group++)
        {
            int[] rows = members[group];
            Block<double> part =
                Covariances[group] is SparseCovariance sparse ? sparse.Scores(frame, team) : Project(rows, frame, team);
            for (int index = 0; index < rows.Length; index++)
            {
                TensorPrimitives.MultiplyAdd(part.Row(index), part.Row(index), variances[group], variances[group]);
                TensorPrimitives.Multiply(part.Row(index), Math.Sqrt(Scaling.Unit), scores.AsBlock().Row(rows[index]));
            }
            TensorPrimitives.Multiply(variances[group], Scaling.Unit / rows.Length, variances[group]);
        }
        return (variances, scores);
    }

    private static int[][] Split(IReadOnlyList<string> names, int rows)
    {
        Require.That(names.Count == rows, $"There are {rows} rows but {names.Count} group names.");
        int unnamed = Enumerable.Range(0, rows).FirstOrDefault(row => string.IsNullOrWhiteSpace(names[row]), -1);
        Require.That(unnamed < 0, $"Every row needs a group, but row {unnamed} (counted from 0) has none.");
        int[][] members = [.. Enumerable.Range(0, rows).GroupBy(row => names[row]).Select(group => group.ToArray())];
        Require.That(members.Length <= MostGroups,
            $"Fair PCA takes at most {MostGroups} groups, but the rows fall into {members.Length}.");
        return members;
    }

    private double StoredIn(int[] rows) => data is SparseMatrix sparse
        ? rows.Sum(row => 1.0 + sparse.RowStarts[row + 1] - sparse.RowStarts[row])
        : (double)rows.Length * Features;

    /// <summary>Whether a product with the covariance itself costs less than two with the rows.</summary>
    private bool IsTall(int[] rows) =>
        (double)Features * Features <= 2 * StoredIn(rows) * (data is SparseMatrix ? SparseCovariance.EntryCost : 1);

    /// <summary>Fills the block with the rows from <paramref name="first"/> on.</summary>
    private Block<double> Centre(int[] rows, int first, Block<double> block, Team team)
    {
        team.IfWorth((double)block.Rows * Features).ForRanges(block.Rows, RowsPerTask, block, (block, from, end) =>
            Scaling.CopyRows(data, rows.AsSpan(first + from, end - from), block.SliceRows(from, end - from)));
        return block;
    }

    /// <summary>The heights of a piece and of a batch. They do not depend on the team, so neither does the rounding.</summary>
    private (int Piece, int Batch) Heights(int rows)
    {
        bool inPieces = Features <= FewFeatures && rows >= 2 * Pieces * ShortestBatch;
        int batch = Math.Max(ShortestBatch, (inPieces ? CachedEntries : BatchEntries) / Features);
        return (inPieces ? rows / Pieces + 1 : rows, Math.Min(batch, rows));
    }

    private Block<double> Accumulate(int[] rows, SolveContext context)
    {
        var (height, batchRows) = Heights(rows.Length);
        var (sums, done) = (new Block<double>[(rows.Length - 1) / height + 1], 0);
        context.Team.ForRanges(rows.Length, height, context.Team, (team, first, end) =>
        {
            Block<double> sum = sums[first / height] = Block<double>.Allocate(Features, Features);
            var buffer = Block<double>.Allocate(batchRows, Features);
            do
            {
                Block<double> batch = Centre(rows, first, buffer.SliceRows(0, Math.Min(batchRows, end - first)), team);
                // Bands of the upper triangle, which is half the work. A lone band shares its own product.
                team.ForRanges(Features, BandHeight, batch, (batch, top, bottom) => DenseProduct.Multiply(
                    batch.Slice(0, batch.Rows, top, bottom - top), batch.Slice(0, batch.Rows, top, Features - top),
                    sum.Slice(top, bottom - top, top, Features - top), team, Transposed.Left, 1, accumulate: true));
                first += batch.Rows;
                Interlocked.Add(ref done, batch.Rows);
            }
            while (first < end && !context.Budget.IsSpent);
        });
        Block<double> matrix = sums[0];
        foreach (Block<double> sum in sums[1..])
        {
            for (int row = 0; row < Features; row++)
                TensorPrimitives.Add(matrix.Row(row), sum.Row(row), matrix.Row(row));
        }
        IsComplete &= done == rows.Length;
        for (int row = 0; row < Features; row++)
        {
            for (int column = row; column < Features; column++)
                matrix[column, row] = matrix[row, column] /= done;
        }
        return matrix;
    }

    private Block<double> Project(int[] rows, Block<double> frame, Team team)
    {
        Block<double> scores = new DenseMatrix(rows.Length, frame.Rows).AsBlock();
        var (height, batchRows) = Heights(rows.Length);
        batchRows = Math.Min(batchRows, Math.Max(BatchEntries / Features, 1));
        team.ForRanges(rows.Length, height, scores, (scores, first, end) =>
        {
            for (var buffer = Block<double>.Allocate(batchRows, Features); first < end; first += batchRows)
            {
                Block<double> batch = Centre(rows, first, buffer.SliceRows(0, Math.Min(batchRows, end - first)), team);
                DenseProduct.Multiply(batch, frame, scores.SliceRows(first, batch.Rows), team, Transposed.Right);
            }
        });
        return scores;
    }
}
