using System.Text.Json;
using Expp.Numerics;
using Expp.Problems.Clustering;
using Expp.Solving;

namespace Expp.Tests.Problems.Clustering;

public class ClusterRulesTests
{
    private static readonly DenseMatrix Six = Blobs.Make([6], 2, 0).Data;

    [Fact]
    public void ImpossibleLoadsAreRefusedWithTheArithmetic()
    {
        var options = new ClusteringOptions { Loads = [5, 5, 5, 1.5, 1, 1], RowNames = ["a", "b", "c", "d", "e", "f"] };
        Refuses("add up to 18.5, but the clusters can carry only 2 × 9 = 18", 2, options with { MaxLoad = 9 });
        Refuses("only 18.5, but the clusters need at least 2 × 9.5 = 19", 2, options with { MinLoad = 9.5 });
        Refuses("above 4, but 'a' alone has 5", 6, options with { MaxLoad = 4 });
        Refuses("3 loads are each over half of 9.5", 2, options with { MaxLoad = 9.5 });
        Refuses("impossible to form 2 clusters with loads of at least 9", 2, options with { MinLoad = 9 });
        Refuses("together ('a', 'b') alone has 10", 3, options with { MaxLoad = 9, Links = [Together(0, 1)] });
    }

    [Fact]
    public void LinksThatClashAreSpeltOut()
    {
        Refuses("row 0 and row 3 must be apart, but other links put row 0 with row 5, and row 5 with row 3", 2,
            new() { Links = [Together(0, 1), Together(5, 0), Together(3, 5), Apart(0, 3)] });
        Refuses("row 2 must be apart from itself", 2, new() { Links = [Apart(2, 2)] });
        Refuses("at least 3 clusters, not 2", 2, new() { Links = [Apart(0, 1), Apart(1, 2), Apart(2, 0)] });
        Refuses("Each of these 5 must be apart from the next", 2,
            new() { Links = [.. Enumerable.Range(0, 5).Select(row => Apart(row, (row + 1) % 5))] });
        Refuses("into only 4 groups", 5, new() { Links = [Together(0, 1), Together(2, 3)] });
    }

    [Fact]
    public void BadOptionsAreRefused()
    {
        Refuses("5 weights, but 6 rows", 2, new() { Weights = [1, 1, 1, 1, 1] });
        Refuses("weight of row 1 (counted from 0) is NaN", 2, new() { Weights = [1, double.NaN, 1, 1, 1, 1] });
        Refuses("largest weight is 0", 2, new() { Weights = new double[6] });
        Refuses("load of row 0 (counted from 0) is -1", 2, new() { Loads = [-1, 1, 1, 1, 1, 1] });
        Refuses("not NaN", 2, new() { Loads = new double[6], MaxLoad = double.NaN });
        Refuses("needs each row's load", 2, new() { MaxLoad = 3 });
        Refuses("numbered from 0 to 5", 2, new() { Links = [Apart(0, 6)] });
        Refuses("aim to be alike", 2, new() { Categories = [["a", "b", "a", "b", "a", "b"]] });
        Refuses("each of the 6 rows", 2, new() { Alike = true, Categories = [null!] });
        Refuses("Use the default method", 2, new() { Method = Method.Paper, Links = [Apart(0, 1)] });
        Refuses("must be square", 2, new() { Geometry = ClusterGeometry.Distances });
    }

    [Fact]
    public void ALimitThatIsNeitherMetNorRuledOutSaysSo()
    {
        // Even loads cannot make the two odd halves of 202, but no simple sum shows it.
        double[] loads = [.. Enumerable.Repeat(2.0, 101)];
        var options = new ClusteringOptions { Loads = loads, MaxLoad = 101, Restarts = 1, Threads = 1 };
        string message = Assert.Throws<ArgumentException>(
            () => SizedClustering.Solve(Blobs.Make([101], 2, 0).Data, ClusterSizes.Between(2), options)).Message;
        Assert.Contains("loads of at most 101, though it is not proven impossible", message);
        Assert.Contains("breaks a limit on a load once", message);
    }

