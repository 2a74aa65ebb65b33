using Expp.Numerics;
using Expp.Problems.Clustering;
using Expp.Solving;

namespace Expp.Tests.Problems.Clustering;

public class SizedClusteringTests
{
    [Fact]
    public void MatchesEnumeration()
    {
        var random = new RandomStream(1);
        for (int trial = 0; trial < 40; trial++)
        {
            int clusters = 2 + trial % 2, slack = trial % 3;
            int[] sizes = [.. Enumerable.Range(0, clusters).Select(_ => 1 + random.Next(clusters == 2 ? 5 : 3))];
            (int, int)[] ranges =
                [.. sizes.Select(size => (Math.Max(size - random.Next(slack + 1), 1), size + random.Next(slack + 1)))];
            DenseMatrix data = Blobs.Make([sizes.Sum()], 1 + trial % 5, 0, trial).Data;
            ClusteringResult result = Solve(data, ClusterSizes.Ranges(ranges));
            Assert.True(Blobs.Fits(result.Labels, ranges));
            Assert.Equal(Blobs.Labellings(data.Rows, ranges)
                .Min(labels => Blobs.SumOfSquares(data, labels)), result.Objective, 1e-9);
        }
    }

    [Theory]
    [InlineData(Method.Auto, 3, new[] { 200, 5, 60, 20, 2, 100 })]
    [InlineData(Method.Auto, 100, new[] { 40, 25, 10 })]
    [InlineData(Method.Auto, 3, new[] { 9000, 3000, 6000 })]
    [InlineData(Method.Paper, 5, new[] { 20, 20, 20 })]
    public void FindsPlantedClusters(Method method, int columns, int[] sizes)
    {
        var (data, truth) = Blobs.Make(sizes, columns, 20);
        ClusteringResult result = Solve(data, ClusterSizes.Exactly(sizes), new() { Method = method, Restarts = 8 });
        Blobs.AssertHonest(result, data, sizes);
        Assert.Equal(truth, result.Labels);
        Assert.Equal(1, result.Accuracy(truth));
        Assert.Equal(Enumerable.Range(0, sizes[0]).Average(row => data[row, 1]), result.Centers[0, 1], 1e-9);
    }

    [Theory]
    [InlineData(9)]
    [InlineData(10)]
    public void ThePapersStagesLastUntilClustersFormAmongManyRows(int seed)
    {
        int[] sizes = [.. Enumerable.Repeat(2000, 10)];
        var (data, truth) = Blobs.Make(sizes, 10, 4, seed);
        Assert.InRange(Solve(data, ClusterSizes.Exactly(sizes), new() { Method = Method.Paper }).Accuracy(truth), 0.99, 1);
    }

    [Fact]
    public void StepsAlongBordersEndWhereAStepOnEveryRowGainsNothing()
    {
        DenseMatrix data = Blobs.Make([9000, 5000, 4000], 2, 2).Data;
        ClusteringResult result = Solve(data, ClusterSizes.Equal(4), new() { Restarts = 1 });
        Assert.InRange(Assign(data, result.Centers, ClusterSizes.Equal(4)).Objective / result.Objective, 1 - 1e-5, 1 + 1e-12);
    }

