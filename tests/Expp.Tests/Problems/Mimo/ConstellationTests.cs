using System.Numerics;
using Expp.Problems.Mimo;

namespace Expp.Tests.Problems.Mimo;

public sealed class ConstellationTests
{
    [Theory]
    [InlineData("bpsk", 1)]
    [InlineData("QPSK", 2)]
    [InlineData("32-psk", 5)]
    [InlineData("16qam", 4)]
    [InlineData("256-QAM", 8)]
    public void PointsHaveUnitEnergyAndNeighboursDifferInOneBit(string name, int bits)
    {
        var constellation = Constellation.Parse(name);
        Assert.Equal(bits, constellation.BitsPerSymbol);
        Assert.Equal(Enumerable.Range(0, 1 << bits), constellation.Labels.Order());
        Assert.Equal(1, constellation.Points.Average(point => point.Magnitude * point.Magnitude), 1e-12);
        double least = (constellation.Points[0] - constellation.Points[1]).Magnitude;
        foreach (var (point, label) in constellation.Points.Zip(constellation.Labels))
        {
            Assert.All(constellation.Points.Zip(constellation.Labels)
                .Where(other => Math.Abs((other.First - point).Magnitude - least) < 1e-9),
                other => Assert.Equal(1, int.PopCount(other.Second ^ label)));
        }
    }

    [Fact]
    public void TheConventionsAreThoseDocumented()
    {
        Assert.Equal([Complex.One, -Complex.One], Constellation.Bpsk.Points);
        Assert.Equal([0, 1, 3, 2, 6, 7, 5, 4], Constellation.Psk(8).Labels);
        Assert.Equal(3 * Math.PI / 8, Constellation.Psk(8).Points[1].Phase, 1e-12);
        Assert.Equal(0, (Constellation.Qam(16).Points[11] - new Complex(1, 3) / Math.Sqrt(10)).Magnitude, 1e-12);
        Assert.Equal(0b1110, Constellation.Qam(16).Labels[11]);
    }

    [Theory]
    [InlineData("32qam", "not 32")]
    [InlineData("1psk", "not 1")]
    [InlineData("psk", "'psk'")]
    [InlineData("-8psk", "'-8psk'")]
    public void AnUnknownNameIsRefused(string name, string named) =>
        Assert.Contains(named, Assert.Throws<ArgumentException>(() => Constellation.Parse(name)).Message);
}
