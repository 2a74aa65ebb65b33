using System.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>One thread's detector: prepared for a channel, then used for any number of received vectors.</summary>
internal interface IDetector
{
    /// <summary>Takes H, row after row, and the noise variance of a complex sample.</summary>
    void SetChannel(ReadOnlySpan<Complex> channel, double noiseVariance, Start start);

    /// <summary>Writes the index of a constellation point for each stream, even if the start is told to stop.</summary>
    void Detect(ReadOnlySpan<Complex> received, Span<int> indices, Start start);
}
