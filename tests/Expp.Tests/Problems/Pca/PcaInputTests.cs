using Expp.Numerics;
using Expp.Problems.Pca;
using Expp.Solving;
using static Expp.Tests.Problems.Pca.Twin;

namespace Expp.Tests.Problems.Pca;

/// <summary>Awkward data and the common options, under every kind of sparsity and fairness.</summary>
public sealed class PcaInputTests
{
    private const int Rows = 90;

    private static readonly DenseMatrix Data = Draw(Rows, 16, 7, 3);

    public static TheoryData<string> Kinds { get; } =
        ["plain", "total", "each", "l1", "fair", "loss", "total fair", "each loss", "l1 fair", "total distinct"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ScaleAndShiftChangeNothing(string kind)
    {
        PcaOptions options = OptionsOf(kind);
        DenseMatrix expected = SolveChecked(Data, 3, options).Loadings;
        foreach (double scale in (double[])[1e-9, 1e9, 1e-130, 1e130])
            AssertSame(expected, PrincipalComponents.Solve(Data.Map((value, _) => value * scale), 3,
                options with { L1 = options.L1 * scale * scale }).Loadings, 1e-5);
        AssertSame(expected, PrincipalComponents.Solve(Data.Map((value, _) => value + 1e7), 3, options).Loadings, 1e-5);
    }

    [Fact]
    public void ScaleChangesNothingWhereManyPatternsCompete()
    {
        var (data, options) = (Draw(200, 60, 1, groups: 8), new PcaOptions { Nonzeros = 110, Restarts = 8 });
        DenseMatrix scaled = data.Map((value, _) => 1e9 * value);
        AssertSame(SolveChecked(data, 10, options).Loadings, PrincipalComponents.Solve(scaled, 10, options).Loadings, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ThreadsAndTracingChangeNoBit(string kind)
    {
        DenseMatrix data = Draw(Rows, 150, 8, 3);
        PcaOptions options = OptionsOf(kind) with { Restarts = 5 };
        PcaResult one = PrincipalComponents.Solve(data, 3, options with { Threads = 1 });
        PcaResult three = PrincipalComponents.Solve(data, 3, options with { Threads = 3, RecordTrace = true });
        Assert.Equal(one.Loadings.Data, three.Loadings.Data);
        Assert.Equal((one.Objective, one.Bound), (three.Objective, three.Bound));
        Assert.Equal(kind is "plain" or "total distinct", three.Trace.Count == 0);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryShortcutStaysFeasible(string kind)
    {
        PcaOptions options = OptionsOf(kind);
        PcaResult full = SolveChecked(Data, 3, options);
        foreach (PcaOptions shortcut in (PcaOptions[])[options with { Polish = false }, options with { SkipHomotopy = true },
            options with { Restarts = 1 }])
            Assert.InRange(SolveChecked(Data, 3, shortcut).ShareOfPca, 0.7 * full.ShareOfPca, 1);
        SolveChecked(Data, 3, options with { TimeLimit = TimeSpan.Zero });
        PcaResult cancelled = PrincipalComponents.Solve(Data, 3, options, new CancellationToken(true));
        AssertValid(cancelled, Data, options);
        Assert.Equal(kind == "plain" ? StopReason.ProvenOptimal : StopReason.Cancelled, cancelled.Stop);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void DegenerateDataGetsAnAnswer(string kind)
    {
        DenseMatrix repeated = new(Rows, 6, [.. Enumerable.Range(0, Rows * 6).Select(index => Data[index / 6, index % 2])]);
        DenseMatrix[] awkward =
            [repeated, Data.Map((_, _) => 3), Data.Map((value, column) => column == 5 ? value : 1), Draw(Rows, 3, 1),
            Data.Map((value, column) => value * Math.Pow(10, -column))];
        foreach (DenseMatrix data in awkward)
            SolveChecked(data, 3, OptionsOf(kind));
        foreach (int rows in (int[])[1, 2, 4])
            SolveChecked(Draw(rows, 9, 1), 3, OptionsOf(kind, rows));
    }

    [Fact]
    public void AHundredSeedsAllEndValid()
    {
        string[] kinds = ["total", "each", "l1", "total fair", "each loss"];
        for (int seed = 0; seed < 100; seed++)
            SolveChecked(Draw(30, 6 + seed % 7, seed, 3), 1 + seed % 6,
                OptionsOf(kinds[seed % 5], 30) with { Seed = seed, Restarts = 6 });
    }

    [Fact]
    public void AnUnfinishedPreparationWarnsAndKeepsItsBoundValid()
    {
        DenseMatrix data = Draw(6000, 100, 2);
        PcaResult result = SolveChecked(data, 2, new() { TimeLimit = TimeSpan.Zero });
        Assert.Equal(StopReason.TimeLimit, result.Stop);
        Assert.Contains("unfinished", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.True(result.Bound >= BestVariance(Covariances(data)[0], 2));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AConstantFeatureGetsNoLoading(bool standardize)
    {
        DenseMatrix data = Draw(3, 8, 1).Map((value, column) => column == 2 ? 0.1 : value);
        PcaResult result = PrincipalComponents.Solve(data, 7, new() { Standardize = standardize });
        Assert.All(result.Loadings.ToMathNet().Column(2), loading => Assert.Equal(0, loading));
    }

    [Fact]
    public void StandardizingIsDividingByTheDeviations()
    {
        var (covariance, options) = (Covariances(Data)[0], OptionsOf("total"));
        PcaResult expected = SolveChecked(Data.Map((value, column) => value / Math.Sqrt(covariance[column, column])), 3, options);
        options = options with { Standardize = true };
        foreach (PcaResult result in (PcaResult[])[PrincipalComponents.Solve(Data, 3, options),
            PrincipalComponents.SolveCovariance(covariance.ToArray(), 3, options)])
        {
            AssertSame(expected.Loadings, result.Loadings, 1e-6);
            Assert.Equal(expected.Objective, result.Objective, 1e-9);
        }
    }

    [Theory]
    [InlineData(8)]
    [InlineData(120)]
    public void SparseDataGivesTheAnswerOfDense(int columns)
    {
        DenseMatrix data =
            Draw(Rows, columns, 5, 3).Map((value, column) => column == 1 ? value + 1e6 : value > 4.5 && column != 3 ? value : 0);
        foreach (string kind in (string[])["plain", "total fair"])
        {
            PcaResult dense = PrincipalComponents.Solve(data, 2, OptionsOf(kind));
            PcaResult sparse = SolveChecked(data.ToSparse(), 2, OptionsOf(kind));
            Assert.Equal(dense.Bound, sparse.Bound, 1e-4);
            AssertSame(dense.Scores!, sparse.Scores!, 1e-4);
        }
    }

    [Fact]
    public void ManyThinRowsGiveEachGroupTheTwinsVariance()
    {
        // Each row has a column far from the origin, one that its group favours, and one more.
        var random = new RandomStream(2);
        var data = SparseMatrix.FromEntries(1800, 110, Enumerable.Range(0, 1800).SelectMany(row => ((int, int, double)[])
            [(row, 0, 1e6 + random.NextDouble()), (row, 1 + row % 3 * random.Next(4), 2), (row, random.Next(110), 3)]));
        var options = new PcaOptions { Groups = Names(data.Rows, 3), Fairness = Fairness.Loss, Restarts = 1 };
        PcaResult result = SolveChecked(data, 2, options with { Threads = 3 });
        Assert.Equal(PrincipalComponents.Solve(data.ToDense(), 2, options).Objective, result.Objective, 1e-6);
    }

    [Fact]
    public void TallDataSummedInPiecesGivesTheTwinsAnswerOnAnyTeam()
    {
        DenseMatrix data = Draw(10_007, 70, 3);
        PcaResult one = SolveChecked(data, 3, new() { Threads = 1 }), three = SolveChecked(data, 3, new() { Threads = 3 });
        Assert.Equal(1, one.Objective / BestVariance(Covariances(data)[0], 3), 1e-9);
        Assert.Equal(one.Scores!.Data, three.Scores!.Data);
        data.Data[^1] = double.NaN;
        Assert.StartsWith(
            "Row 10006, column 69", Assert.Throws<ArgumentException>(() => PrincipalComponents.Solve(data, 3)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void WideDataNeedsNoSquareMatrix()
    {
        // Its covariance would take 29 GB. Two rows vary along their difference alone.
        DenseMatrix data = Draw(2, 60_000, 1);
        double[] squares =
            [.. Enumerable.Range(0, data.Columns).Select(column => Math.Pow((data[0, column] - data[1, column]) / 2, 2))];
        PcaResult result = PrincipalComponents.Solve(data, 1, new() { Nonzeros = 5, Restarts = 1 });
        Assert.Equal(squares.OrderDescending().Take(5).Sum(), result.Objective, 1e-6);
    }

    [Fact]
    public void RefusalsNameTheValue()
    {
        static void Refused(string words, Func<PcaResult> solve) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(solve).Message, StringComparison.Ordinal);
        static void RefusedWith(string words, PcaOptions options) =>
            Refused(words, () => PrincipalComponents.Solve(Data, 3, options));
        Refused("16, not 17", () => PrincipalComponents.Solve(Data, 17));
        Refused("not 0", () => PrincipalComponents.Solve(Data, 0));
        Refused("0 by 4", () => PrincipalComponents.Solve(new double[0, 4], 1));
        Refused("NaN", () => PrincipalComponents.Solve(new[,] { { 1, double.NaN } }, 1));
        Refused("501", () => PrincipalComponents.Solve(Draw(501, 2, 1), 1, new() { Groups = Names(501, 501) }));
        RefusedWith("at least 3, not 2", new() { Nonzeros = 2 });
        RefusedWith("not 0", new() { NonzerosPerComponent = 0 });
        RefusedWith("one kind", new() { Nonzeros = 5, L1 = 1 });
        RefusedWith("not NaN", new() { L1 = double.NaN });
        RefusedWith("needs groups", new() { Fairness = Fairness.Loss });
        RefusedWith("90 rows but 4", new() { Groups = Names(4, 2) });
        RefusedWith("row 89", new() { Groups = [.. Names(89, 2), ""] });
        RefusedWith("no exact zeros", new() { Method = Method.Paper, Nonzeros = 5 });
        RefusedWith("not an l1 weight", new() { Distinct = true, L1 = 1 });
        RefusedWith("cannot also be fair", new() { Distinct = true, Nonzeros = 5, Groups = Names(Rows, 2) });
        RefusedWith("step constant", new() { StepConstant = 1 });
        RefusedWith("not 0", new() { Method = Method.Paper, StepConstant = 0 });
        Refused("(0, 1) is 0.5 and its mirror is 0.4",
            () => PrincipalComponents.SolveCovariance(new[,] { { 1, 0.5 }, { 0.4, 1 } }, 1));
        Refused("negative", () => PrincipalComponents.SolveCovariance(new double[,] { { 1, 0 }, { 0, -1 } }, 1));
        Refused("at most ±2", () => PrincipalComponents.SolveCovariance(new double[,] { { 1, 3 }, { 3, 4 } }, 1));
        Refused("square", () => PrincipalComponents.SolveCovariance(Data, 1));
        Refused("rows of each group", () => PrincipalComponents.SolveCovariance(new double[1, 1], 1, new() { Groups = ["a"] }));
    }

    private static PcaOptions OptionsOf(string kind, int rows = Rows)
    {
        string[] words = kind.Split(' ');
        return new()
        {
            Nonzeros = words.Contains("total") ? 14 : null,
            NonzerosPerComponent = words.Contains("each") ? 4 : null,
            L1 = words.Contains("l1") ? 1.5 : null,
            Groups = words.Contains("fair") || words.Contains("loss") ? Names(rows, 3) : null,
            Fairness = words.Contains("loss") ? Fairness.Loss : Fairness.Variance,
            Distinct = words.Contains("distinct"),
            Restarts = 8,
        };
    }
}
