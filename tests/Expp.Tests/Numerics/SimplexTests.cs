using Expp.Numerics;

namespace Expp.Tests.Numerics;

[Trait("Category", "Kernel")]
public class SimplexTests
{
    [Theory]
    [InlineData(0.01, 0)]
    [InlineData(1, -5)]
    [InlineData(100, 1e6)]
    public void ProjectionMatchesSortingAtEveryShortLength(double spread, double offset)
    {
        var random = new Random(2);
        for (int length = 1; length <= 256; length++)
        {
            double[] point = [.. Enumerable.Range(0, length).Select(_ => offset + spread * random.Next(40) / 40)];
            double shift = ShiftBySorting(point);
            double[] expected = [.. point.Select(value => Math.Max(value - shift, 0))];
            Simplex.Project<double>(point);
            Assert.Equal(expected, point, (first, second) => Math.Abs(first - second) < 1e-8);
        }
    }

    [Theory]
    [InlineData(-50)]
    [InlineData(0.2)]
    [InlineData(50)]
    public void AnyGuessReachesTheShift(float guess)
    {
        var random = new Random(3);
        for (int length = 1; length <= 256; length++)
        {
            float[] point = [.. Enumerable.Range(0, length).Select(_ => random.NextSingle())];
            Assert.Equal(ShiftBySorting([.. point.Select(value => (double)value)]), Simplex.Shift<float>(point, guess), 1e-4);
        }
    }

    private static double ShiftBySorting(double[] point)
    {
        double sum = 0;
        return point.OrderDescending().Select((value, index) => ((sum += value) - 1) / (index + 1)).Max();
    }
}
