using System.Numerics;
using Expp.Problems.Mimo;
using Expp.Solving;

namespace Expp.Tests.Problems.Mimo;

[Trait("Category", "Kernel")]
public sealed class MimoAccuracyTests
{
    [Theory]
    [InlineData("bpsk")]
    [InlineData("2psk")]
    [InlineData("5psk")]
    [InlineData("8psk")]
    [InlineData("16qam")]
    [InlineData("256qam")]
    public void OneStreamGetsTheClosedForm(string name)
    {
        var uses = Uses.Draw(2, 1, name, 0.2, 40);
        var exact = Enumerable.Range(0, uses.Count).Select(uses.Enumerate).ToArray();
        foreach (Method method in (Method[])[Method.Auto, Method.Paper])
        {
            MimoResult result = uses.Solve(new MimoOptions { Soft = true, Method = method });
            Assert.Equal(exact.SelectMany(use => use.Best), result.Symbols.ToArray());
            Assert.All(exact.SelectMany(use => use.Llrs).Zip(result.Llrs.ToArray()),
                pair => Assert.Equal(Math.Clamp(pair.First, -20, 20), pair.Second, 1e-3));
        }
    }

    [Theory]
    [InlineData(7, 9, "bpsk", 1)]
    [InlineData(5, 5, "qpsk", 0.7)]
    [InlineData(5, 5, "3psk", 1)]
    [InlineData(3, 3, "8psk", 0.15)]
    [InlineData(2, 2, "16qam", 0.05)]
    public void SmallSystemsAgreeWithEnumeration(int antennas, int streams, string name, double noise)
    {
        var uses = Uses.Draw(antennas, streams, name, noise, 60);
        var exact = Enumerable.Range(0, uses.Count).Select(uses.Enumerate).ToArray();
        MimoResult result = uses.Solve();
        uses.AssertValid(result);
        double[] gaps = [.. exact.SelectMany(use => use.Llrs)
            .Zip(result.Llrs.ToArray(), (llr, ours) => Math.Abs(Uses.Chance(llr) - Uses.Chance(ours)))];
        Assert.InRange(gaps.Average(), 0, 0.02);
        // With no noise stated, the posterior's mass is all on the least residual.
        Complex[][] likeliest = [.. (uses with { Noise = 0 }).Solve().Symbols.ToArray().Chunk(streams)];
        Assert.InRange(exact.Zip(likeliest).Count(pair => pair.First.Best.SequenceEqual(pair.Second)), 60, 60);
    }

    [Theory]
    [InlineData("bpsk")]
    [InlineData("2psk")]
    [InlineData("7psk")]
    [InlineData("10psk")]
    [InlineData("32psk")]
    [InlineData("64qam")]
    [InlineData("256qam")]
    [InlineData("3gpp-bpsk")]
    [InlineData("3gpp-qpsk")]
    [InlineData("rings")]
    public void TheHomotopyAloneRecoversWhatWasSentWithoutNoise(string name)
    {
        var uses = Uses.Draw(27, 13, name, 0, 8);
        Assert.Equal(0, uses.SymbolErrors(uses.Solve(new MimoOptions { Polish = false })));
        if (name != "rings")
            Assert.Equal(0, uses.SymbolErrors(uses.Solve(new MimoOptions { Method = Method.Paper })));
    }

    [Fact]
    public void LlrsAreCalibratedOnALargeSystem()
    {
        var uses = Uses.Draw(32, 32, "8psk", 1.8, 150);
        MimoResult result = uses.Solve();
        byte[] sent = uses.SentBits();
        double[] llrs = result.Llrs.ToArray();
        int wrong = llrs.Zip(sent).Count(pair => pair.First > 0 != (pair.Second == 1));
        Assert.InRange(wrong, 100, 600);
        Assert.InRange(llrs.Sum(llr => 1 / (1 + Math.Exp(Math.Abs(llr)))) / wrong, 0.6, 1.4);
    }

    [Theory]
    [InlineData("16qam", 4, 0)]
    [InlineData("rings", 30, 1)]
    public void AVectorThatNoiseHidesGetsHonestLlrsAndNoWarning(string name, double noise, double priorStrength)
    {
        Uses uses = Uses.Draw(40, 40, name, noise, 12, correlation: 0.7).WithPriors(priorStrength);
        MimoResult result = uses.Solve();
        Assert.Empty(result.Warnings);
        double expectedErrors = result.Llrs.ToArray().Sum(llr => Uses.Chance(-Math.Abs(llr)));
        Assert.InRange(expectedErrors / uses.BitErrors(result), 0.88, 1.12);
    }

    [Theory]
    [InlineData("16qam", 0.7, 16, 1.02)]
    [InlineData("8psk", 0.6, 17, 0.3)]
    public void LargeCorrelatedChannelsAreNotBehindPropagation(string name, double correlation, double snr, double mostRatio)
    {
        var options = new SimulationOptions { Trials = 20, Correlation = correlation, Detectors = [Detector.Auto, Detector.Ep] };
        IReadOnlyList<ErrorRate> rates = MimoSimulation.Solve(64, 64, Constellation.Parse(name), [snr], options).Rates;
        Assert.InRange(rates[0].BitErrors, 0, mostRatio * rates[1].BitErrors);
    }

    [Fact]
    public void TheHomotopyIsWhatBeatsLocalSearchOnALargeSystem()
    {
        var uses = Uses.Draw(96, 96, "8psk", 3.6, 10);
        MimoResult without = uses.Solve(new MimoOptions { SkipHomotopy = true, Restarts = 16 });
        uses.AssertValid(without);
        Assert.InRange(uses.SymbolErrors(uses.Solve()), 0, uses.SymbolErrors(without) / 2);
    }
}
