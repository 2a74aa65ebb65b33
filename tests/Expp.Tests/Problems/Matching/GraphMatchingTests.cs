using System.Text.Json;
using System.Text.Json.Nodes;
using Expp.Numerics;
using Expp.Problems.Matching;
using Expp.Solving;

namespace Expp.Tests.Problems.Matching;

public class GraphMatchingTests
{
    [Flags]
    private enum Feature
    {
        Directed = 1, Subgraph = 2, Fixed = 4, Start = 8, Similarity = 16, Outliers = 32, Sparse = 64, All = 127,
    }

    [Theory]
    [InlineData(6, 6)]
    [InlineData(4, 7)]
    [InlineData(6, 5)]
    public void EveryCombinationOfOptionsAgreesWithEnumeration(int sizeA, int sizeB)
    {
        var random = new Random(sizeA * sizeB);
        int[][] all = [.. Enumeration.Arrangements(Math.Min(sizeA, sizeB), Math.Max(sizeA, sizeB))];
        (int A, int B)[] AsPairs(int[] partners) =>
            [.. partners.Select((partner, node) => sizeA <= sizeB ? (node, partner) : (partner, node))];
        for (Feature features = 0; features <= Feature.All; features++)
        {
            double density = features.HasFlag(Feature.Sparse) ? 0.12 : 0.8;
            var (a, b) = (
                Graphs.Random(random, sizeA, density, features.HasFlag(Feature.Directed)),
                Graphs.Random(random, sizeB, density, features.HasFlag(Feature.Directed)));
            (int A, int B)[] some = AsPairs(all[random.Next(all.Length)]);
            var options = new MatchingOptions
            {
                Threads = 1,
                Subgraph = features.HasFlag(Feature.Subgraph),
                Outliers = features.HasFlag(Feature.Outliers),
                FixedPairs = features.HasFlag(Feature.Fixed) ? [some[3], some[1]] : [],
                StartPairs = features.HasFlag(Feature.Start) ? some : [],
                Similarity = features.HasFlag(Feature.Similarity)
                    ? new DenseMatrix(sizeA, sizeB, [.. Enumerable.Range(0, sizeA * sizeB).Select(_ => 20 * random.NextDouble())])
                    : null,
            };
            double optimum = all.Select(AsPairs)
                .Where(pairs => options.FixedPairs.All(pairs.Contains))
                .Min(pairs => Mismatch(a, b, pairs, options));
            foreach (Method method in (int)features % 5 == 0 ? (Method[])[Method.Auto, Method.Paper] : [Method.Auto])
            {
                MatchingResult result = GraphMatching.Solve(
                    features.HasFlag(Feature.Sparse) ? a.ToSparse() : a, b,
                    options with
                    {
                        Method = method,
                    }
                );
                Assert.Equal(some.Length, result.Pairs.DistinctBy(pair => pair.A).DistinctBy(pair => pair.B).Count());
                Assert.Equal((sizeA - some.Length, sizeB - some.Length), (result.UnmatchedA.Count, result.UnmatchedB.Count));
                Assert.Subset(result.Pairs.ToHashSet(), options.FixedPairs.ToHashSet());
                Assert.Equal(Mismatch(a, b, [.. result.Pairs], options), result.Objective, 1e-9);
                Assert.Equal(Mismatch(a, b, [.. result.Pairs], options with { Similarity = null }), result.Mismatch, 1e-9);
                Assert.All(result.Confidence, confidence => Assert.InRange(confidence, 0, 1));
                Assert.True(options.StartPairs.Count == 0 || result.Objective <= Mismatch(a, b, some, options) + 1e-9);
                if ((method == Method.Auto && !options.Outliers) || result.Stop == StopReason.ProvenOptimal)
                    Assert.True(result.Objective < optimum + 1e-9, $"{features}: {result.Objective} against {optimum}");
            }
        }
    }

    [Theory]
    [InlineData(Method.Auto, false, false)]
    [InlineData(Method.Auto, true, false)]
    [InlineData(Method.Auto, false, true)]
    [InlineData(Method.Auto, true, true)]
    [InlineData(Method.Paper, false, false)]
    [InlineData(Method.Paper, true, true)]
    public void TheHomotopyAloneRecoversARelabelledGraph(Method method, bool directed, bool sparse)
    {
        DenseMatrix a = Graphs.Random(new Random(5), 45, sparse ? 0.13 : 1, directed);
        int[] truth = new RandomStream(1).Permutation(45);
        Matrix b = Graphs.Relabel(a, truth);
        MatchingResult result = GraphMatching.Solve(
            a, sparse ? b : b.ToDense(), new()
            {
                Method = method,
                Polish = false,
                Restarts = 1,
                RecordTrace = true,
            }
        );
        Assert.Equal(1, result.Accuracy([.. truth.Index()]));
        Assert.Equal((0, StopReason.ProvenOptimal), (result.Objective, result.Stop));
        Assert.Equal(0, result.Trace[^1].Objective);
        Assert.InRange(result.Trace[^1].Distance, 0, 0.7);
    }

