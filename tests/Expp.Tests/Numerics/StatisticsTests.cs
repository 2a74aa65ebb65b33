using Expp.Numerics;

namespace Expp.Tests.Numerics;

public class StatisticsTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MeansAndDeviationsHoldFarFromTheOrigin(bool sparse)
    {
        Matrix data = DenseMatrix.FromRows([
            .. Enumerable.Range(0, 3000).Select(row => new[] { 0.1, 1e12 + row % 2 * 4, row % 2 * 6 }),
        ]);
        data = sparse ? data.ToSparse() : data;
        Assert.Equal([0.1, 1e12 + 2, 3], ColumnStatistics.Means(data, Team.Single));
        Assert.Equal([1, 2, 3], ColumnStatistics.Deviations(data, Team.Single));
        Assert.Equal(2, ColumnStatistics.Divided(data, [1, 2, 3])[1, 2]);
    }

    [Fact]
    public void AccuracyUsesTheBestMatchingOfLabels()
    {
        // Taking the largest count first would pair 0 with "a", and score 3 of 7.
        Assert.Equal(4 / 7.0, LabelAccuracy.Of([0, 0, 0, 0, 0, 1, 1], ["a", "a", "a", "b", "b", "a", "a"]));
        Assert.Equal(0.5, LabelAccuracy.Of([0, 1, 2, 3], ["a", "a", "b", "b"]));
    }
}
