using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>Data with one sample per row, split into its groups.</summary>
internal sealed class SampleData : PcaData
{
    /// <summary>A fair step costs the square of the number of groups, and a column with more is seldom meant as one.</summary>
    private const int MostGroups = 500;

    /// <summary>A dense entry is held in both precisions.</summary>
    private const double DenseEntryBytes = 12;

    /// <summary>A sparse entry also has an index, and is held both by row and by column.</summary>
    private const double SparseEntryBytes = 32;

    /// <summary>Sparse rows that fill more than this share of the features are summed sooner as dense ones.</summary>
    private const double DenseShare = 0.04;

    private readonly Matrix data;

    /// <summary>The rows of each group.</summary>
    private readonly int[][] members;

    private SampleData(Matrix data, int[][] members, FeatureScaling scaling, Covariance[] covariances)
        : base(scaling, covariances)
    {
        this.data = data;
        this.members = members;
        Shares = [.. members.Select(rows => rows.Length / (double)data.Rows)];
    }

    public override bool IsSemidefinite => true;

    /// <summary>Prepares rows for a fit of up to this many components.</summary>
    public static SampleData Prepare(Matrix data, int components, PcaOptions options, Work work)
    {
        double[] means = ColumnStatistics.Means(data, work.Team);
        double[] variances = ColumnStatistics.Variances(data, means, work.Team);
        var scaling = FeatureScaling.ForFitting(means, variances, components, options.Standardize);
        return Prepare(data, components, scaling, options.Groups, work);
    }

    /// <summary>Prepares new rows for a model's components.</summary>
    public static SampleData Prepare(Matrix data, PcaModel model, IReadOnlyList<string>? groups, Work work) =>
        Prepare(data, model.Loadings.Rows, FeatureScaling.ForModel(model, data, work.Team), groups, work);

    public override PcaModel ModelOf(DenseMatrix loadings) =>
        new(loadings) { Means = Scaling.Means, Deviations = Scaling.Deviations };

    public override Measurement Measure(Block<double> frame, Team team)
    {
        var scores = new DenseMatrix(data.Rows, frame.Rows);
        double[][] variances = [.. members.Select(_ => new double[frame.Rows])];
        for (int group = 0; group < members.Length; group++)
        {
            int[] rows = members[group];
            Block<double> part = Covariances[group] is SparseCovariance sparse
                ? sparse.Scores(frame, team)
                : new CentredRows(data, rows, Scaling).Scores(frame, team);
            for (int index = 0; index < rows.Length; index++)
            {
                TensorPrimitives.MultiplyAdd(part.Row(index), part.Row(index), variances[group], variances[group]);
                TensorPrimitives.Multiply(part.Row(index), Math.Sqrt(Scaling.Unit), scores.AsBlock().Row(rows[index]));
            }
            TensorPrimitives.Multiply(variances[group], Scaling.Unit / rows.Length, variances[group]);
        }
        var covariance = new DenseMatrix(frame.Rows, frame.Rows);
        DenseProduct.Multiply(
            scores.AsBlock(), scores.AsBlock(), covariance.AsBlock(), team, Transposed.Left, 1.0 / data.Rows, accumulate: false);
        return new Measurement(variances, covariance, scores);
    }

    /// <summary>Splits the rows into groups, and gives each group's covariance its cheapest form.</summary>
    private static SampleData Prepare(
        Matrix data, int components, FeatureScaling scaling, IReadOnlyList<string>? names, Work work)
    {
        int[][] members = names is null ? [[.. Enumerable.Range(0, data.Rows)]] : Split(names, data.Rows);
        RequireMemory(data, members, scaling.Kept.Length, components);
        (Covariance Covariance, bool IsComplete)[] formed = [.. members.Select(rows => Form(data, rows, scaling, work))];
        return new SampleData(data, members, scaling, [.. formed.Select(group => group.Covariance)])
        {
            Groups = names is null ? [] : [.. members.Select(rows => (names[rows[0]], rows.Length))],
            IsComplete = formed.All(group => group.IsComplete),
        };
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

    private static void RequireMemory(Matrix data, int[][] members, int features, int components)
    {
        double entryBytes = data is SparseMatrix ? SparseEntryBytes : DenseEntryBytes;
        double dataAndScores = sizeof(double) * (data.StoredValues.Length + (double)data.Rows * components);
        MemoryLimit.Require(dataAndScores + members.Sum(GroupBytes), $"PCA of {data.Rows} rows by {data.Columns} features");

        double GroupBytes(int[] rows)
        {
            bool isTall = IsTall(data, rows, features);
            double copyOfRows = !isTall || IsThin(data, rows, features) ? entryBytes * Entries(data, rows, features) : 0;
            return copyOfRows + (isTall ? DenseEntryBytes * features * features : 0);
        }
    }

    private static (Covariance Covariance, bool IsComplete) Form(Matrix data, int[] rows, FeatureScaling scaling, Work work)
    {
        int features = scaling.Kept.Length;
        bool isTall = IsTall(data, rows, features);
        if (data is SparseMatrix sparse && (!isTall || IsThin(data, rows, features)))
        {
            var covariance = new SparseCovariance(sparse, rows, scaling);
            return (isTall && covariance.ToFull(work) is { } full ? full : covariance, true);
        }
        var centred = new CentredRows(data, rows, scaling);
        if (!isTall)
            return (new WideCovariance(centred.ToBlock(work.Team)), true);
        var (matrix, isComplete) = centred.SumCovariance(work);
        return (new FullCovariance(matrix), isComplete);
    }

    private static bool IsThin(Matrix data, int[] rows, int features) =>
        Entries(data, rows, features) < DenseShare * rows.Length * features;

    /// <summary>How many entries these rows store. A sparse row counts one more, for the work of visiting it.</summary>
    private static double Entries(Matrix data, int[] rows, int features) => data is SparseMatrix sparse
        ? rows.Sum(row => 1.0 + sparse.RowStarts[row + 1] - sparse.RowStarts[row])
        : (double)rows.Length * features;

    /// <summary>Whether a product with the covariance itself costs less than two with the rows.</summary>
    private static bool IsTall(Matrix data, int[] rows, int features)
    {
        double entryCost = data is SparseMatrix ? SparseCovariance.EntryCost : 1;
        return (double)features * features <= 2 * Entries(data, rows, features) * entryCost;
    }
}
