using Expp.Numerics;
using Expp.Problems.Densest;
using Expp.Solving;

namespace Expp.Tests.Problems.Densest;

public class DensestSubgraphTests
{
    private static readonly SolveOptions Paper = new() { Method = Method.Paper };

    private static readonly SolveOptions[] Variants =
    [
        new(), Paper, Paper with { Restarts = 3 }, new() { Polish = false }, new() { SkipHomotopy = true },
        new() { Restarts = 1 }, new() { Polish = false, SkipHomotopy = true },
        new() { TimeLimit = TimeSpan.Zero }, Paper with { TimeLimit = TimeSpan.Zero },
    ];

    [Fact]
    public void FindsTheOptimumOfSmallGraphsDenseOrSparse() => Graphs.Small.ForEach(30, graph =>
    {
        int[] sizes = [.. Enumerable.Range(1, graph.Rows)];
        var options = new SolveOptions { Threads = 1 };
        var results = DensestSubgraph.Solve(graph, sizes, options).Concat(DensestSubgraph.Solve(graph.ToDense(), sizes, options));
        foreach (var (k, result) in sizes.Concat(sizes).Zip(results))
        {
            double optimum = Graphs.Optimum(graph, k);
            Graphs.AssertHonest(graph, k, result);
            Assert.True(result.UpperBound >= optimum);
            Assert.Equal(optimum, result.Objective, 1e-15 * Math.Abs(optimum));
        }
    });

    [Fact]
    public void FindsAWeaklyCorrelatedGroupInATableOfBothSigns()
    {
        // Every other variable also belongs to one of two large factors, which dominate the degrees.
        const int Variables = 300;
        var random = new Random(3);
        int[] group = [.. Enumerable.Range(0, 8).Select(index => 31 * index + 5)];
        var edges = Graphs.Pairs([.. Enumerable.Range(0, Variables)]).Select(pair =>
            (pair.From, pair.To, Correlation(pair.From, pair.To) + 0.2 * (random.NextDouble() - 0.5)));
        DensestResult result = DensestSubgraph.Solve(SparseMatrix.FromEdges(Variables, edges), 8);
        Assert.Equal(group, result.Nodes);
        Assert.Equal(StopReason.ProvenOptimal, result.Stop);

        double Correlation(int first, int second) => (group.Contains(first), group.Contains(second)) switch
        {
            (true, true) => 0.6,
            (false, false) => (first + second) % 2 == 0 ? 0.3 : -0.3,
            _ => -0.1,
        };
    }

    [Fact]
    public void EveryOptionGivesAValidAnswerOnDegenerateGraphs()
    {
        Matrix[] graphs =
        [
            new double[1, 1], new double[5, 5], Graphs.Unweighted(2, [(0, 1)]), Graphs.Random(7, 1, "unit", 0),
            Graphs.Unweighted(8, Enumerable.Range(0, 8).Select(node => (node, (node + 1) % 8))),
            Graphs.Unweighted(7, Enumerable.Range(1, 6).Select(leaf => (0, leaf))),
            SparseMatrix.FromEdges(4, [(0, 1, 0.0), (2, 3, 0.0)]), SparseMatrix.FromEntries(3, 3, [(2, 0, 0.0), (2, 1, 0.0)]),
            new double[,] { { 9, 0, 0 }, { 0, -9, 2 }, { 0, 2, 0 } }, Graphs.Unweighted(4, [(0, 0), (1, 1), (1, 2), (2, 3)]),
        ];
        foreach (Matrix graph in graphs)
        {
            for (int k = 1; k <= graph.Rows; k++)
            {
                double optimum = Graphs.Optimum(graph, k);
                Assert.Equal(optimum, DensestSubgraph.Solve(graph, k).Objective);
                foreach (DensestResult result in Variants.Select(options => DensestSubgraph.Solve(graph, k, options)))
                {
                    Graphs.AssertHonest(graph, k, result);
                    Assert.True(result.UpperBound >= optimum);
                    Assert.Equal(k == 1 ? 0 : 2 * result.Objective / (k * k - k), result.Density, 1e-12);
                }
            }
        }
    }

