using System.Numerics;
using CsCheck;
using Expp.Numerics;
using Expp.Problems.Binary;
using Expp.Solving;

namespace Expp.Tests.Problems.Binary;

/// <summary>Answers and proofs against enumeration in exact arithmetic, on weights that single precision cannot hold.</summary>
public class SpinProofTests
{
    /// <summary>
    /// Whole numbers over fifteen orders of magnitude, with zeros, ties, and large ones that differ in the last digit.
    /// </summary>
    private static readonly Gen<double> Weights = Gen.Select(Gen.Int[-3, 3], Gen.Int[0, 14], Gen.Int[-1, 1], Gen.Int[0, 2],
        (digit, power, nudge, kind) => kind == 0 ? digit : digit * Math.Pow(10, power) + (kind - 1) * nudge);

    private static readonly Gen<(int Size, (int Row, int Column, double Value)[] Entries)> Problems =
        from size in Gen.Int[1, 9]
        from entries in Gen.Select(Gen.Int[0, size - 1], Gen.Int[0, size - 1], Weights).Array[0, size * size]
        select (size, entries);

    private static readonly SolveOptions OneThread = new() { Threads = 1 };

    [Fact]
    public void QubosOfWholeNumbersReachTheOptimum() => Sample(150, (size, entries) =>
    {
        var q = SparseMatrix.FromEntries(size, size, entries);
        QuboResult result = Qubo.Solve(q, OneThread);
        Assert.Equal(Enumeration.Words(size, 2).Min(bits => Value(q, bits)), Value(q, result.Assignment));
        Assert.Equal(Value(q, result.Assignment), Exact(result.Objective));
        Assert.Equal(result.Assignment, Qubo.Solve(q.ToDense(), OneThread).Assignment);
    });

    [Fact]
    public void CutsOfWholeNumbersReachTheOptimum() => Sample(150, (size, entries) =>
    {
        var graph = SparseMatrix.FromEdges(size, entries);
        MaxCutResult result = MaxCut.Solve(graph, OneThread);
        BigInteger best = Enumeration.Words(size, 2).Max(bits => Cut(graph, node => bits[node] == 1));
        Assert.Equal(best, Cut(graph, result.Side.Contains));
        Assert.Equal(best, Exact(result.Objective));
    });

    [Theory]
    [InlineData(0.1)]
    [InlineData(1e-9)]
    [InlineData(777)]
    public void NoProofIsFalseWhereSumsAreRounded(double factor)
    {
        int proofs = 0;
        Sample(100, (size, entries) =>
        {
            var q = SparseMatrix.FromEntries(size, size, entries.Select(entry => entry with { Value = factor * entry.Value }));
            QuboResult result = Qubo.Solve(q, OneThread);
            if (result.Stop != StopReason.ProvenOptimal)
                return;
            proofs++;
            BigInteger missed = Value(q, result.Assignment) - Enumeration.Words(size, 2).Min(bits => Value(q, bits));
            Assert.True(missed <= Exact(5e-16 * Math.Abs(result.Objective)));
        });
        Assert.InRange(proofs, 10, 100);
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.1)]
    public void AStripOfTrianglesIsProven(double weight)
    {
        IEnumerable<(int, int, double)> Edges(int step) => Enumerable.Range(0, 1000 - step).Select(at => (at, at + step, weight));
        MaxCutResult result = MaxCut.Solve(SparseMatrix.FromEdges(1000, Edges(1).Concat(Edges(2))));
        Assert.Equal(1498 * weight, result.Objective, tolerance: 1e-10);
        Assert.Equal(StopReason.ProvenOptimal, result.Stop);
    }

    [Fact]
    public void RandomSeriesParallelGraphsAreProven()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20; trial++)
        {
            List<(int From, int To, double Weight)> edges = [(0, 1, 1)];
            for (int node = 2; node < 300; node++)
            {
                var (from, to, _) = edges[random.Next(edges.Count)];
                edges.AddRange((from, node, random.Next(-9, 10)), (node, to, random.Next(-9, 10)));
            }
            Assert.Equal(StopReason.ProvenOptimal, MaxCut.Solve(SparseMatrix.FromEdges(300, edges)).Stop);
        }
    }

    [Fact]
    public void OneHeavyEdgeDoesNotHideTheOthers()
    {
        var random = new Random(2);
        (int, int, double)[] light = [.. Enumerable.Range(0, 1500).Select(_ => (random.Next(300), random.Next(300), 1.0))];
        double LightPart(double heavy) =>
            MaxCut.Solve(SparseMatrix.FromEdges(300, light.Append((0, 1, heavy)))).Objective - heavy;
        Assert.InRange(LightPart(1e12), LightPart(30) - 2, 1500);
    }

    [Fact]
    public void OnlyFaintOrHeavyTailedWeightsAreWide()
    {
        var random = new RandomStream(1);
        bool IsWide(Func<int, double> weight) =>
            WeightRange.Of(SparseMatrix.FromEdges(5001, Enumerable.Range(0, 5000).Select(at => (at, at + 1, weight(at))))).IsWide;
        // A hub's linear term in a QUBO is such an outlier.
        Assert.False(IsWide(edge => edge == 7 ? 100 : random.NextGaussian()));
        Assert.False(IsWide(_ => random.NextExponential()));
        Assert.True(IsWide(edge => edge == 7 ? 1e9 : random.NextGaussian()));
        Assert.True(IsWide(_ => 1e9 + random.Next(10)));
        Assert.True(IsWide(_ => Math.Round(Math.Exp(2 * random.NextGaussian()))));
    }

    private static void Sample(int count, Action<int, (int Row, int Column, double Value)[]> check) =>
        Problems.ForEach(count, problem => check(problem.Size, problem.Entries));

    private static BigInteger Exact(double value) => new(Math.ScaleB(value, 120));

    private static BigInteger Total(SparseMatrix matrix, Func<int, int, bool> counts) => matrix.Entries()
        .Where(entry => counts(entry.Row, entry.Column))
        .Aggregate(BigInteger.Zero, (sum, entry) => sum + Exact(entry.Value));

    private static BigInteger Value(SparseMatrix q, IReadOnlyList<int> bits) =>
        Total(q, (row, column) => bits[row] * bits[column] == 1);

    private static BigInteger Cut(SparseMatrix graph, Func<int, bool> inside) =>
        Total(graph, (from, to) => inside(from) && !inside(to));
}
