using System.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// What both methods share: runs of a homotopy end in lanes, and their end points give the answer and its LLRs.
/// </summary>
internal abstract class PursuitDetector : IDetector
{
    /// <summary>Single precision cannot tell less noise than this, for each stream, from none, nor hold much more.</summary>
    private const double LeastNoise = 1e-11, MostNoise = 1e20;

    /// <summary>A run supports the best point if its own is within this many noise variances of it.</summary>
    private const double SupportSlack = 2;

    /// <summary>
    /// The chance that a bit is wrong because every run missed the right mode: whenever runs disagree, and when the best point
    /// was reached once and is surely wrong. These and the next two are fitted to simulated links, trading sharpness for safety.
    /// </summary>
    private const double LeastDoubt = 3e-5, MostDoubt = 0.15;

    /// <summary>
    /// A point is surely wrong at this <see cref="Excess"/>. Below it, the log of the doubt falls at this rate.
    /// </summary>
    private const double DamningExcess = 5, DoubtPerExcess = 3;

    /// <summary>
    /// End points that never repeat are samples of a broad posterior, and weighing them by likelihood would count it twice. At
    /// this support, log-likelihoods count half.
    /// </summary>
    private const double HalfTrustSupport = 2;

    /// <summary>A vector that needed more runs also gets longer Gibbs chains, which lower the error of its LLRs.</summary>
    private const int SweepsPerWave = 6, MostSampledWaves = 32;

    private readonly SymbolMoves moves;
    private readonly Posterior posterior;
    private readonly int[] collected;
    private readonly bool polish;

    protected PursuitDetector(Link link, bool polish)
    {
        Lanes = new Lanes(new LaneModel(link.Antennas, link.Streams));
        moves = new SymbolMoves(Lanes, link.Constellation);
        (Ends, posterior) = (new EndPoints(link.Streams), new Posterior(Lanes, moves, link.Constellation));
        (collected, this.polish) = (new int[link.Streams], polish);
    }

    /// <summary>Exactly how many runs to make for a vector; null leaves that to the method.</summary>
    public int? Runs { get; init; }

    /// <summary>Doubles the fewest runs that the method makes, this many times over, to use up a time limit.</summary>
    public int Effort { get; set; }

    /// <summary>How many runs the last vector got.</summary>
    public int RunsMade { get; private set; }

    protected Lanes Lanes { get; }

    protected EndPoints Ends { get; }

    /// <summary>The noise variance on the model's scale.</summary>
    protected double Noise { get; private set; }

    /// <summary>By how many standard deviations the best residual exceeds what the noise alone would leave.</summary>
    protected double Excess => (Ends[0].Energy / Noise - Lanes.Model.Antennas) / Math.Sqrt(Lanes.Model.Antennas);

    protected int Support => Ends.Support(SupportSlack * Noise);

    public static PursuitDetector Create(Link link, Method method, bool polish, int? runs) =>
        method == Method.Auto ? new AutoDetector(link, polish) { Runs = runs } : new PaperDetector(link) { Runs = runs };

    public static double Bytes(Link link, Method method) => (method == Method.Auto ? 0 : RealModel.Bytes(link))
        + sizeof(float) * (double)link.Streams
        * (2.0 * link.Antennas + 6.0 * link.Streams + 2 * Lanes.Count * link.Constellation.FactorSize);

    public virtual void SetChannel(ReadOnlySpan<Complex> channel, double noiseVariance, Start start)
    {
        Lanes.Model.SetChannel(channel, start.Team);
        Noise = Math.Clamp(noiseVariance / Lanes.Model.EnergyUnit, LeastNoise * Lanes.Model.Streams, MostNoise);
    }

    public void Detect(ReadOnlySpan<Complex> received, Span<int> indices, Start start)
    {
        Lanes.Model.SetReceived(received);
        Ends.Clear();
        RunsMade = 0;
        Search(received, start);
        if (polish)
        {
            EstimatePosterior(start);
            posterior.Decide(indices);
        }
        else
            Ends[0].Indices.CopyTo(indices);
    }

    /// <summary>ln P(1)/P(0) for each bit of the last vector.</summary>
    public void WriteLlrs(Span<double> llrs, Start start)
    {
        if (!polish)
            EstimatePosterior(start);
        // A missed mode shows as a large residual at a point that few runs reached.
        double support = Support, doubt = MostDoubt * Math.Exp(DoubtPerExcess * Math.Min(Excess - DamningExcess, 0));
        posterior.WriteLlrs((1 - support / RunsMade) * (LeastDoubt + doubt / (support * support)), llrs);
    }

    /// <summary>Makes the runs, and calls <see cref="Collect"/> at least once.</summary>
    protected abstract void Search(ReadOnlySpan<Complex> received, Start start);

    /// <summary>Rounds the runs in the first lanes, polishes them if that is wanted, and keeps their end points.</summary>
    protected void Collect(int runs, Start start)
    {
        moves.Round(descend: polish, start);
        Lanes.Score();
        for (int lane = 0; lane < runs; lane++)
        {
            moves.Read(lane, collected);
            Ends.Add(collected, Lanes.Energies[lane]);
        }
        RunsMade += runs;
    }

    private void EstimatePosterior(Start start)
    {
        int sweeps = SweepsPerWave * Math.Clamp(RunsMade / Lanes.Count, 1, MostSampledWaves), support = Support;
        posterior.Estimate(Ends, Noise, trust: support / (support + HalfTrustSupport), sweeps, start);
    }
}