    [Fact]
    public void EachMethodFindsAPlantedCliqueAndProvesIt()
    {
        int[] clique = [.. Enumerable.Range(0, 20).Select(index => 7 * index + 3)];
        SparseMatrix graph = Graphs.Unweighted(300, Edges(Graphs.Random(300, 0.03, "unit", 2)).Concat(Graphs.Pairs(clique)));
        foreach (SolveOptions options in new[] { new(), Paper, new SolveOptions { Polish = false, Restarts = 1 } })
        {
            DensestResult result = DensestSubgraph.Solve(graph, 20, options);
            Assert.Equal(clique, result.Nodes);
            Assert.Equal((190, StopReason.ProvenOptimal), (result.UpperBound, result.Stop));
        }
    }

    [Fact]
    public void FindsACliqueBehindADenserBipartiteCore()
    {
        int[] clique = [.. Enumerable.Range(2100, 12)];
        var bipartite = Enumerable.Range(0, 20).SelectMany(hub => Enumerable.Range(20, 2080).Select(other => (hub, other)));
        SparseMatrix graph = Graphs.Unweighted(2112, bipartite.Concat(Graphs.Pairs(clique)));
        Assert.Equal(clique, DensestSubgraph.Solve(graph, 12, new SolveOptions { Restarts = 1 }).Nodes);
    }

    [Fact]
    public void ProvesAPlantedPartOfAGraphLargeEnoughToPrune()
    {
        const int Nodes = 200_000;
        var random = new Random(5);
        int[] part = [.. Enumerable.Range(1, 80).Select(index => 2477 * index)];
        var noise = Enumerable.Range(0, 1_000_000).Select(_ => (random.Next(Nodes), random.Next(Nodes)));
        SparseMatrix graph = Graphs.Unweighted(Nodes, noise.Concat(Graphs.Pairs(part).Where(_ => random.NextDouble() < 0.7)));
        DensestResult result = DensestSubgraph.Solve(graph, 80);
        Assert.Equal(part, result.Nodes);
        Assert.Equal(StopReason.ProvenOptimal, result.Stop);
        DensestResult hurried = DensestSubgraph.Solve(graph, 80, new SolveOptions { TimeLimit = TimeSpan.Zero });
        Graphs.AssertHonest(graph, 80, hurried);
        Assert.Equal(part, hurried.Nodes);
    }

