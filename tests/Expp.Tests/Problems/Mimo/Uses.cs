using System.Numerics;
using Expp.Numerics;
using Expp.Problems.Mimo;

namespace Expp.Tests.Problems.Mimo;

/// <summary>Uses of a random link, and what enumeration says about each.</summary>
internal sealed record Uses(
    Constellation Constellation, int Antennas, int Streams, double Noise, Complex[] Channels, Complex[] Received, int[] Sent)
{
    public int Count => Received.Length / Antennas;

    public int Bits => Streams * Constellation.BitsPerSymbol;

    public static Uses Draw(int antennas, int streams, string name, double noise, int count, bool oneChannel = false)
    {
        var (random, constellation) = (new RandomStream(antennas, streams), Constellation.Parse(name));
        Complex[] channels = [.. Enumerable.Range(0, (oneChannel ? 1 : count) * antennas * streams).Select(_ => Gaussian())];
        int[] sent = [.. Enumerable.Range(0, count * streams).Select(_ => random.Next(constellation.Points.Count))];
        var uses = new Uses(constellation, antennas, streams, noise, channels, new Complex[count * antennas], sent);
        for (int place = 0; place < uses.Received.Length; place++)
        {
            Complex[] symbols = uses.Symbols(sent.AsSpan(place / antennas * streams, streams).ToArray());
            uses.Received[place] = uses.Image(place / antennas, place % antennas, symbols) + Math.Sqrt(noise) * Gaussian();
        }
        return uses;

        Complex Gaussian() => new Complex(random.NextGaussian(), random.NextGaussian()) / Math.Sqrt(2);
    }

    public MimoResult Solve(MimoOptions? options = null, CancellationToken cancellation = default) => MimoDetection.Solve(
        new MimoBatch(Channels, [Channels.Length / (Antennas * Streams), Antennas, Streams], Received, [Count, Antennas]),
        Constellation, Noise, options ?? new MimoOptions { Soft = true }, cancellation);

    public Complex[] Symbols(int[] indices) => [.. indices.Select(index => Constellation.Points[index])];

    public int SymbolErrors(MimoResult result) =>
        Symbols(Sent).Zip(result.Symbols.ToArray()).Count(pair => pair.First != pair.Second);

    public double Residual(int use, Complex[] symbols) =>
        Enumerable.Range(0, Antennas)
            .Sum(row => Math.Pow((Received[use * Antennas + row] - Image(use, row, symbols)).Magnitude, 2));

    /// <summary>The maximum-likelihood symbols, and the exact LLRs, by trying every vector.</summary>
    public (Complex[] Best, double[] Llrs) Enumerate(int use)
    {
        int order = Constellation.Points.Count, width = Constellation.BitsPerSymbol;
        int[][] vectors = [.. Enumerable.Range(0, (int)Math.Pow(order, Streams))
            .Select(code =>
                Enumerable.Range(0, Streams).Select(stream => code / (int)Math.Pow(order, stream) % order).ToArray())];
        double[] residuals = [.. vectors.Select(vector => Residual(use, Symbols(vector)))];
        double least = residuals.Min();
        var odds = new double[Bits, 2];
        foreach (var (vector, residual) in vectors.Zip(residuals))
        {
            for (int bit = 0; bit < Bits; bit++)
                odds[bit, (Constellation.Labels[vector[bit / width]] >> (width - 1 - bit % width)) & 1] += Math.Exp(
                    (least - residual) / Noise);
        }
        return (Symbols(vectors[Array.IndexOf(residuals, least)]),
            [.. Enumerable.Range(0, Bits).Select(bit => Math.Log(odds[bit, 1] / odds[bit, 0]))]);
    }

    /// <summary>The answer is made of constellation points, its objective is honest, and its LLRs are within the cap.</summary>
    public void AssertValid(MimoResult result)
    {
        Complex[] symbols = result.Symbols.ToArray();
        Assert.Equal(Sent.Length, symbols.Length);
        Assert.All(symbols, symbol => Assert.Contains(symbol, Constellation.Points));
        double rescored = symbols.Chunk(Streams).Select((vector, use) => Residual(use, vector)).Sum();
        Assert.Equal(rescored, result.Objective, 1e-9 * rescored + 1e-20);
        Assert.All(result.Llrs.ToArray(), llr => Assert.InRange(llr, -20, 20));
    }

    private Complex Image(int use, int row, Complex[] symbols)
    {
        Complex sum = 0;
        for (int stream = 0; stream < Streams; stream++)
            sum += Channels[((use * Antennas + row) * Streams + stream) % Channels.Length] * symbols[stream];
        return sum;
    }
}