    [Fact]
    public void DecimalLoadsAddUpAsOnPaperAndLargeOnesHideNothing()
    {
        var options = new ClusteringOptions { Loads = [0.1, 0.2, 0.1, 0.2, 0.1, 0.2], MaxLoad = 0.3 };
        Assert.Equal([0.3, 0.3, 0.3], SizedClustering.Solve(Six, ClusterSizes.Fewest(), options).Loads);
        options = new ClusteringOptions { Loads = [.. Enumerable.Repeat(0.1 * 3, 6)], MaxLoad = 0.3 * 3 };
        Assert.Equal([0.9, 0.9], SizedClustering.Solve(Six, ClusterSizes.Fewest(), options).Loads);
        options = new ClusteringOptions { Loads = [1e15, 1, 1, 1, 1, 1], MaxLoad = 1e15 };
        Assert.Equal([1e15, 5], SizedClustering.Solve(Six, ClusterSizes.Fewest(), options).Loads);
    }

    [Fact]
    public void LoadsWithoutLimitsAreMadeEvenOrAWarningSaysHowFarTheyAre()
    {
        var (data, loads) = Stops(60);
        var options = new ClusteringOptions { Loads = loads, Restarts = 1 };
        ClusteringResult even = SizedClustering.Solve(data, ClusterSizes.Between(4), options);
        Assert.All(even.Loads!, load => Assert.InRange(load / (loads.Sum() / 4), 0.99, 1.01));
        Assert.Empty(even.Warnings);

        loads[0] = 1e6;
        ClusteringResult uneven = SizedClustering.Solve(data, ClusterSizes.Between(4), options);
        Assert.Contains("within 1% of their mean", Assert.Single(uneven.Warnings));
        Assert.All(uneven.Loads!.Skip(1), load => Assert.InRange(load / (loads[1..].Sum() / 3), 0.98, 1.01));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void LimitsHoldWithNoTimeAndWithoutPolish(bool polish)
    {
        var (data, loads) = Stops(400);
        double capacity = Math.Ceiling(1.03 * loads.Sum() / 20);
        var options = new ClusteringOptions
        {
            Loads = loads,
            MaxLoad = capacity,
            Links = [Together(0, 399), Apart(1, 2)],
            Polish = polish,
            TimeLimit = polish ? TimeSpan.Zero : null,
        };
        ClusteringResult result = SizedClustering.Solve(data, ClusterSizes.Between(20, 10, 30), options);
        Assert.All(result.Labels.Zip(loads).GroupBy(row => row.First), rows =>
        {
            Assert.InRange(rows.Sum(row => row.Second), 0, capacity);
            Assert.InRange(rows.Count(), 10, 30);
        });
        Assert.Equal(result.Labels[0], result.Labels[399]);
        Assert.NotEqual(result.Labels[1], result.Labels[2]);
    }

    [Fact]
    public void ClustersThatAreAllButFullStayCompact()
    {
        var (data, loads) = Stops(300);
        var options = new ClusteringOptions { Loads = loads, MaxLoad = Math.Ceiling(loads.Sum() / 15), Restarts = 1 };
        ClusteringResult full = SizedClustering.Solve(data, ClusterSizes.Fewest(), options);
        ClusteringResult roomy =
            SizedClustering.Solve(data, ClusterSizes.Between(15), options with { MaxLoad = 1.05 * options.MaxLoad });
        Assert.Equal(15, full.Sizes.Count);
        Assert.InRange(full.Objective / roomy.Objective, 1, 1.35);
    }

    [Fact]
    public void FullClustersStayCompactWithNoTime()
    {
        var (data, loads) = Stops(5000);
        var options = new ClusteringOptions { Loads = loads, MaxLoad = 1.002 * loads.Sum() / 100, TimeLimit = TimeSpan.Zero };
        ClusteringResult full = SizedClustering.Solve(data, ClusterSizes.Between(100), options);
        ClusteringResult roomy = SizedClustering.Solve(data, ClusterSizes.Between(100), options with { MaxLoad = loads.Sum() });
        Assert.InRange(full.Objective / roomy.Objective, 1, 2);
    }

    [Fact]
    public void TheFewestCountWarnsOnlyIfFewerAreNotRuledOut()
    {
        // Three threes are over 8, which trying every packing shows for 9 rows but not for 24.
        var options = new ClusteringOptions { Loads = [.. Enumerable.Repeat(3.0, 9)], MaxLoad = 8, Restarts = 1 };
        ClusteringResult few = SizedClustering.Solve(Stops(9).Data, ClusterSizes.Fewest(), options);
        Assert.Equal(5, few.Sizes.Count);
        Assert.Empty(few.Warnings);

        options = options with { Loads = [.. Enumerable.Repeat(3.0, 24)] };
        ClusteringResult many = SizedClustering.Solve(Stops(24).Data, ClusterSizes.Fewest(), options);
        Assert.Contains("fewer than 12 clusters was found, though 9 are not", Assert.Single(many.Warnings));
    }

    [Fact]
    public void AlikeGroupsAreAsEqualAndAsManyAsTheirLinksAllow()
    {
        DenseMatrix data = Stops(24).Data;
        IEnumerable<int> SizesOf(ClusterSizes sizes, IEnumerable<RowLink> links) =>
            SizedClustering.Solve(data, sizes, new() { Alike = true, Links = [.. links], Restarts = 1 }).Sizes;

        RowLink[] pairs = [.. Enumerable.Range(0, 12).Select(pair => Together(2 * pair, 2 * pair + 1))];
        Assert.Equal([8, 8, 8], SizesOf(ClusterSizes.Fewest(maximum: 11), pairs));
        Assert.Equal([4, 4, 4, 4, 4, 4], SizesOf(ClusterSizes.AnyNumber(minimum: 3), pairs));
        IEnumerable<RowLink> oddRing = Enumerable.Range(0, 5).Select(row => Apart(row, (row + 1) % 5));
        Assert.Equal([8, 8, 8], SizesOf(ClusterSizes.Fewest(maximum: 12), oddRing));
    }

    [Fact]
    public void GivenCentersUnderUnitLoadsEndNearTheExactAssignment()
    {
        DenseMatrix data = Stops(600).Data;
        DenseMatrix centers = Blobs.Make([8], 2, 0, seed: 9).Data.Map((value, _) => 3 * value);
        var options = new ClusteringOptions { Loads = [.. Enumerable.Repeat(1.0, 600)], MaxLoad = 80, Restarts = 1 };
        double exact = SizedClustering.Assign(data, centers, ClusterSizes.Between(8, 0, 80)).Objective;
        Assert.InRange(SizedClustering.Assign(data, centers, null, options).Objective / exact, 1 - 1e-9, 1.001);
    }

    [Fact]
    public void NeitherThreadsNorUnitsChangeTheAnswer()
    {
        var (data, loads) = Stops(50);
        var options = new ClusteringOptions { Loads = loads, MaxLoad = loads.Sum() / 7.5, Weights = loads, Threads = 1 };
        IReadOnlyList<int> labels = SizedClustering.Solve(data, ClusterSizes.Fewest(), options).Labels;
        Assert.Equal(labels, SizedClustering.Solve(data, ClusterSizes.Fewest(), options with { Threads = 3 }).Labels);
        Assert.Equal(labels, SizedClustering.Solve(data.Map((value, _) => 1e-9 * value), ClusterSizes.Fewest(), options).Labels);
    }

    [Fact]
    public void AResultSharesNothingWithTheCallerAndSerialises()
    {
        double[] centers = [0, 0, 1, 1];
        double[] deviations = [1, 2];
        var options = new ClusteringOptions { Deviations = deviations, Loads = [1, 1, 1, 1, 1, 1], MaxLoad = 3 };
        ClusteringResult result = SizedClustering.Assign(Six, new DenseMatrix(2, 2, centers), null, options);
        Array.Fill(centers, 99);
        Array.Fill(deviations, 99);
        var json = JsonSerializer.SerializeToNode(result)!;
        Assert.Equal("[[0,0],[1,1]]", json["Centers"]!.ToJsonString());
        Assert.Equal("[1,2]", json["Deviations"]!.ToJsonString());
        Assert.Equal("[3,3]", json["Loads"]!.ToJsonString());
    }

    private static (DenseMatrix Data, double[] Loads) Stops(int count)
    {
        var random = new RandomStream(3);
        return (Blobs.Make([count], 2, 0).Data, [.. Enumerable.Range(0, count).Select(_ => 1.0 + random.Next(40))]);
    }

    private static RowLink Together(int one, int other) => new(one, other, LinkKind.Together);

    private static RowLink Apart(int one, int other) => new(one, other, LinkKind.Apart);

    private static void Refuses(string message, int clusters, ClusteringOptions options) => Assert.Contains(
        message, Assert.Throws<ArgumentException>(
            () => SizedClustering.Solve(Six, ClusterSizes.Between(clusters), options)).Message);
}
