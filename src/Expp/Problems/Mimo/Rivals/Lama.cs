using System.Numerics;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Detects by large-MIMO approximate message passing, with damping, and weighs each stream by its column's energy.
/// </summary>
internal sealed class Lama(MimoLink link) : IDetector
{
    /// <summary>The share of a new estimate that is taken. More converges sooner, and diverges on less correlation.</summary>
    private const double Damping = 0.7;

    private const int MostIterations = 100;

    /// <summary>It has converged once the mean squared move of a symbol is below this.</summary>
    private const double Tolerance = 1e-9;

    private readonly RealModel model = new(link);
    private readonly SymbolBelief belief = new(link.Constellation);
    private readonly Complex[] means = new Complex[link.Streams];
    private readonly Complex[] slope = new Complex[link.Streams];
    private readonly Complex[] matched = new Complex[link.Streams];
    private double noise;

    public void SetChannel(ReadOnlySpan<Complex> channel, double noiseVariance, Work work)
    {
        model.SetChannel(channel, work.Team);
        noise = noiseVariance;
    }

    public void Detect(ReadOnlySpan<Complex> received, Span<int> indices, RandomStream random, Work work)
    {
        model.SetReceived(received);
        Array.Clear(means);
        Array.Clear(matched);
        double interference = 0;
        for (int stream = 0; stream < link.Streams; stream++)
            interference += Gain(stream) / link.Antennas;
        double memory = 0;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            model.Evaluate(ComplexVectors.Parts(means), ComplexVectors.WritableParts(slope));
            double total = noise + interference;
            double uncertainty = 0;
            double change = 0;
            for (int stream = 0; stream < link.Streams; stream++)
            {
                // This is Hᴴ times the residual, with Onsager's correction.
                matched[stream] = memory * matched[stream] - slope[stream];
                var precision = Symmetric2.Scalar(2 * Gain(stream) / total);
                Complex shift = 2 / total * (Gain(stream) * means[stream] + matched[stream]);
                var (likeliest, mean, covariance) = belief.Weigh(stream, precision, shift);
                indices[stream] = likeliest;
                change += ComplexVectors.Power(mean - means[stream]);
                means[stream] += Damping * (mean - means[stream]);
                uncertainty += Gain(stream) * (covariance.Real + covariance.Imaginary) / link.Antennas;
            }
            interference += Damping * (uncertainty - interference);
            memory = interference / total;
            if (change <= Tolerance * link.Streams || work.ShouldStop)
                break;
        }
    }

    private double Gain(int stream) => model.Gram[2 * stream, 2 * stream];
}
