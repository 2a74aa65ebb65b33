using Expp.Numerics;

namespace Expp.Tests.Numerics;

public class GreedySeedingTests
{
    [Fact]
    public void EveryDistantGroupGetsOneSeed()
    {
        float[] points = [.. Enumerable.Range(0, 200).Select(row => 1000f * Math.Min(row, 4) + row / 200f)];
        for (int seed = 0; seed < 20; seed++)
        {
            int[] chosen = GreedySeeding.Choose(points.Length, 5, SquaredDistances(points), new RandomStream(seed));
            Assert.Equal([0, 1, 2, 3, 4], chosen.Select(row => Math.Min(row, 4)).Order());
        }
    }

    [Fact]
    public void RowsThatCostNothingAreNotDrawnFirst()
    {
        int[] chosen = GreedySeeding.Choose(4, 1, SquaredDistances([0, 0, 3, 0]), new RandomStream(0), unseeded: [0, 0, 9, 0]);
        Assert.Equal([2], chosen);
    }

    [Fact]
    public void IdenticalRowsStillGiveSeeds() =>
        Assert.All(GreedySeeding.Choose(3, 3, SquaredDistances([1, 1, 1]), new RandomStream(0)), row =>
            Assert.InRange(row, 0, 2));

    private static SeedCosts SquaredDistances(float[] points) => (candidates, costs) =>
    {
        for (int candidate = 0; candidate < candidates.Length; candidate++)
            for (int row = 0; row < points.Length; row++)
                costs[candidate, row] = MathF.Pow(points[row] - points[candidates[candidate]], 2);
    };
}
