using System.Numerics;
using CsCheck;
using Expp.Problems.Mimo;
using MathNet.Numerics.LinearAlgebra;

namespace Expp.Tests.Problems.Mimo;

[Trait("Category", "Kernel")]
public sealed class TreeTests
{
    [Theory]
    [InlineData(3, 5)]
    [InlineData(13, 11)]
    public void TheChainFactorsTheGaussianPosterior(int antennas, int streams)
    {
        Uses uses = Uses.Draw(antennas, streams, "16qam", 0.3, 1).WithPriors(1);
        var observation = new Observation(new MimoLink(antennas, streams, uses.Constellation));
        observation.SetChannel(uses.Channels);
        observation.Priors.Set(uses.Priors);
        uses.Received.CopyTo(observation.Received, 0);
        var chain = new StreamChain(observation);
        Assert.True(chain.Build(uses.Noise, default));

        var channel = Matrix<Complex>.Build.DenseOfRowMajor(antennas, streams, uses.Channels);
        var priorPrecision = Matrix<Complex>.Build.DenseOfDiagonalArray(
            [.. observation.Priors.Variances.Select(variance => new Complex(1 / variance, 0))]);
        var covariance = (channel.ConjugateTransposeThisAndMultiply(channel) / uses.Noise + priorPrecision).Inverse();
        var mean = covariance * (channel.ConjugateTranspose() * CreateVector.Dense(uses.Received) / uses.Noise
            + priorPrecision * CreateVector.Dense(observation.Priors.Means));
        for (int level = streams - 1; level >= 0; level--)
        {
            int stream = chain.Streams[level];
            Assert.Equal(0, (mean[stream] - new Complex(chain.Means[2 * level], chain.Means[2 * level + 1])).Magnitude, 1e-9);
            Assert.Equal(chain.Streams[..(level + 1)].Min(open => covariance[open, open].Real), chain.Variances[level], 1e-9);
            var pulls = covariance.Column(stream) / covariance[stream, stream];
            for (int lower = 0; lower < level; lower++)
            {
                var pull = new Complex(chain.Pulls[2 * level, 2 * lower], chain.Pulls[2 * level, 2 * lower + 1]);
                Assert.Equal(0, (pulls[chain.Streams[lower]] - pull).Magnitude, 1e-9);
            }
            covariance -= pulls.OuterProduct(covariance.Row(stream));
        }
    }

    [Theory]
    [InlineData(3, 3, "16qam", 0.95, 0.003)]
    [InlineData(2, 2, "64qam", 0.9, 0.002)]
    [InlineData(2, 3, "8psk", 0.5, 0.02)]
    [InlineData(3, 3, "16qam", 0.5, 1)]
    public void CorrelatedChannelsGetTheExactLogLoss(int antennas, int streams, string name, double correlation, double noise)
    {
        var uses = Uses.Draw(antennas, streams, name, noise, 25, correlation: correlation);
        double exact = uses.LogLoss([.. Enumerable.Range(0, uses.Count).SelectMany(use => uses.Enumerate(use).Llrs)]);
        Assert.InRange(exact, 0.002, 1);
        Assert.InRange(uses.LogLoss(uses.Solve().Llrs.ToArray()) / exact, 0.97, 1.03);
    }

    [Theory]
    [InlineData(8, "64qam", 0.9, 90)]
    [InlineData(8, "256qam", 0.99, 100)]
    [InlineData(32, "16qam", 0.9, 45)]
    public void ThereIsNoErrorFloor(int streams, string name, double correlation, double snr)
    {
        var options = new SimulationOptions { Trials = 20, Correlation = correlation, Detectors = [Detector.Auto] };
        Assert.Equal(0, MimoSimulation.Solve(streams, streams, Constellation.Parse(name), [snr], options).Rates[0].BitErrors);
    }