    [Theory]
    [InlineData("unit")]
    [InlineData("whole")]
    [InlineData("real")]
    [InlineData("signed")]
    public void TheScaleOfTheWeightsChangesNothing(string weights)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            SparseMatrix graph = Graphs.Random(90, 0.08, weights, seed);
            var plain = DensestSubgraph.Solve(graph, [4, 15, 60]);
            foreach (double scale in new[] { 1e-9, 1e9 })
            {
                var scaled = DensestSubgraph.Solve(Graphs.Reweighted(graph, (_, _, weight) => scale * weight), [4, 15, 60]);
                Assert.Equal(plain.Select(result => result.Nodes), scaled.Select(result => result.Nodes));
            }
        }
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Paper)]
    public void ThreadsAndTracingChangeNothing(Method method)
    {
        SparseMatrix graph = Graphs.Random(1100, 0.045, "real", 4);
        var options = new SolveOptions { Method = method, Restarts = method == Method.Auto ? 9 : 2, Threads = 1 };
        DensestResult one = DensestSubgraph.Solve(graph, 40, options);
        DensestResult three = DensestSubgraph.Solve(graph, 40, options with { Threads = 3, RecordTrace = true });
        Assert.Equal(one.Nodes, three.Nodes);
        Assert.Equal((one.Objective, one.UpperBound, one.Starts), (three.Objective, three.UpperBound, three.Starts));
        Assert.NotEmpty(three.Trace);
    }

    [Theory]
    [InlineData("unit", 12)]
    [InlineData("signed", 60)]
    public void ThreadsChangeNothingOnAGraphLargeEnoughToShare(string weights, int k)
    {
        SparseMatrix graph = Graphs.Sparse(6000, 150_000, weights, 5);
        DensestResult one = DensestSubgraph.Solve(graph, k, new SolveOptions { Threads = 1, Restarts = 10 });
        DensestResult three = DensestSubgraph.Solve(graph, k, new SolveOptions { Threads = 3, Restarts = 10 });
        Assert.Equal(one.Nodes, three.Nodes);
        Assert.Equal(one.UpperBound, three.UpperBound);
    }

    [Fact]
    public void AHundredSeedsAllGiveValidAnswers()
    {
        SparseMatrix graph = Graphs.Random(30, 0.3, "whole", 6);
        for (int seed = 0; seed < 100; seed++)
            Graphs.AssertHonest(graph, 8, DensestSubgraph.Solve(graph, 8, new SolveOptions { Seed = seed, Restarts = 10 }));
    }

    [Fact]
    public void SeveralSizesComeInOrderAndShareOneProgress()
    {
        SparseMatrix graph = Graphs.Random(50, 0.3, "unit", 7);
        List<double> fractions = [];
        var results =
            DensestSubgraph.Solve(graph, [20, 9, 20], new SolveOptions { Progress = now => fractions.Add(now.Fraction) });
        Assert.Equal([20, 9, 20], results.Select(result => result.Nodes.Count));
        Assert.Equal(fractions.Order(), fractions);
        Assert.InRange(fractions[^1], 0.67, 1);
    }

    [Fact]
    public void ALimitOrACancellationEndsEverySizeWithAnAnswer()
    {
        SparseMatrix graph = Graphs.Random(80, 0.4, "real", 8);
        var limited = DensestSubgraph.Solve(graph, [15, 25], new SolveOptions { TimeLimit = TimeSpan.FromMilliseconds(40) });
        var cancelled = DensestSubgraph.Solve(graph, [15, 25], null, new CancellationToken(true));
        Assert.All(limited, result => Assert.Equal(StopReason.TimeLimit, result.Stop));
        Assert.All(cancelled, result => Assert.Equal(StopReason.Cancelled, result.Stop));
        Graphs.AssertHonest(graph, 25, limited[1]);
        Graphs.AssertHonest(graph, 25, cancelled[1]);
    }

    [Fact]
    public void SelfLoopsDrawAWarning()
    {
        Assert.Contains("self-loops", Assert.Single(DensestSubgraph.Solve(new double[,] { { 1, 1 }, { 1, 0 } }, 2).Warnings));
        Assert.Empty(DensestSubgraph.Solve(new double[,] { { 0, 1 }, { 1, 0 } }, 2).Warnings);
    }

    [Fact]
    public void BadInputIsRefusedByName()
    {
        static string Refusal(Matrix graph, params int[] sizes) =>
            Assert.Throws<ArgumentException>(() => DensestSubgraph.Solve(graph, sizes)).Message;
        Assert.Contains("3 nodes, not 4", Refusal(new double[3, 3], 2, 4));
        Assert.Contains("not 0", Refusal(new double[3, 3], 0));
        Assert.Contains("at least one", Refusal(new double[3, 3]));
        Assert.Contains("square", Refusal(new double[3, 2], 2));
        Assert.Contains("undirected", Refusal(new double[,] { { 0, 1 }, { 0, 0 } }, 2));
        Assert.Contains("undirected", Refusal(new SparseMatrix(3, 3, [0, 1, 2, 3], [1, 2, 0], null), 2));
        Assert.Contains("NaN", Refusal(new double[,] { { 0, double.NaN }, { double.NaN, 0 } }, 2));
    }

    private static IEnumerable<(int, int)> Edges(SparseMatrix graph) =>
        graph.Entries().Select(entry => (entry.Row, entry.Column));
}
