using System.Diagnostics.CodeAnalysis;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>Finds orthonormal components that keep the most variance: plain, sparse, fair to groups of rows, or both.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, so no call is ambiguous.")]
public static class PrincipalComponents
{
    /// <summary>Stands between a row's groups in their combined name.</summary>
    private const string GroupSeparator = " / ";

    /// <summary>Analyses data with one sample per row. It is centred on the mean of all rows.</summary>
    /// <exception cref="ArgumentException">The data is empty or not finite, or the options do not fit it.</exception>
    /// <exception cref="InsufficientMemoryException">The covariances or the components do not fit in memory.</exception>
    public static PcaResult Solve(
        Matrix data, int components, PcaOptions? options = null, CancellationToken cancellation = default) =>
        Solve(data, [new PcaSize(components)], options, cancellation)[0];

    /// <summary>
    /// Gives one result for each size, in order. The covariances are shared, and so is a time limit. Each result's elapsed time
    /// runs from the start of the call.
    /// </summary>
    /// <exception cref="ArgumentException">The data is empty or not finite, or a size or the options do not fit it.</exception>
    /// <exception cref="InsufficientMemoryException">The covariances or the components do not fit in memory.</exception>
    public static IReadOnlyList<PcaResult> Solve(
        Matrix data, IReadOnlyList<PcaSize> sizes, PcaOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new PcaOptions();
        using var context = new SolveContext(options, cancellation);
        PcaChecks.Rows(data, context.Team);
        PcaChecks.Sizes(sizes, options, data.Columns);
        var prepared = SampleData.Prepare(data, ComponentsToPrepare(sizes, options), options, context.Work);
        return new PcaSolver(prepared).SolveEach(sizes, context);
    }

    /// <summary>
    /// Analyses a covariance or correlation matrix. One triangle of it may be left out, as NaN or as zeros. There are no rows,
    /// and so no groups or scores.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix is not a symmetric covariance, or the options contradict it.</exception>
    /// <exception cref="InsufficientMemoryException">A copy of the matrix does not fit in memory.</exception>
    public static PcaResult SolveCovariance(
        Matrix covariance, int components, PcaOptions? options = null, CancellationToken cancellation = default) =>
        SolveCovariance(covariance, [new PcaSize(components)], options, cancellation)[0];

    /// <summary>Analyses a covariance or correlation matrix for each size, in order and under one time limit.</summary>
    /// <exception cref="ArgumentException">The matrix is not a symmetric covariance, or the options contradict it.</exception>
    /// <exception cref="InsufficientMemoryException">A copy of the matrix does not fit in memory.</exception>
    public static IReadOnlyList<PcaResult> SolveCovariance(
        Matrix covariance, IReadOnlyList<PcaSize> sizes, PcaOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new PcaOptions();
        using var context = new SolveContext(options, cancellation);
        DenseMatrix whole = CovarianceTable.Complete(covariance);
        Require.That(options.Groups is null, $"Fair PCA needs the rows of each group, which a covariance does not have.");
        PcaChecks.Sizes(sizes, options, whole.Columns);
        var prepared = CovarianceData.Prepare(whole, ComponentsToPrepare(sizes, options), options.Standardize);
        if (CovarianceTable.IndefiniteWarning(whole, context.Work) is { } warning)
            context.Warnings.Add(warning);
        return new PcaSolver(prepared).SolveEach(sizes, context);
    }

    /// <summary>
    /// Scores new rows with fitted components, and measures them as a solve would, about the model's means. The options may give
    /// the new rows' groups and the kind of fairness. Those that shape a search have no effect.
    /// </summary>
    /// <exception cref="ArgumentException">The data is empty or not finite, or does not have the model's features.</exception>
    /// <exception cref="InsufficientMemoryException">The covariances or the scores do not fit in memory.</exception>
    public static PcaResult Apply(
        PcaModel model, Matrix data, PcaOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new PcaOptions();
        using var context = new SolveContext(options, cancellation);
        PcaChecks.Rows(data, context.Team);
        int features = model.Loadings.Columns;
        Require.That(data.Columns == features, $"The model has {features} features, but the data has {data.Columns}.");
        PcaChecks.Fairness(options);
        return new PcaSolver(SampleData.Prepare(data, model, options.Groups, context.Work)).Measure(model, context);
    }

    /// <summary>
    /// Names each row's combination of groups, such as <c>north / female</c>, for <see cref="PcaOptions.Groups"/>.
    /// </summary>
    /// <exception cref="ArgumentException">There are no columns, or they differ in length.</exception>
    public static IReadOnlyList<string> CombineGroups(params IReadOnlyList<IReadOnlyList<string>> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        bool areAlike = columns.Count > 0 && columns.All(column => column is not null && column.Count == columns[0].Count);
        Require.That(areAlike, $"Give one or more columns of groups, all of the same length.");
        if (columns.Count == 1)
            return [.. columns[0]];
        return [.. Enumerable.Range(0, columns[0].Count).Select(row => Combine([.. columns.Select(column => column[row])]))];
    }

    private static string Combine(string[] groups)
    {
        // A row that lacks one of its groups has no combination, and the solve then refuses it.
        if (groups.Any(string.IsNullOrWhiteSpace))
            return "";
        return string.Join(GroupSeparator, groups.Select(Quoted));

        // Quotes keep two different combinations from getting the same name.
        static string Quoted(string name) => name.AsSpan().ContainsAny('/', '"') ? $"\"{name.Replace("\"", "\"\"")}\"" : name;
    }

    /// <summary>Under a share of the variance, a size's count of components is only a ceiling.</summary>
    private static int ComponentsToPrepare(IReadOnlyList<PcaSize> sizes, PcaOptions options) =>
        options.VarianceShare is null ? sizes.Max(size => size.Components) : 1;
}
