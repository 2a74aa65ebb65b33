using Expp.Problems.Mimo;

namespace Expp.Tests.Problems.Mimo;

public sealed class PropagationShareTests
{
    /// <summary>Here the searches beat propagation, so giving that too much say would undo what the polish gains.</summary>
    [Fact]
    public void ThePolishLowersAModerateErrorRate()
    {
        var options = new SimulationOptions { Trials = 1000, Correlation = 0.2, Detectors = [Detector.Auto] };
        Assert.InRange(BitErrors(options), 0, BitErrors(options with { Polish = false }));
    }

    private static double BitErrors(SimulationOptions options) =>
        MimoSimulation.Solve(32, 32, Constellation.Parse("16qam"), [17], options).Rates[0].BitErrors;
}
