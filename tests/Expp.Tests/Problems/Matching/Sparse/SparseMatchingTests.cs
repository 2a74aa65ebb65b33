using Expp.Numerics;
using Expp.Problems.Matching;
using Expp.Solving;

namespace Expp.Tests.Problems.Matching;

public sealed class SparseMatchingTests
{
    private const int Size = 1400;

    /// <summary>At this size the homotopy no longer steps in where messages fail.</summary>
    private const int LargeSize = 5001;

    private static readonly MatchingOptions OneStart = new() { Restarts = 1, Threads = 1 };

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void NoisyCopiesAreMatchedAlikeOnAnyThreadsAndInAnyUnits(bool directed, bool weighted)
    {
        var (a, b, truth) = Graphs.NoisyCopies(Size, keptShare: 0.9, seed: 1, directed, weighted);
        MatchingResult result = GraphMatching.Solve(a, b, OneStart);
        Assert.InRange(result.Accuracy([.. truth.Index()]), 0.97, 1);
        Assert.Equal(Mismatch(a, b, result, subgraph: false), result.Objective);

        MatchingResult shared = GraphMatching.Solve(a, b, OneStart with { Threads = 3 });
        Assert.Equal(result.Pairs, shared.Pairs);
        Assert.Equal(result.Confidence, shared.Confidence);
        Assert.Equal(result.Pairs, GraphMatching.Solve(Scaled(a, 1e-9), Scaled(b, 1e-9), OneStart).Pairs);
    }

