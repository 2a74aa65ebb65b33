using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// Error rates by SNR and detector. The objective is the sum of their residuals, and the starts are the trials at all SNRs.
/// </summary>
public sealed class SimulationResult : SolveResult
{
    internal SimulationResult(ErrorRate[] rates, Outcome outcome) : base(rates.Sum(rate => rate.Residual), outcome) =>
        Rates = rates;

    /// <summary>In the order of the SNRs given, and at each in the order of the detectors.</summary>
    public IReadOnlyList<ErrorRate> Rates { get; }
}