    [Theory]
    [InlineData(1e-3, 1)]
    [InlineData(1e-8, 0)]
    public void ALargeChannelMayHideOneHardStream(double ownPart, double sharedPart)
    {
        // The last stream is nearly the first one's twin, or is far too weak for single precision.
        var uses = Uses.Draw(80, 30, "64qam", 0, 3);
        for (int first = 0; first < uses.Channels.Length; first += 30)
            uses.Channels[first + 29] = ownPart * uses.Channels[first + 29] + sharedPart * uses.Channels[first];
        uses = uses.Resent(0.01 * ownPart * ownPart);
        Assert.Equal(0, uses.SymbolErrors(uses.Solve()));
    }

    [Fact]
    public void TwinStreamsInALargeChannelAreNotClaimedToBeSure()
    {
        var uses = Uses.Draw(64, 24, "16qam", 0, 10);
        for (int first = 0; first < uses.Channels.Length; first += 24)
            uses.Channels[first + 1] = uses.Channels[first];
        uses = uses.Resent(1e-4);
        // At worst, nothing is known of the twins' eight bits.
        Assert.InRange(uses.LogLoss(uses.Solve().Llrs.ToArray()), 0, 8 * Math.Log(2) / uses.Bits);
    }

    [Fact]
    public void WithNoNoiseStatedTheAnswerHasTheLeastResidual()
    {
        // Small whole entries bring ties and zeros, and each stream's gain spans fifteen orders of magnitude in power.
        Gen<Complex> entry = Gen.Select(Gen.Int[-2, 2], Gen.Int[-1, 1], (real, imaginary) => new Complex(real, imaginary));
        var cases = Gen.Select(Gen.Int[1, 3], Gen.Int[2, 4], entry.Array[12], Gen.Int[-4, 4].Array[3]);
        cases.ForEach(400, drawn =>
        {
            var (antennas, order, entries, exponents) = drawn;
            Complex[] channel = [.. entries[..(3 * antennas)].Select((gain, place) => gain * Math.Pow(9, exponents[place % 3]))];
            var uses = new Uses(Constellation.Psk(order), antennas, 3, 0, channel, entries[^antennas..], new int[3]);
            double least = uses.Residual(0, uses.Enumerate(0).Best);
            double roundingError = 1e-20 * channel.Sum(gain => gain.Magnitude * gain.Magnitude);
            Assert.Equal(least, uses.Solve(new MimoOptions { Threads = 1 }).Objective, 1e-9 * least + roundingError + 1e-12);
        });
    }

    [Theory]
    [InlineData(3, 3, "16qam")]
    [InlineData(2, 4, "qpsk")]
    [InlineData(3, 2, "rings")]
    public void TheSphereDecoderFindsTheLeastResidual(int antennas, int streams, string name)
    {
        var uses = Uses.Draw(antennas, streams, name, 0.5, 20, correlation: 0.8);
        uses = uses with { Constellation = uses.Constellation.Unit };
        var decoder = new SphereDecoder(new MimoLink(antennas, streams, uses.Constellation));
        for (int use = 0; use < uses.Count; use++)
            Assert.Equal(uses.Enumerate(use).Best, uses.Symbols(uses.Detect(decoder, use)));
    }

    [Theory]
    [InlineData(6, 4)]
    [InlineData(3, 5)]
    public void ZeroForcingRoundsThePseudoInverse(int antennas, int streams)
    {
        var uses = Uses.Draw(antennas, streams, "64qam", 0.5, 20, oneChannel: true);
        var inverse = Matrix<Complex>.Build.DenseOfRowMajor(antennas, streams, uses.Channels).PseudoInverse();
        var detector = new ZeroForcing(new MimoLink(antennas, streams, uses.Constellation));
        foreach (var (use, received) in uses.Received.Chunk(antennas).Index())
            Assert.Equal((inverse * CreateVector.Dense(received)).Select(uses.Constellation.Nearest), uses.Detect(detector, use));
    }
}