    [Fact]
    public void TheHomotopyImprovesOnItsStartAndLeavesATrace()
    {
        DenseMatrix data = Blobs.Make([200, 90, 40, 70], 2, 3).Data;
        var options = new ClusteringOptions { Polish = false, Restarts = 2 };
        ClusteringResult plain = Solve(data, ClusterSizes.Equal(10), options);
        ClusteringResult traced = Solve(data, ClusterSizes.Equal(10), options with { RecordTrace = true });
        Assert.True(plain.Objective < Solve(data, ClusterSizes.Equal(10), options with { SkipHomotopy = true }).Objective);
        Assert.Equal(plain.Labels, traced.Labels);
        Assert.Equal(traced.Objective, traced.Trace[^1].Objective, 1e-6 * traced.Objective);
        Assert.True(traced.Trace[^1].Distance < traced.Trace[0].Distance);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e9, 0)]
    [InlineData(1e130, 0)]
    [InlineData(1, 1e9)]
    public void UnitsAndOriginDoNotMatterEvenAmongTies(double scale, double shift)
    {
        var lattice =
            new DenseMatrix(36, 2, [.. Enumerable.Range(0, 36).SelectMany(index => new double[] { index / 6, index % 6 })]);
        var options = new ClusteringOptions { Restarts = 10 };
        ClusteringResult plain = Solve(lattice, ClusterSizes.Exactly(5, 14, 17), options);
        ClusteringResult moved =
            Solve(lattice.Map((value, _) => value * scale + shift), ClusterSizes.Exactly(5, 14, 17), options);
        Assert.Equal(plain.Labels, moved.Labels);
        Assert.Equal(plain.Objective, moved.Objective / scale / scale, 1e-6);
    }

    [Fact]
    public void AFarOutlierDoesNotBlurTheOtherRows()
    {
        var (data, truth) = Blobs.Make([1, 30, 30, 30], 2, 20);
        data.Data[0] = 1e12;
        Assert.Equal(truth, Solve(data, ClusterSizes.Between(4)).Labels);
    }

    [Theory]
    [InlineData(Method.Auto, 17_000, 3, 2)]
    [InlineData(Method.Auto, 150, 100, 14)]
    [InlineData(Method.Paper, 90, 4, 3)]
    public void ThreadsDoNotChangeTheAnswer(Method method, int rows, int columns, int restarts)
    {
        DenseMatrix data = Blobs.Make([rows], columns, 0).Data;
        var options = new ClusteringOptions { Method = method, Restarts = restarts, Threads = 1 };
        ClusterSizes sizes = ClusterSizes.Ranges((1, rows / 5), (rows / 2, rows), (1, rows));
        ClusteringResult one = Solve(data, sizes, options), many = Solve(data, sizes, options with { Threads = 4 });
        Assert.Equal(one.Labels, many.Labels);
        Assert.Equal(one.Objective, many.Objective);
    }

    [Theory]
    [InlineData(Method.Auto, 10, 4, false)]
    [InlineData(Method.Auto, 200, 4, true)]
    [InlineData(Method.Auto, 90, 45, false)]
    [InlineData(Method.Paper, 200, 4, false)]
    public void SparseDataIsClusteredAsWellAsItsDenseCopy(Method method, int columns, int clusters, bool standardize)
    {
        var random = new RandomStream(2);
        SparseMatrix data = SparseMatrix.FromEntries(180, columns, Enumerable.Range(0, 360).Select(entry =>
            (entry / 2, entry / 2 % clusters * 2 + entry % 2, 5 + random.NextDouble())));
        var options = new ClusteringOptions { Method = method, Standardize = standardize, Restarts = 4 };
        ClusteringResult sparse = Solve(data, ClusterSizes.Equal(clusters), options);
        Assert.Equal(Enumerable.Range(0, 180).Select(row => row % clusters), sparse.Labels);
        Assert.Equal(Solve(data.ToDense(), ClusterSizes.Equal(clusters), options).Objective, sparse.Objective, 1e-8);
    }

    [Fact]
    public void StandardizingKeepsCentresInTheUsersUnitsAndCarriesOverToNewRows()
    {
        var (plain, truth) = Blobs.Make([20, 20, 20], 4, 10);
        DenseMatrix data = plain.Map((value, column) => column == 3 ? 7 : value * Math.Pow(1000, column));
        ClusteringResult result = Solve(data, ClusterSizes.Equal(3), new() { Standardize = true });
        Assert.Equal(Math.Sqrt(Blobs.SumOfSquares(data.Map((value, column) => column == 1 ? value : 0), new int[60]) / 60),
            result.Deviations![1], 1e-6);
        Blobs.AssertHonest(result, data.Map((value, column) => value / result.Deviations[column]), [20, 20, 20]);
        Assert.Equal(truth, result.Labels);
        Assert.Equal(Enumerable.Range(0, 20).Average(row => data[row, 2]), result.Centers[0, 2], 1e-6);
        ClusteringResult again = Assign(data, result.Centers, null, new() { Deviations = result.Deviations });
        Assert.Equal(result.Labels, again.Labels);
        Assert.Equal(result.Objective, again.Objective, 1e-9);
    }

    [Fact]
    public void AssigningMatchesEnumeration()
    {
        for (int trial = 0; trial < 20; trial++)
        {
            DenseMatrix data = Blobs.Make([6], 5, 0, trial).Data, centers = Blobs.Make([3], 5, 0, 100 + trial).Data;
            (int, int)[] ranges = trial % 2 == 0 ? [(0, 6), (0, 6), (0, 6)] : [(0, 1), (3, 4), (0, 99)];
            double Cost(IReadOnlyList<int> labels) =>
                data.Data.Select((value, index) => Math.Pow(value - centers[labels[index / 5], index % 5], 2)).Sum();
            ClusteringResult result =
                Assign(trial % 3 == 0 ? data.ToSparse() : data, centers, trial % 2 == 0 ? null : ClusterSizes.Ranges(ranges));
            Assert.True(Blobs.Fits(result.Labels, ranges));
            Assert.Equal(Blobs.Labellings(6, ranges).Min(Cost), Cost(result.Labels), 1e-9);
            Assert.Equal(Cost(result.Labels), result.Objective, 1e-9);
        }
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Paper)]
    public void SizesHoldWithNoTimeAndAfterCancelling(Method method)
    {
        int[] sizes = [3, 90, 27];
        DenseMatrix data = Blobs.Make([60, 60], 100, 1).Data;
        var options = new ClusteringOptions { Method = method };
        ClusteringResult late = Solve(data, ClusterSizes.Exactly(sizes), options with { TimeLimit = TimeSpan.Zero });
        using var source = new CancellationTokenSource();
        ClusteringResult cancelled = SizedClustering.Solve(data, ClusterSizes.Exactly(sizes),
            options with { Progress = _ => source.Cancel() }, source.Token);
        ClusteringResult assigned =
            SizedClustering.Assign(data, late.Centers, ClusterSizes.Exactly(90, 27, 3), options, source.Token);
        Assert.Equal([StopReason.TimeLimit, StopReason.Cancelled, StopReason.Cancelled],
            [late.Stop, cancelled.Stop, assigned.Stop]);
        Blobs.AssertHonest(late, data, sizes);
        Blobs.AssertHonest(cancelled, data, sizes);
        Assert.Equal([90, 27, 3], assigned.Sizes);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Paper)]
    public void DegenerateCasesGetRightAnswers(Method method)
    {
        var options = new ClusteringOptions { Method = method };
        DenseMatrix data = Blobs.Make([6], 2, 0).Data;
        Blobs.AssertHonest(Solve(data, ClusterSizes.Equal(1), options), data, [6]);
        Assert.Equal([0, 1, 2, 3, 4, 5], Solve(data, ClusterSizes.Equal(6), options).Labels);
        Assert.Equal([0], Solve(new double[,] { { 4 } }, ClusterSizes.Equal(1), options).Labels);
        ClusteringResult same = Solve(data.Map((_, _) => 0.1), ClusterSizes.Exactly(1, 2, 3), options);
        Assert.Equal([1, 2, 3], same.Sizes);
        Assert.Equal((0, StopReason.ProvenOptimal), (same.Objective, same.Stop));
        Assert.Contains("fewer distinct rows (1)", Assert.Single(same.Warnings));
    }

    [Fact]
    public void AHundredSeedsAllMeetTheSizes()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            // Rounding makes many rows identical.
            DenseMatrix data = Blobs.Make([12, 19], 1 + seed % 3, 2, seed).Data.Map((value, _) => Math.Round(value));
            Blobs.AssertHonest(Solve(data, ClusterSizes.Exactly(1, 4, 4, 22), new() { Seed = seed, Restarts = 11 }), data,
                [1, 4, 4, 22]);
            Assert.Equal([6, 6, 6, 6, 7], Solve(data, ClusterSizes.Equal(5), new() { Seed = seed, Restarts = 2 }).Sizes.Order());
        }
    }

    [Fact]
    public void RefusesWithTheArithmetic()
    {
        DenseMatrix data = Blobs.Make([10], 2, 0).Data;
        static void Refuses(string message, Func<object> call) =>
            Assert.Contains(message, Assert.Throws<ArgumentException>(call).Message);
        Refuses("4 + 5 = 9, but there are 10 rows", () => Solve(data, ClusterSizes.Exactly(4, 5)));
        Refuses("only 3 × 3 = 9, but there are 10", () => Solve(data, ClusterSizes.Between(3, maximum: 3)));
        Refuses("= 4294967294, but", () => Solve(data, ClusterSizes.Between(2, minimum: int.MaxValue)));
        Refuses("2147483647 clusters need", () => Solve(data, ClusterSizes.Equal(int.MaxValue)));
        Refuses("at least 1, not 0", () => Solve(data, ClusterSizes.Exactly(10, 0)));
        Refuses("5, is above the largest, 4", () => ClusterSizes.Between(2, 5, 4));
        Refuses("Row 0, column 1", () => Solve(new double[,] { { 1, double.NaN } }, ClusterSizes.Equal(1)));
        Refuses("3 features, but the data has 2", () => Assign(data, new double[1, 3]));
        Refuses("2 centres, but sizes for 3", () => Assign(data, new double[2, 2], ClusterSizes.Equal(3)));
        Refuses("positive and finite, not 0", () => Assign(data, data, null, new() { Deviations = [1, 0] }));
    }

    private static ClusteringResult Solve(Matrix data, ClusterSizes sizes, ClusteringOptions? options = null) =>
        SizedClustering.Solve(data, sizes, options ?? new() { Threads = 1 }, TestContext.Current.CancellationToken);

    private static ClusteringResult Assign(Matrix data, Matrix centers, ClusterSizes? sizes = null, ClusteringOptions? options =
        null) =>
        SizedClustering.Assign(data, centers, sizes, options, TestContext.Current.CancellationToken);
}
