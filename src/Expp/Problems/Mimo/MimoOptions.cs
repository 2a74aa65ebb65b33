using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// Options for <see cref="MimoDetection"/>. <see cref="SolveOptions.Restarts"/> is the number of runs for each vector.
/// </summary>
public sealed record MimoOptions : SolveOptions
{
    /// <summary>Whether to fill <see cref="MimoResult.Llrs"/>. It does not change the symbols.</summary>
    public bool Soft { get; init; }
}
