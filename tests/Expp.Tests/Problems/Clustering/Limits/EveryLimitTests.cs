using CsCheck;
using Expp.Numerics;
using Expp.Problems.Clustering;
using Expp.Solving;

namespace Expp.Tests.Problems.Clustering;

/// <summary>Holds every combination of limits against enumeration, for each goal and each way to count the clusters.</summary>
public class EveryLimitTests
{
    private const int Rows = SmallJob.Rows;
    private const int Clusters = SmallJob.Clusters;

    [Fact]
    public void AGivenNumberOfClusters() => ForEveryCombination(seed: 1, hasCommonSizes: false, job => Compare(
        job, job.Allowed(allowEmpty: false), labels => job.PairCost(labels),
        () => SizedClustering.Solve(job.Data, ClusterSizes.Ranges(job.Ranges), job.Options)));

    [Fact]
    public void AnyNumberOfClusters() => ForEveryCombination(seed: 2, hasCommonSizes: true, job => Compare(
        job, SmallJob.Partitions.Where(labels => job.Meets(labels, labels.Max() + 1)), labels => job.PairCost(labels),
        () => SizedClustering.Solve(
            job.Data, ClusterSizes.AnyNumber(job.Ranges[0].Minimum, job.Ranges[0].Maximum), job.Options)));

    [Fact]
    public void TheFewestClusters() => ForEveryCombination(seed: 3, hasCommonSizes: true, job =>
    {
        int[][] allowed = [.. SmallJob.Partitions.Where(labels => job.Meets(labels, labels.Max() + 1))];
        int highest = allowed.Select(labels => labels.Max()).DefaultIfEmpty().Min();
        return Compare(
            job, allowed.Where(labels => labels.Max() == highest), labels => job.PairCost(labels),
            () => SizedClustering.Solve(
                job.Data, ClusterSizes.Fewest(job.Ranges[0].Minimum, job.Ranges[0].Maximum), job.Options));
    });

    [Fact]
    public void GivenCenters() => ForEveryCombination(seed: 4, hasCommonSizes: false, job =>
    {
        // This job's optimum fills 23 of 24 units, and trades one row for four. About one start in thirty finds it.
        if (job.Limits == (JobLimits.MaxLoad | JobLimits.Weights))
            job.Options = job.Options with { Restarts = 300 };
        DenseMatrix centers = Blobs.Make([Clusters], 2, 0, seed: 99).Data;
        return Compare(
            job, job.Allowed(allowEmpty: true),
            labels => labels.Select((label, row) => job.Weight(row) * job.SquaredDistance(row, centers, label)).Sum(),
            () => SizedClustering.Assign(job.Data, centers, ClusterSizes.Ranges(job.Ranges), job.Options));
    });

    [Fact]
    public void ATableThatNoPointsCouldGive() => ForEveryCombination(seed: 5, hasCommonSizes: true, job =>
    {
        var random = new RandomStream(5);
        var table = new double[Rows, Rows];
        foreach (int[] pair in Enumeration.Subsets(2, Rows))
        {
            table[pair[0], pair[1]] = 1 + random.Next(30);
            table[pair[1], pair[0]] = table[pair[0], pair[1]];
        }
        ClusteringOptions options = job.Options with { Geometry = ClusterGeometry.Distances };
        return Compare(
            job, job.Allowed(allowEmpty: false), labels => job.PairCost(labels, (row, other) => Math.Pow(table[row, other], 2)),
            () => SizedClustering.Solve(table, ClusterSizes.Ranges(job.Ranges), options));
    });

    [Fact]
    public void GroupsThatAreAlike() => ForEveryCombination(seed: 6, hasCommonSizes: true, job =>
    {
        string[] kinds = ["a", "b", "a", "c", "b", "a", "b"];
        double[][] scores = [.. Enumerable.Range(0, 2).Select(column =>
        {
            double[] values = [.. Enumerable.Range(0, Rows).Select(row => job.Data[row, column])];
            double deviation = Math.Sqrt(values.Average(value => Math.Pow(value - values.Average(), 2)));
            return Array.ConvertAll(values, value => (value - values.Average()) / deviation);
        })];
        double ProfileDistance(int row, int other) => (kinds[row] == kinds[other] ? 0 : 2) + scores.Sum(score =>
            Math.Pow(score[row] - score[other], 2) + Math.Pow(score[row] * score[row] - score[other] * score[other], 2));
        double total = job.PairCost(new int[Rows], ProfileDistance);
        ClusteringOptions options = job.Options with { Alike = true, Categories = [kinds] };
        return Compare(
            job, job.Allowed(allowEmpty: false), labels => total - job.PairCost(labels, ProfileDistance),
            () => SizedClustering.Solve(job.Data, ClusterSizes.Ranges(job.Ranges), options));
    });

    [Fact]
    public void WeightsAndValuesOverFifteenOrdersOfMagnitudeWithTiesAndZeros()
    {
        Gen<double> wide = Gen.Select(Gen.Int[0, 3], Gen.Int[-1, 3], (digit, power) => digit * Math.Pow(1e5, Math.Max(power, 0)));
        int optimal = 0;
        Gen.Select(wide.Array[Rows], wide.Array[2 * Rows], Gen.Int[0, 63], Gen.Bool).ForEach(80, drawn =>
        {
            var (weights, values, limits, isSparse) = drawn;
            var job = new SmallJob((JobLimits)limits, seed: 7, hasCommonSizes: true);
            if (job.Options.Weights is null)
                job.Data = new DenseMatrix(Rows, 2, values);
            else
                job.Options = job.Options with { Weights = [1, .. weights[1..]] };
            Matrix data = isSparse ? job.Data.ToSparse() : job.Data;
            bool isOptimal = Compare(job, job.Allowed(allowEmpty: false), labels => job.PairCost(labels),
                () => SizedClustering.Solve(data, ClusterSizes.Ranges(job.Ranges), job.Options));
            optimal += isOptimal ? 1 : 0;
        });
        Assert.InRange(optimal, 76, 80);
    }

    private static void ForEveryCombination(int seed, bool hasCommonSizes, Func<SmallJob, bool> reachesOptimum) => Assert.Empty(
        Enumerable.Range(0, 64).Select(code => (JobLimits)code)
            .Where(limits => !reachesOptimum(new SmallJob(limits, seed, hasCommonSizes))).ToArray());

    /// <summary>Checks that the answer is allowed and honest, or refused for certain. Returns whether it is the best.</summary>
    private static bool Compare(
        SmallJob job, IEnumerable<int[]> allowed, Func<IReadOnlyList<int>, double> cost, Func<ClusteringResult> solve)
    {
        double[] costs = [.. allowed.Select(labels => cost(labels))];
        if (costs.Length == 0)
        {
            Assert.DoesNotContain("not proven", Assert.Throws<ArgumentException>(solve).Message);
            return true;
        }
        ClusteringResult result = solve();
        double tolerance = 1e-9 * costs.Min() + 1e-11;
        Assert.True(job.Meets(result.Labels, result.Sizes.Count));
        Assert.Equal(cost(result.Labels), result.Objective, 1e-9 * result.Objective + 1e-11);
        Assert.True(result.Objective >= costs.Min() - tolerance);
        bool isOptimal = result.Objective <= costs.Min() + tolerance;
        Assert.True(isOptimal || result.Stop != StopReason.ProvenOptimal);
        return isOptimal;
    }
}