    public static TheoryData<string> RegularGraphs =>
        ["cycle", "two cycles", "cubic", "torus", "hypercube", "paley", "complete", "empty"];

    [Theory]
    [MemberData(nameof(RegularGraphs))]
    public void RelabelledRegularGraphsReachZero(string kind)
    {
        int[] chords = new RandomStream(7).Permutation(300);
        SparseMatrix a = kind switch
        {
            "cycle" => Graphs.Of(400, (i, j) => (i + 1) % 400 == j),
            "two cycles" => Graphs.Of(70, (i, j) => i < 30 ? (i + 1) % 30 == j : 30 + (i - 29) % 40 == j),
            "cubic" => Graphs.Of(600, (i, j) => (i + 1) % 600 == j || (i < 300 && 300 + chords[i] == j)),
            "torus" => Graphs.Of(144, (i, j) => (i + 12) % 144 == j || i / 12 * 12 + (i + 1) % 12 == j),
            "hypercube" => Graphs.Of(128, (i, j) => int.PopCount(i ^ j) == 1),
            "paley" => Graphs.Of(61, (i, j) => Enumerable.Range(1, 60).Any(root => (i + root * root) % 61 == j)),
            "complete" => Graphs.Of(20, (i, j) => i != j),
            _ => Graphs.Of(9, (_, _) => false),
        };
        SparseMatrix b = Graphs.Relabel(a, new RandomStream(8).Permutation(a.Rows));
        Assert.Equal(0, GraphMatching.Solve(a, b).Objective);
        Assert.Equal(0, GraphMatching.Solve(a.ToDense(), b.ToDense()).Objective);
    }

    [Fact]
    public void StartingAtTheOptimumReturnsIt()
    {
        SparseMatrix cycle = Graphs.Of(12, (i, j) => (i + 1) % 12 == j);
        (int, int)[] turned = [.. Enumerable.Range(0, 12).Select(node => (node, (node + 5) % 12))];
        Assert.Equal(turned, GraphMatching.Solve(cycle, cycle, new() { StartPairs = turned }).Pairs);
    }

    [Theory]
    [InlineData(40, 1)]
    [InlineData(330, 0.03)]
    [InlineData(310, 1)]
    public void NeitherThreadsNorScaleChangeTheAnswer(int size, double density)
    {
        var random = new Random(size);
        var (a, b) = (Graphs.Random(random, size, density, false), Graphs.Random(random, size, density, false));
        var options = new MatchingOptions { Threads = 1, Restarts = size > 100 ? 1 : 12 };
        IReadOnlyList<(int, int)> expected = GraphMatching.Solve(a, b, options).Pairs;
        Assert.Equal(expected, GraphMatching.Solve(a, b, options with { Threads = 3, RecordTrace = true }).Pairs);
        foreach (double factor in size > 100 ? [] : (double[])[1e-9, 1e9])
            Assert.Equal(expected, GraphMatching.Solve(Graphs.Scaled(a, factor), Graphs.Scaled(b, factor), options).Pairs);
    }