    [Fact]
    public void HalfOfASmallGraphIsFoundInTheWhole()
    {
        const int Whole = 400;
        var (graph, relabelled, truth) = Graphs.NoisyCopies(Whole, keptShare: 1, seed: 3);
        var evenEntries = graph.Entries().Where(entry => entry.Row % 2 == 0 && entry.Column % 2 == 0);
        Matrix half = SparseMatrix.FromEntries(
            Whole / 2, Whole / 2, evenEntries.Select(entry => (entry.Row / 2, entry.Column / 2, entry.Value)));
        MatchingResult result = GraphMatching.Solve(half, relabelled);
        Assert.InRange(result.Accuracy([.. Enumerable.Range(0, Whole / 2).Select(node => (node, truth[2 * node]))]), 0.9, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EitherGraphMayBeTheLargerAndSwapsNeverRaiseTheCost(bool subgraph)
    {
        var (whole, other, truth) = Graphs.NoisyCopies(Size, keptShare: 0.85, seed: 2, directed: true, weighted: true);
        const int Part = 1100;
        Matrix part = SparseMatrix.FromEntries(
            Part, Part, whole.Entries().Where(entry => Math.Max(entry.Row, entry.Column) < Part));
        MatchingOptions options = OneStart with { Subgraph = subgraph };
        MatchingResult result = GraphMatching.Solve(other, part, options);
        Assert.InRange(result.Accuracy([.. truth[..Part].Select((label, node) => (label, node))]), 0.9, 1);
        Assert.Equal(Size - Part, result.UnmatchedA.Count);
        Assert.Equal(Mismatch(other, part, result, subgraph), result.Objective);
        Assert.True(result.Objective < GraphMatching.Solve(other, part, options with { Polish = false }).Objective);
    }

    [Fact]
    public void KnownPairsAndScoresRescueGraphsThatAreTooNoisyAlone()
    {
        var (a, b, truth) = Graphs.NoisyCopies(LargeSize, keptShare: 0.65, seed: 3);
        (int, int)[] all = [.. truth.Index()];
        double Accuracy(MatchingOptions options) => GraphMatching.Solve(a, b, options).Accuracy(all);
        Assert.InRange(Accuracy(OneStart), 0, 0.2);
        Assert.InRange(Accuracy(OneStart with { StartPairs = all[..1400] }), 0.5, 1);
        Assert.InRange(Accuracy(OneStart with { Similarity = Graphs.NoisyScores(truth, 300), SimilarityWeight = null }), 0.75, 1);

        (int, int)[] kept = [.. all[..1400], (1500, truth[1501])];
        MatchingResult result = GraphMatching.Solve(a, b, OneStart with { FixedPairs = kept });
        Assert.Subset(result.Pairs.ToHashSet(), kept.ToHashSet());
        Assert.InRange(result.Accuracy(all), 0.5, 1);
    }

    [Fact]
    public void WhereOnlyWeightsTellTheNodesApartTheHomotopyTakesOver()
    {
        const int Side = 37;
        var random = new Random(1);
        (int From, int To, double Weight)[] torus = [..
            from node in Enumerable.Range(0, Side * Side)
            from next in (int[])[(node + Side) % (Side * Side), node / Side * Side + (node + 1) % Side]
            select (node, next, 0.1 + random.NextDouble())];
        var noisy = torus.Select(edge => edge with { Weight = edge.Weight + 0.02 * random.NextDouble() });
        int[] truth = new RandomStream(1).Permutation(Side * Side);
        MatchingResult result = GraphMatching.Solve(
            SparseMatrix.FromEdges(Side * Side, torus), Graphs.Relabel(SparseMatrix.FromEdges(Side * Side, noisy), truth));
        Assert.InRange(result.Accuracy([.. truth.Index()]), 0.95, 1);
        Assert.InRange(result.Confidence.Count(confidence => confidence >= 0.9), 0.9 * truth.Length, truth.Length);
    }

    [Fact]
    public void AWholeStartIsNeverMadeWorse()
    {
        var (a, b, _) = Graphs.NoisyCopies(LargeSize, keptShare: 0.7, seed: 4);
        MatchingResult first = GraphMatching.Solve(a, b, OneStart);
        MatchingResult again = GraphMatching.Solve(a, b, OneStart with { StartPairs = first.Pairs, Seed = 1, Polish = false });
        Assert.InRange(again.Objective, 0, first.Objective);
    }

    [Theory]
    [InlineData("star")]
    [InlineData("ring")]
    [InlineData("triangles on a hub")]
    [InlineData("no edges")]
    public void EqualGraphsFullOfSymmetriesAreProvenAndDoubted(string kind)
    {
        const int Nodes = 3001;
        IEnumerable<int> others = Enumerable.Range(1, Nodes - 1);
        IEnumerable<(int, int, double)> spokes = others.Select(node => (0, node, 1.0));
        SparseMatrix a = SparseMatrix.FromEdges(Nodes, kind switch
        {
            "star" => spokes,
            "ring" => others.Select(node => (node, node % (Nodes - 1) + 1, 1.0)),
            "triangles on a hub" => spokes.Concat(others.Where(int.IsOddInteger).Select(node => (node, node + 1, 1.0))),
            _ => [],
        });
        MatchingResult result = GraphMatching.Solve(a, Graphs.Relabel(a, new RandomStream(1).Permutation(Nodes)));
        Assert.Equal((0, StopReason.ProvenOptimal, true), (result.Objective, result.Stop, result.HasTies));
        Assert.All(result.Confidence.Skip(1), confidence => Assert.InRange(confidence, 0, 0.001));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0.2)]
    public void CancellingAtAnyPointStillGivesAMatching(double fraction)
    {
        var (a, b, _) = Graphs.NoisyCopies(Size, keptShare: 0.9, seed: 5);
        using var cancellation = new CancellationTokenSource();
        void CancelOnceThere(SolveProgress progress)
        {
            if (progress.Fraction > fraction)
                cancellation.Cancel();
        }
        CancelOnceThere(default);
        MatchingResult result = GraphMatching.Solve(a, b, OneStart with { Progress = CancelOnceThere }, cancellation.Token);
        Assert.Equal(StopReason.Cancelled, result.Stop);
        Assert.Equal(Enumerable.Range(0, Size), result.Pairs.Select(pair => pair.B).Order());
        Assert.Equal(Mismatch(a, b, result, subgraph: false), result.Objective);
    }

    [Fact]
    public void LinksKnowTheirMirrorsAndTheirTriangles()
    {
        DenseMatrix graph = Graphs.Random(new Random(6), 40, 0.25, directed: true);
        var kinds = new LinkKinds(directed: true, signed: true);
        var ranked = new RankedGraph(TwoWayGraph.Of(graph), kinds, new RandomStream(1), default);
        bool Joined(int i, int j) => i != j && (graph[i, j] != 0 || graph[j, i] != 0);
        for (int rank = 0; rank < ranked.Nodes; rank++)
        {
            for (int link = ranked.Starts[rank]; link < ranked.Starts[rank + 1]; link++)
            {
                int slot = ranked.Links[link].Slot;
                int node = ranked.NodeAt[rank];
                int neighbour = ranked.NodeAt[kinds.NodeOf(slot)];
                double weight = kinds.DirectionOf(slot) == 0 ? graph[node, neighbour] : graph[neighbour, node];
                Assert.NotEqual(0, weight);
                Assert.Equal(kinds.Slot(rank, 1 - kinds.DirectionOf(slot), weight < 0), ranked.Links[ranked.Mirrors[link]].Slot);
                int triangles = Enumerable.Range(0, 40).Count(third => Joined(node, third) && Joined(neighbour, third));
                Assert.Equal(MathF.Sqrt(1 + triangles), ranked.Links[link].Closure);
            }
        }
    }

    private static SparseMatrix Scaled(SparseMatrix graph, double factor) => SparseMatrix.FromEntries(
        graph.Rows, graph.Rows, graph.Entries().Select(entry => entry with { Value = entry.Value * factor }));

    private static double Mismatch(Matrix a, Matrix b, MatchingResult result, bool subgraph)
    {
        Dictionary<int, int> partners = result.Pairs.ToDictionary(pair => pair.A, pair => pair.B);
        double sum = b.ToSparse().Entries().Sum(entry => entry.Value * entry.Value);
        foreach (var (from, to, weight) in a.ToSparse().Entries())
        {
            if (partners.TryGetValue(from, out int first) && partners.TryGetValue(to, out int second))
                sum += weight * weight - 2 * weight * b[first, second];
            else if (!subgraph)
                sum += weight * weight;
        }
        return sum;
    }
}
