using Expp.Benchmarks.Rivals;
using Expp.Benchmarks.Support;
using Expp.Numerics;
using Expp.Problems.Densest;
using Expp.Solving;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Paper;

/// <summary>The paper's densest subgraph comparison, on smaller graphs than its own.</summary>
internal static class DensestExperiment
{
    private static readonly int[] Sizes = [20, 50, 100, 200, 500, 1000];

    private static readonly string[] Files =
        ["facebook_combined.txt", "ca-HepPh.txt", "email-Enron.txt", "musae_crocodile_edges.csv", "soc-Slashdot0902.txt"];

    public static void Run()
    {
        Table(
            $"Densest subgraph: edges as a share of the best here, over k = {string.Join(", ", Sizes)}, and time for each k",
            "Graph", "Our greedy", "Our truncated power", "Our rank-1", "`paper`", "`auto`", "Proven by `auto`");
        foreach (string file in Files)
            Compare(Path.GetFileNameWithoutExtension(file), RealData.Graph($"graphs/{file}.gz"));
    }

    private static void Compare(string name, SparseMatrix graph)
    {
        var (ours, seconds) = Clock.Once(() => DensestSubgraph.Solve(graph, Sizes));
        Sweep[] sweeps =
        [
            Measure(size => DenseSubgraphRivals.Greedy(graph, size)),
            Measure(size => DenseSubgraphRivals.TruncatedPower(graph, size)),
            Measure(size => DenseSubgraphRivals.RankOne(graph, size)),
            Measure(size => DensestSubgraph.Solve(graph, size, new SolveOptions { Method = Method.Paper }).Objective),
            new Sweep([.. ours.Select(result => result.Objective)], seconds),
        ];
        int proven = ours.Count(result => result.Stop == StopReason.ProvenOptimal);
        Row([name, .. sweeps.Select(Cell), $"{proven} of {Sizes.Length}"]);

        string Cell(Sweep sweep)
        {
            double share = sweep.Edges.Select((edges, index) => edges / sweeps.Max(other => other.Edges[index])).Average();
            return $"{Percent(share)}, {Time(sweep.Seconds / Sizes.Length)}";
        }
    }

    private static Sweep Measure(Func<int, double> findEdges)
    {
        var (edges, seconds) = Clock.Once(() => Sizes.Select(findEdges).ToArray());
        return new Sweep(edges, seconds);
    }

    /// <summary>The edges that one method found at each size, and its time for all of them.</summary>
    private sealed record Sweep(double[] Edges, double Seconds);
}
