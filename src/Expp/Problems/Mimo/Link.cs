using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>The sizes and symbols of a link.</summary>
internal sealed record Link(int Antennas, int Streams, Constellation Constellation)
{
    /// <summary>A chunk holds about this many channel entries: a millisecond's work, which repays its bookkeeping.</summary>
    private const int ChunkEntries = 1 << 14, LargestChunk = 128;

    public int Bits => Streams * Constellation.BitsPerSymbol;

    /// <summary>How many vectors make one start of the search. It depends on the sizes alone, so that answers do too.</summary>
    public int ChunkSize => (int)Math.Clamp(ChunkEntries / ((long)Antennas * Streams), 1, LargestChunk);

    /// <summary>Checks the sizes, and that one worker fits in memory. Returns how many do.</summary>
    public int RequireRoom(Func<Link, double> workerBytes)
    {
        ArgumentNullException.ThrowIfNull(Constellation);
        Require.That(
            Antennas >= 1 && Streams >= 1, $"A channel needs at least one antenna and one stream, not {Antennas} by {Streams}.");
        MemoryLimit.Require(workerBytes(this), $"Detection on a {Antennas} by {Streams} channel");
        return MemoryLimit.Copies(workerBytes(this));
    }

    public static void RequireNoise(double noiseVariance)
    {
        if (!(noiseVariance >= 0 && double.IsFinite(noiseVariance)))
            throw new ArgumentException(
                FormattableString.Invariant($"The noise variance must be finite and 0 or more, not {noiseVariance}."));
    }
}
