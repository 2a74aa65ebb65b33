using Expp.Numerics;

namespace Expp.Tests.Numerics;

public sealed class RankingTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(1_000_000)]
    public void AgreesWithAStableSort(int distinctValues)
    {
        var random = new Random(distinctValues);
        for (int length = 1; length <= 40; length++)
        {
            double[] values = [.. Enumerable.Range(0, length).Select(_ => random.Next(distinctValues) - 3.0)];
            int[] falling = [.. Enumerable.Range(0, length).OrderByDescending(index => values[index])];
            Assert.Equal(values.Order().ElementAt(length / 2), Ranking.Median([.. values]));
            for (int count = 0; count <= length + 1; count++)
                Assert.Equal(falling.Take(count).Order(), Ranking.IndicesOfLargest(values, count));
        }
    }
}
