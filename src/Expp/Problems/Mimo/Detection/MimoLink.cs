using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>The sizes of a radio link, and the symbols that it carries.</summary>
internal sealed record MimoLink(int Antennas, int Streams, Constellation Constellation)
{
    /// <summary>A chunk holds about this many channel entries: a millisecond's work, which repays its bookkeeping.</summary>
    private const int ChunkEntries = 1 << 14;

    /// <summary>No chunk has more vectors than this, so that a small batch still spreads over the threads.</summary>
    private const int LargestChunk = 128;

    /// <summary>The bits that one vector carries.</summary>
    public int Bits => Streams * Constellation.BitsPerSymbol;

    /// <summary>How many vectors make one job of a batch. It depends on the sizes alone, so that answers do too.</summary>
    public int ChunkSize => (int)Math.Clamp(ChunkEntries / ((long)Antennas * Streams), 1, LargestChunk);

    public static void RequireNoise(double noiseVariance)
    {
        if (!(noiseVariance >= 0 && double.IsFinite(noiseVariance)))
            throw Require.Refusal($"The noise variance must be finite and 0 or more, not {noiseVariance}.");
    }

    /// <summary>Checks the sizes, and that one worker fits in memory. Returns how many do.</summary>
    public int RequireRoom(Func<MimoLink, double> workerBytes)
    {
        ArgumentNullException.ThrowIfNull(Constellation);
        Require.That(
            Antennas >= 1 && Streams >= 1, $"A channel needs at least one antenna and one stream, not {Antennas} by {Streams}.");
        double bytes = workerBytes(this);
        MemoryLimit.Require(bytes, $"Detection on a {Antennas} by {Streams} channel");
        return MemoryLimit.Copies(bytes);
    }
}
