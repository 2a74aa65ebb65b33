using System.Diagnostics.CodeAnalysis;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// Finds the k nodes of an undirected graph with the most edge weight among them, and bounds what any k nodes can have.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, so no call is ambiguous.")]
public static class DensestSubgraph
{
    /// <summary>Preparation gets at most this share of the time that is left, so that the search is never starved.</summary>
    private const double PreparationShare = 0.5;

    /// <summary>
    /// Chooses <paramref name="k"/> nodes. The adjacency matrix is symmetric and not negative; its diagonal is ignored.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix is no such graph, or k is not from 1 to its node count.</exception>
    /// <exception cref="InsufficientMemoryException">The graph's dense part does not fit in memory.</exception>
    public static DensestResult Solve(
        Matrix graph, int k, SolveOptions? options = null, CancellationToken cancellation = default) =>
        Solve(graph, [k], options, cancellation)[0];

    /// <summary>
    /// Gives one result for each k, in order. The peeling and the loads are shared, and so is a time limit. Each result's elapsed
    /// time runs from the start of the call.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix is no such graph, or a k is not from 1 to its node count.</exception>
    /// <exception cref="InsufficientMemoryException">The graph's dense part does not fit in memory.</exception>
    public static IReadOnlyList<DensestResult> Solve(
        Matrix graph, IReadOnlyList<int> sizes, SolveOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(graph);
        ArgumentNullException.ThrowIfNull(sizes);
        List<DensestResult> results = [];
        options ??= new SolveOptions();
        Action<SolveProgress>? overall = options.Progress is { } report
            ? now => report(now with { Fraction = (results.Count + now.Fraction) / sizes.Count })
            : null;
        using var context = new SolveContext(options with { Progress = overall }, cancellation);
        Require.That(sizes.Count > 0, $"Give at least one k.");
        foreach (int size in sizes)
            Require.That(size >= 1 && size <= graph.Rows, $"k must be from 1 to the graph's {graph.Rows} nodes, not {size}.");
        var network = new Network(graph, context.Team);
        if (network.HasLoops)
            context.Warnings.Add("The graph has self-loops, which are ignored.");

        Budget preparation = context.Budget.Portion(PreparationShare);
        var core = new Core(network, sizes.Max(), context.Team, preparation);
        var bounds = new Bounds(network, core, preparation);
        PaperSearch.Relaxation? whole = options.Method == Method.Paper ? new(network, context.Team, preparation) : null;
        foreach (int size in sizes)
        {
            double timeShare = 1.0 / (sizes.Count - results.Count);
            preparation = context.Budget.Portion(PreparationShare * timeShare);
            double bound = bounds.For(size, preparation);
            DensestSearch search = whole is null
                ? new AutoSearch(network, core, size, bound, context, preparation)
                : new PaperSearch(network, whole, size, bound);
            results.Add(RestartSearch.Run<DensestResult>(search, context, timeShare));
            if (results.Count < sizes.Count)
                options.Checkpoint?.Invoke(results[^1]);
        }
        return results;
    }
}
