using System.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo.Rivals;

/// <summary>
/// Large-MIMO approximate message passing, with damping, and with each stream weighed by its own column's energy.
/// </summary>
internal sealed class Lama(Link link) : IDetector
{
    /// <summary>The share of a new estimate that is taken. More converges sooner, and diverges on less correlation.</summary>
    private const double Damping = 0.7;

    private const int MostIterations = 100;

    /// <summary>It has converged once the mean squared move of a symbol is below this.</summary>
    private const double Tolerance = 1e-9;

    private readonly RealModel model = new(link);
    private readonly SymbolBelief belief = new(link.Constellation);
    private readonly Complex[] means = new Complex[link.Streams], slope = new Complex[link.Streams];
    private readonly Complex[] matched = new Complex[link.Streams];
    private double noise;

    public void SetChannel(ReadOnlySpan<Complex> channel, double noiseVariance, Start start)
    {
        model.SetChannel(channel, start.Team);
        noise = noiseVariance;
    }

    public void Detect(ReadOnlySpan<Complex> received, Span<int> indices, Start start)
    {
        model.SetReceived(received);
        Array.Clear(means);
        Array.Clear(matched);
        double interference = 0, memory = 0, change;
        for (int stream = 0; stream < link.Streams; stream++)
            interference += Gain(stream) / link.Antennas;
        int made = 0;
        do
        {
            model.Evaluate(Complexes.Parts(means), Complexes.WritableParts(slope));
            double total = noise + interference, uncertainty = 0;
            change = 0;
            for (int stream = 0; stream < link.Streams; stream++)
            {
                // Hᴴ times the residual, with Onsager's correction.
                matched[stream] = memory * matched[stream] - slope[stream];
                var (likeliest, mean, covariance) = belief.Weigh(
                    Symmetric2.Scalar(2 * Gain(stream) / total), 2 / total * (Gain(stream) * means[stream] + matched[stream]));
                indices[stream] = likeliest;
                change += Complexes.Power(mean - means[stream]);
                means[stream] += Damping * (mean - means[stream]);
                uncertainty += Gain(stream) * (covariance.Real + covariance.Imaginary) / link.Antennas;
            }
            interference += Damping * (uncertainty - interference);
            memory = interference / total;
        }
        while (++made < MostIterations && change > Tolerance * link.Streams && !start.ShouldStop);
    }

    private double Gain(int stream) => model.Gram[2 * stream, 2 * stream];
}
