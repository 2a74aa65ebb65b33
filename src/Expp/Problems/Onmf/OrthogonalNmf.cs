using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>
/// Orthogonal non-negative matrix factorisation: finds the non-negative X with orthonormal columns that minimises
/// ‖Y − XXᵀY‖. Each row of such an X has at most one non-zero, so this clusters the rows of Y by their direction.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, so no call is ambiguous.")]
public static class OrthogonalNmf
{
    /// <summary>
    /// Factorises non-negative data, one sample per row, into <paramref name="rank"/> components. Sparse data stays sparse.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An entry is negative or not finite, all are 0, or the rank is not from 1 to the row count.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">The job is too large: memory grows with rank × (rows + columns).</exception>
    public static OnmfResult Solve(
        Matrix data, int rank, OnmfOptions? options = null, CancellationToken cancellation = default) =>
        Solve(data, [rank], options, cancellation)[0];

    /// <summary>
    /// Gives one result for each rank, in order. They share a time limit, and each one's elapsed time runs from the start of the
    /// call. Without a time limit, each is the answer that its rank would get alone.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An entry is negative or not finite, all are 0, or a rank is not from 1 to the row count.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">The job is too large: memory grows with rank × (rows + columns).</exception>
    public static IReadOnlyList<OnmfResult> Solve(
        Matrix data, IReadOnlyList<int> ranks, OnmfOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(ranks);
        options ??= new OnmfOptions();
        using var context = new SolveContext(options, cancellation, hasDykstraMethod: true);
        double largest = RequireNonNegative(data, context.Team);
        Require.That(
            largest > 0, $"The {data.Rows} by {data.Columns} data has no entry above 0, so there is nothing to factorise.");
        Require.That(ranks.Count > 0, $"Give at least one rank.");
        foreach (int rank in ranks)
        {
            Require.That(
                rank >= 1 && rank <= data.Rows, $"The rank must be from 1 to the number of rows, {data.Rows}, not {rank}.");
        }
        RequireMemory(data, ranks, options);

        var (weighting, weighted) = FeatureWeighting.Fit(data, options, context.Team);
        var rows = new UnitRows(weighted, context.Team);
        RowStore<float>? single = options.Method == Method.Auto ? new(rows, context.Team) : null;
        return Series.Run(ranks, context, (rank, part) =>
        {
            Warn(rows, rank, part.Warnings);
            OnmfProblem search = single is null
                ? new OnmfPaperSearch(rows, rank, part) { Weighting = weighting, Team = part.Team }
                : new OnmfSearch(single, rank, part.Polish) { Weighting = weighting, Team = part.Team };
            return RestartSearch.Run(search, part);
        });
    }

    /// <summary>
    /// Labels new rows with a fitted model, whose features they must have in the same order. Each row gets the component that
    /// points closest to it, and the weight that fits it best. The objective is the relative residual of those fits.
    /// </summary>
    /// <param name="model">The <see cref="OnmfResult.Model"/> of an earlier result, or one that was rebuilt.</param>
    /// <param name="data">The new rows, as they were before any weighting.</param>
    /// <param name="options">Only the number of threads applies, since this is one pass over the data with no search.</param>
    /// <exception cref="ArgumentException">An entry is negative or not finite, or the number of features differs.</exception>
    public static OnmfResult Apply(OnmfModel model, Matrix data, SolveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var context = new SolveContext(options ?? new SolveOptions(), CancellationToken.None, hasDykstraMethod: true);
        RequireNonNegative(data, context.Team);
        Require.That(data.Rows > 0, $"There are no rows to label.");
        int rank = model.Components.Rows;
        int features = model.Components.Columns;
        Require.That(data.Columns == features, $"The model has {features} features, but the data has {data.Columns}.");
        MemoryLimit.Require(
            24 * UnitRows.EntriesOf(data) + 8.0 * (rank + 16) * (data.Rows + 4.0 * features),
            $"Labelling {data.Rows} rows with {rank} components");
        Matrix weighted = model.Weighting.Apply(data, context.Team);
        if (model.Deviations is not null)
            Require.Finite(weighted, "the standardised data", context.Team);
        return OnmfLabelling.Run(model, new UnitRows(weighted, context.Team), context);
    }

    /// <summary>Returns the largest entry.</summary>
    private static double RequireNonNegative(Matrix data, Team team)
    {
        double largest = Require.Finite(data, "the data", team);
        ReadOnlySpan<double> values = data.StoredValues;
        if (values.IsEmpty || TensorPrimitives.Min(values) >= 0)
            return largest;
        int index = Extremes.IndexOfMin(values);
        var (row, column) = data.PositionOf(index);
        throw Require.Refusal(
            $"Row {row}, column {column} of the data (counted from 0) is {values[index]}. Entries must not be negative.");
    }

    private static void RequireMemory(Matrix data, IReadOnlyList<int> ranks, OnmfOptions options)
    {
        int rank = ranks.Max();
        double worker = options.Method == Method.Auto
            ? OnmfSearch.WorkerBytes(data, rank)
            : OnmfPaperSearch.WorkerBytes(data, rank);
        // An entry is held as it was given, in single precision, transposed if it is sparse, and once more for each weighting.
        int weightings = (options.Tfidf ? 1 : 0) + (options.Standardize ? 1 : 0);
        double entries = UnitRows.EntriesOf(data) * ((data is SparseMatrix ? 32 : 12) + 8 * weightings);
        double otherResults = ranks.Sum(ResultBytes) - ResultBytes(rank);
        MemoryLimit.Require(entries + worker + otherResults, $"Factorising {data.Rows} by {data.Columns} data at rank {rank}");

        double ResultBytes(int components) => 12.0 * data.Rows + 8.0 * components * data.Columns;
    }

    private static void Warn(UnitRows rows, int rank, List<string> warnings)
    {
        int empty = rows.Lengths.AsSpan().Count(0);
        int filled = rows.Count - empty;
        if (filled < rank)
            warnings.Add($"Only {filled} of the rows are not all zero, so {rank - filled} of the {rank} components are zero.");
        else if (empty > 0)
            warnings.Add($"{empty} of the rows {(empty == 1 ? "is" : "are")} all zero. Such a row gets weight 0 and label 0.");
    }
}
