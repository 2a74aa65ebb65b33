using Expp.Numerics;
using Expp.Problems.Densest;
using Expp.Solving;

namespace Expp.Tests.Problems.Densest;

public class WeightBoundsTests
{
    [Fact]
    public void NoSetBeatsABoundHoweverEarlyTheWorkStops()
    {
        var spent = new Work(Team.Single, new Deadline(null, new CancellationToken(true)));
        Graphs.Small.ForEach(100, graph =>
        {
            var host = new HostGraph(graph, Team.Single);
            SpectralBound? spectral = SpectralBound.Create(host, default);
            for (int k = 1; k <= graph.Rows; k++)
            {
                double optimum = Graphs.Optimum(graph, k);
                Assert.True(Bound(host, k, early: default, late: default) >= optimum);
                Assert.True(Bound(host, k, early: default, late: spent) >= optimum);
                Assert.True(Bound(host, k, early: spent, late: spent) >= optimum);
                Assert.False(host.Scale.Unit * spectral?.For(k, default) < optimum);
            }
        });
    }

    [Fact]
    public void ALightEdgeCountsBesideOneATrillionTimesHeavier()
    {
        Matrix graph = new double[,]
        {
            { 0, 2, 1, 2, 2 }, { 2, 0, 2, 1e12, 1 }, { 1, 2, 0, 3, 2 }, { 2, 1e12, 3, 0, 1 }, { 2, 1, 2, 1, 0 },
        };
        Assert.True(DensestSubgraph.Solve(graph, 3, new SolveOptions { Polish = false }).UpperBound >= 1e12 + 5);
        Assert.Equal([1, 2, 3], DensestSubgraph.Solve(graph, 3).Nodes);
    }

    [Fact]
    public void AGroupThatStandsOutIsProvenWithFractionalWeights()
    {
        int[] group = [.. Enumerable.Range(20, 12)];
        var random = new Random(2);
        var edges = Graphs.Random(200, 0.02, "real", 2).Entries().Where(entry => entry.Row < entry.Column)
            .Concat(Graphs.Pairs(group).Select(pair => (pair.From, pair.To, 0.5 + random.NextDouble())));
        DensestResult result = DensestSubgraph.Solve(SparseMatrix.FromEdges(200, edges), 12);
        Assert.Equal(group, result.Nodes);
        Assert.Equal(StopReason.ProvenOptimal, result.Stop);
    }

    [Fact]
    public void TheSpectralBoundIsCloseOnADenseRandomGraph()
    {
        // Loads alone allow every pair here, which is 1.6 times the answer.
        DensestResult result = DensestSubgraph.Solve(Graphs.Random(120, 0.5, "unit", 1), 50, new SolveOptions { Restarts = 1 });
        Assert.InRange(result.UpperBound, result.Objective, 1.1 * result.Objective);
    }

    [Theory]
    [InlineData("unit")]
    [InlineData("whole")]
    public void PeelingAlwaysRemovesANodeOfLeastDegree(string weights)
    {
        SparseMatrix graph = Graphs.Random(60, 0.2, weights, 3);
        int[] order = Peeling.Order(graph, default);
        Assert.Equal(Enumerable.Range(0, 60), order.Order());
        for (int count = 1; count <= 60; count++)
        {
            double[] degrees = [.. order[..count].Select(node => order[..count].Sum(other => graph[node, other]))];
            Assert.Equal(degrees.Min(), degrees[^1]);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheBoundCoversAGroupThatPruningDropped(bool weighted)
    {
        // The clique's degree, 5, is the lowest. The rest is bipartite, so six of its nodes hold at most 9 edges.
        const int Ring = 250_000, Nodes = Ring + 6;
        int[] clique = [.. Enumerable.Range(Ring, 6)], offsets = [1, 3, 5, 7];
        SparseMatrix graph = Graphs.Unweighted(Nodes, Enumerable.Range(0, Ring)
            .SelectMany(node => offsets.Select(offset => (node, (node + offset) % Ring))).Concat(Graphs.Pairs(clique)));
        graph = weighted ? Graphs.Reweighted(graph, (row, _, _) => row < Ring ? 1 : 1.5) : graph;
        var host = new HostGraph(graph, Team.Single);
        Assert.DoesNotContain(Ring, PeeledGraph.Of(host, [6], default).Nodes);
        Assert.True(Bound(host, 6, default, default) >= Graphs.Weight(graph, clique));
    }

    private static double Bound(HostGraph host, int k, Work early, Work late)
    {
        var peeled = PeeledGraph.Of(host, [k], early);
        var bounds = new WeightBounds(host, peeled, LoadBalancing.Loads(peeled, k, early), late);
        return bounds.Tighten(bounds.Quick(k, Stars.Measure(host, peeled, k, late)), k, late);
    }
}
