using Expp.Numerics;
using Expp.Problems.Densest;
using Expp.Solving;

namespace Expp.Tests.Problems.Densest;

/// <summary>Graphs to solve, and plain ways to judge an answer.</summary>
internal static class Graphs
{
    public static Func<Random, double> Weights(string kind) => kind switch
    {
        "unit" => _ => 1,
        "equal" => _ => 0.3,
        "whole" => random => random.Next(4),
        "real" => random => random.NextDouble(),
        _ => random => Math.Exp(20 * random.NextDouble()),
    };

    public static SparseMatrix Random(int nodes, double density, string weights, int seed)
    {
        var random = new Random(seed);
        return SparseMatrix.FromEdges(nodes, [.. Pairs([.. Enumerable.Range(0, nodes)])
            .Where(_ => random.NextDouble() < density).Select(pair => (pair.From, pair.To, Weights(weights)(random)))]);
    }

    public static SparseMatrix Unweighted(int nodes, IEnumerable<(int From, int To)> edges)
    {
        SparseMatrix summed = SparseMatrix.FromEdges(nodes, edges.Select(edge => (edge.From, edge.To, 1.0)));
        return new SparseMatrix(nodes, nodes, summed.RowStarts, summed.Indices, null);
    }

    public static IEnumerable<(int From, int To)> Pairs(int[] nodes) =>
        nodes.SelectMany((from, index) => nodes[..index].Select(to => (from, to)));

    public static SparseMatrix Reweighted(SparseMatrix graph, Func<int, int, double, double> weight) =>
        new(graph.Rows, graph.Rows, graph.RowStarts, graph.Indices,
            [.. graph.Entries().Select(entry => weight(entry.Row, entry.Column, entry.Value))]);

    public static double Weight(Matrix graph, IEnumerable<int> nodes) => Pairs([.. nodes]).Sum(pair => graph[pair.From, pair.To]);

    public static double Optimum(Matrix graph, int k) => Enumeration.Subsets(k, graph.Rows).Max(nodes => Weight(graph, nodes));

    public static void AssertHonest(Matrix graph, int k, DensestResult result)
    {
        Assert.Equal(k, result.Nodes.Count);
        Assert.Equal(result.Nodes.Distinct().Order(), result.Nodes);
        Assert.Equal(Weight(graph, result.Nodes), result.Objective, 1e-12 * result.Objective);
        Assert.True(result.UpperBound >= result.Objective);
        Assert.Equal(result.UpperBound == result.Objective, result.Stop == StopReason.ProvenOptimal);
    }
}
