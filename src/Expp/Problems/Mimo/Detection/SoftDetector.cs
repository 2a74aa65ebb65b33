using System.Numerics;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// Holds what both of our methods share. Each searches for a vector's posterior, from which come the answer and its LLRs. An LLR
/// is a bit's ln P(1)/P(0).
/// </summary>
internal abstract class SoftDetector : IDetector
{
    private SymbolPosterior posterior;

    protected SoftDetector(MimoLink link, bool polish, int? wantedRuns)
    {
        Polish = polish;
        WantedRuns = wantedRuns;
        Observation = new Observation(link);
        Runs = new LaneRuns(Observation, polish);
        posterior = Runs.Posterior;
    }

    /// <summary>Doubles the least work that the method does, this many times over, to use up a time limit.</summary>
    public int Effort { get; set; }

    /// <summary>Where the homotopy reports its stages.</summary>
    public HomotopyMonitor Monitor { get; set; } = HomotopyMonitor.None;

    /// <summary>How many runs the last vector got.</summary>
    public int RunsMade { get; protected set; }

    /// <summary>The noise variance, which may change between vectors on one channel.</summary>
    public double NoiseVariance
    {
        get => Observation.StatedNoise;
        set => Observation.StatedNoise = value;
    }

    /// <summary>
    /// ‖y − Hx‖² at the last vector's likeliest x, for each antenna, over the noise variance. It is NaN for a variance of 0,
    /// which makes no claim.
    /// </summary>
    public double NoiseRatio =>
        NoiseVariance == 0 ? double.NaN : posterior.Residual / Observation.Link.Antennas / Observation.Noise;

    protected Observation Observation { get; }

    protected LaneRuns Runs { get; }

    protected bool Polish { get; }

    /// <summary>Exactly how many runs of the homotopy to make for a vector; null leaves that to the method.</summary>
    protected int? WantedRuns { get; }

    public static SoftDetector Create(MimoLink link, Method method, SolveOptions options) => method == Method.Auto
        ? new AutoDetector(link, options.Polish, options.Restarts)
        : new PaperDetector(link, options.Restarts);

    /// <summary>The memory that one detector needs.</summary>
    public static double Bytes(MimoLink link, Method method)
    {
        double ownBytes = method == Method.Auto ? AutoDetector.OwnBytes(link) : RealModel.Bytes(link);
        return 16.0 * link.Antennas * link.Streams + LaneRuns.Bytes(link) + ownBytes;
    }

    public virtual void SetChannel(ReadOnlySpan<Complex> channel, double noiseVariance, Work work)
    {
        Observation.SetChannel(channel);
        NoiseVariance = noiseVariance;
    }

    /// <summary>Takes a decoder's LLR for each bit, or none at all. They hold until the next call.</summary>
    public void SetPriors(ReadOnlySpan<double> llrs) => Observation.Priors.Set(llrs);

    public void Detect(ReadOnlySpan<Complex> received, Span<int> indices, RandomStream random, Work work)
    {
        received.CopyTo(Observation.Received);
        posterior = Search(random, work);
        // With no noise, all of the posterior lies on the least residual.
        if (Polish && NoiseVariance > 0)
            posterior.Decide(indices);
        else
            posterior.Best.CopyTo(indices);
    }

    /// <summary>Writes the LLR of each bit of the last vector.</summary>
    public void WriteLlrs(Span<double> llrs, RandomStream random, Work work)
    {
        if (!Polish)
            Runs.EstimateProbabilities(random, work);
        posterior.WriteLlrs(llrs);
    }

    /// <summary>Finds the best point, even if the work is told to stop. With polish, it finds the probabilities too.</summary>
    protected abstract SymbolPosterior Search(RandomStream random, Work work);
}