    [Fact]
    public void ASmallShapeIsFoundInsideALargeOne()
    {
        for (int scene = 0; scene < 5; scene++)
        {
            var random = new Random(scene);
            double[][] whole = [.. Enumerable.Range(0, 80).Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
            int[] part = [.. Enumerable.Range(0, 80).OrderBy(point => whole[point][0] + whole[point][1]).Take(20)];
            double[][] turned = [.. part.Select(point => whole[point]).Select(at => new[] { 3 - at[1], at[0] })];
            var options = new MatchingOptions { Subgraph = true, Restarts = 1 };
            Assert.Equal(part.Index(), GraphMatching.Solve(Distances(turned), Distances(whole), options).Pairs);
        }

        static DenseMatrix Distances(double[][] points) => DenseMatrix.FromRows(
            [.. points.Select(from => Array.ConvertAll(points, to => double.Hypot(from[0] - to[0], from[1] - to[1])))]);
    }

    [Fact]
    public void TheAutomaticWeightIgnoresTheScoresUnitsAndSwampingScoresAreWarnedOf()
    {
        var (a, b, truth) = Graphs.NoisyCopies(150, keptShare: 0.75, seed: 3);
        MatchingResult Solve(double size, double? weight) => GraphMatching.Solve(
            a, b, new() { Similarity = Graphs.NoisyScores(truth, size), SimilarityWeight = weight, Restarts = 1 });
        MatchingResult swamped = Solve(500, 1);
        MatchingResult balanced = Solve(500, null);
        Assert.Contains("swamp", Assert.Single(swamped.Warnings));
        Assert.Empty(balanced.Warnings);
        Assert.InRange(balanced.Accuracy([.. truth.Index()]) - swamped.Accuracy([.. truth.Index()]), 0.3, 1);
        Assert.Equal(1e6 * balanced.SimilarityWeight!.Value, Solve(500e-6, null).SimilarityWeight!.Value, 1e-6);
    }

    [Fact]
    public void AStartThatIsWorseByLessThanATieIsNotTakenForAProof()
    {
        Matrix a = SparseMatrix.FromEdges(3, [(0, 1, 3e6), (0, 2, 1)]);
        Matrix b = SparseMatrix.FromEdges(3, [(0, 2, 2e7), (1, 2, 2)]);
        MatchingResult result = GraphMatching.Solve(a, b, new() { StartPairs = [(0, 0), (1, 2), (2, 1)] });
        Assert.True(result.Stop != StopReason.ProvenOptimal || result.Objective == 2 * 17e6 * 17e6 + 2);
    }

    [Fact]
    public void AResultSerialisesWithItsPairs()
    {
        Matrix a = SparseMatrix.FromEdges(3, [(0, 1, 1), (1, 2, 5)]);
        JsonNode json = JsonSerializer.SerializeToNode(GraphMatching.Solve(a, Graphs.Relabel(a, [1, 2, 0])))!;
        Assert.Equal("[[0,1],[1,2],[2,0]]", json["Pairs"]!.ToJsonString());
        Assert.Equal("[1,1,1]", json["Confidence"]!.ToJsonString());
    }

    [Fact]
    public void InnerIterationsAllocateNothing()
    {
        var random = new Random(6);
        var task = Graphs.TaskOf(Graphs.Random(random, 50, 1, true), Graphs.Random(random, 50, 1, true), new());
        var step = new AssignmentStep(new RelaxedModel(new AssignmentModel(task), task, Team.Single), task);
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            step.Point.Fill(0.02f);
            step.Reset(Team.Single);
            Homotopy.Run(step, AssignmentSchedules.Convex, Team.Single);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Allocated();
        Assert.Equal(0, Allocated());
    }

    [Fact]
    public void TinyAndFullyFixedProblemsHaveAnswers()
    {
        Matrix one = new double[,] { { 2 } }, two = new double[,] { { 0, 1 }, { 3, 2 } };
        Assert.Equal([(0, 0)], GraphMatching.Solve(one, one).Pairs);
        Assert.Equal([(0, 1)], GraphMatching.Solve(one, two, new() { Subgraph = true }).Pairs);
        Assert.Equal(16, GraphMatching.Solve(two, two, new() { FixedPairs = [(1, 0), (0, 1)] }).Objective);
        Assert.Equal(4, GraphMatching.Solve(two, one, new() { FixedPairs = [(0, 0)], Subgraph = true }).Objective);
    }

    [Fact]
    public void BadInputIsRefused()
    {
        Matrix graph = new double[3, 3];
        Assert.Contains("2 by 3", Assert.Throws<ArgumentException>(() => GraphMatching.Solve(new double[2, 3], graph)).Message);
        Assert.Contains(
            "repeats",
            Assert
                .Throws<ArgumentException>(() => GraphMatching.Solve(graph, graph, new() { FixedPairs = [(0, 1), (2, 1)] }))
                .Message);
        Assert.Contains(
            "outside",
            Assert.Throws<ArgumentException>(() => GraphMatching.Solve(graph, graph, new() { StartPairs = [(0, 3)] })).Message);
        MatchingOptions[] bad =
        [
            new() { FixedPairs = null! }, new() { StartPairs = null! }, new() { Similarity = new double[3, 2] },
            new() { Similarity = graph, SimilarityWeight = double.NaN }, new() { Similarity = graph, SimilarityWeight = -1 },
        ];
        Assert.All(bad, options => Assert.ThrowsAny<ArgumentException>(() => GraphMatching.Solve(graph, graph, options)));
        Matrix huge = SparseMatrix.FromEdges(2_000_000, []);
        var paper = new MatchingOptions { Method = Method.Paper };
        Assert.Contains(
            "GiB", Assert.Throws<InsufficientMemoryException>(() => GraphMatching.Solve(huge, huge, paper)).Message);
    }

    /// <summary>
    /// The objective as its definition reads: edges at unmatched nodes meet nothing, unless it is the subgraph's.
    /// </summary>
    private static double Mismatch(Matrix a, Matrix b, (int A, int B)[] pairs, MatchingOptions options)
    {
        double sum = options.Subgraph ? 0 : a.StoredValues.ToArray().Concat(b.StoredValues.ToArray()).Sum(value => value * value);
        foreach (var from in pairs)
        {
            sum -= options.Similarity?[from.A, from.B] ?? 0;
            foreach (var to in pairs)
                sum += options.Subgraph ? Math.Pow(a[from.A, to.A] - b[from.B, to.B], 2) : -2 * a[from.A, to.A] * b[from.B, to.B];
        }
        return sum;
    }
}
