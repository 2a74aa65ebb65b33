using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Writes the posterior of x as a chain, one stream after another, as if each stream's prior were its Gaussian stand-in. Given
/// the streams before it, a stream is then Gaussian too, with a fixed variance and a mean that each earlier choice pulls on. The
/// surest stream comes first.
/// </summary>
/// <remarks>
/// Streams are kept by level, from n − 1 for the first down to 0 for the last, so that those still open form a prefix. Only
/// Gram–Schmidt is used, since forming HᴴH would square the condition number.
/// </remarks>
internal sealed class StreamChain(Observation observation)
{
    /// <summary>Samples are clipped at this many deviations of the noise, so that their squares stay finite.</summary>
    private const double LargestSample = 1e40;

    private readonly int antennas = observation.Link.Antennas;
    private readonly int streams = observation.Link.Streams;

    /// <summary>
    /// Row j is column j of H, in units of the noise and of the prior, followed by column j of the identity. They are made
    /// orthogonal. The last row is for y.
    /// </summary>
    private readonly ComplexRows basis = new(observation.Link.Streams + 1, observation.Link.Antennas + observation.Link.Streams);

    private readonly double[] inverseEnergies = new double[observation.Link.Streams];

    /// <summary>A row for each stream, whose dot products are the posterior's covariances.</summary>
    private readonly ComplexRows roots = new(observation.Link.Streams, observation.Link.Streams);

    /// <summary>Each stream's variance, given the streams that have their levels.</summary>
    private readonly double[] openVariances = new double[observation.Link.Streams];

    /// <summary>How far each stream's mean moves when the stream at a level is found one unit from its own.</summary>
    private readonly Complex[] pullsByStream = MemoryLimit.Allocate<Complex>(observation.Link.Streams, observation.Link.Streams);

    private (long Channel, long Priors, double Noise) prepared;

    /// <summary>The stream at each level.</summary>
    public int[] Streams { get; } = new int[observation.Link.Streams];

    /// <summary>The variance at each level, over both axes.</summary>
    public double[] Variances { get; } = new double[observation.Link.Streams];

    /// <summary>The mean at each level before any choice, with real and imaginary parts in turn.</summary>
    public double[] Means { get; } = new double[2 * observation.Link.Streams];

    /// <summary>
    /// Row 2l says how the means below level l move for each unit by which its real part exceeds its mean, and row 2l + 1 does so
    /// for its imaginary part.
    /// </summary>
    public Block<double> Pulls { get; } = Block<double>.Allocate(2 * observation.Link.Streams, 2 * observation.Link.Streams);

    /// <summary>ln det(I + HᴴH/σ²) in the priors' units: the most that y can tell about x on average, in nats.</summary>
    public double Capacity { get; private set; }

    /// <summary>−ln of the density of y under the Gaussian stand-ins, on the scale of ‖y − Hx‖²/σ².</summary>
    public double Surprise { get; private set; }

    public static double Bytes(MimoLink link) => 16.0 * link.Streams * (link.Antennas + 5.0 * link.Streams);

    /// <summary>Builds the chain for the present vector at this noise variance. Returns false if it was told to stop.</summary>
    public bool Build(double noise, Work work)
    {
        var kernel = new BuildKernel(this, noise, work);
        Simd.Run<double, BuildKernel>(ref kernel);
        return kernel.IsBuilt;
    }

    private bool Build<TVector>(double noise, Work work) where TVector : struct, ISimd<TVector, double>
    {
        // Vectors that share a channel, a noise level and priors differ only in their means.
        var wanted = (observation.ChannelVersion, observation.Priors.Version, noise);
        if (prepared != wanted)
        {
            prepared = default;
            if (!Orthogonalize<TVector>(noise, work) || !Order<TVector>(work))
                return false;
            LayOutPulls();
            prepared = wanted;
        }
        FindMeans<TVector>(noise);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Orthogonalize<TVector>(double noise, Work work) where TVector : struct, ISimd<TVector, double>
    {
        Complex[] channel = observation.Channel;
        for (int stream = 0; stream < streams; stream++)
        {
            double scale = Math.Sqrt(observation.Priors.Variances[stream]) / Math.Sqrt(noise);
            basis.Clear(stream);
            for (int antenna = 0; antenna < antennas; antenna++)
                basis[stream, antenna] = scale * channel[antenna * streams + stream];
            basis[stream, antennas + stream] = 1;
        }
        Capacity = 0;
        for (int stream = 0; stream < streams; stream++)
        {
            if (work.ShouldStop)
                return false;
            int entries = antennas + stream + 1;
            inverseEnergies[stream] = 1 / basis.Dot<TVector>(stream, stream, entries).Real;
            Capacity -= Math.Log(inverseEnergies[stream]);
            for (int later = stream + 1; later < streams; later++)
            {
                Complex share = inverseEnergies[stream] * basis.Dot<TVector>(stream, later, entries);
                basis.Subtract<TVector>(later, share, stream, entries);
            }
        }
        return true;
    }

    /// <summary>Gives the next level to the open stream of least variance, and conditions the others on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Order<TVector>(Work work) where TVector : struct, ISimd<TVector, double>
    {
        // What Gram–Schmidt made of the identity is a square root of the covariance.
        for (int column = 0; column < streams; column++)
        {
            double inverseLength = Math.Sqrt(inverseEnergies[column]);
            for (int stream = 0; stream < streams; stream++)
                roots[stream, column] = inverseLength * basis[column, antennas + stream];
        }
        double[] priorVariances = observation.Priors.Variances;
        for (int stream = 0; stream < streams; stream++)
        {
            Streams[stream] = stream;
            openVariances[stream] = priorVariances[stream] * roots.Dot<TVector>(stream, stream, streams).Real;
        }
        for (int level = streams - 1; level >= 0; level--)
        {
            if (work.ShouldStop)
                return false;
            int surest = 0;
            for (int open = 1; open <= level; open++)
            {
                if (openVariances[Streams[open]] < openVariances[Streams[surest]])
                    surest = open;
            }
            (Streams[level], Streams[surest]) = (Streams[surest], Streams[level]);
            int chosen = Streams[level];
            Variances[level] = openVariances[chosen];
            double inverseEnergy = priorVariances[chosen] / Variances[level];
            foreach (int other in Streams.AsSpan(0, level))
            {
                Complex share = inverseEnergy * roots.Dot<TVector>(chosen, other, streams);
                roots.Subtract<TVector>(other, share, chosen, streams);
                openVariances[other] = priorVariances[other] * roots.Dot<TVector>(other, other, streams).Real;
                pullsByStream[level * streams + other] = Math.Sqrt(priorVariances[other] / priorVariances[chosen]) * share;
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LayOutPulls()
    {
        for (int level = 1; level < streams; level++)
        {
            Span<double> ofReal = Pulls.Row(2 * level);
            Span<double> ofImaginary = Pulls.Row(2 * level + 1);
            for (int lower = 0; lower < level; lower++)
            {
                Complex pull = pullsByStream[level * streams + Streams[lower]];
                ofReal[2 * lower] = pull.Real;
                ofReal[2 * lower + 1] = pull.Imaginary;
                ofImaginary[2 * lower] = -pull.Imaginary;
                ofImaginary[2 * lower + 1] = pull.Real;
            }
        }
    }

    /// <summary>Takes the basis out of y, which leaves minus the least-squares estimate in the identity's place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindMeans<TVector>(double noise) where TVector : struct, ISimd<TVector, double>
    {
        SymbolPriors priors = observation.Priors;
        double scale = 1 / Math.Sqrt(noise);
        basis.Clear(streams);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            Complex expected = ComplexVectors.Dot(observation.Channel.AsSpan(antenna * streams, streams), priors.Means);
            Complex surprise = scale * (observation.Received[antenna] - expected);
            basis[streams, antenna] = new Complex(
                Math.Clamp(surprise.Real, -LargestSample, LargestSample),
                Math.Clamp(surprise.Imaginary, -LargestSample, LargestSample));
        }
        for (int stream = 0; stream < streams; stream++)
        {
            int entries = antennas + stream + 1;
            Complex share = inverseEnergies[stream] * basis.Dot<TVector>(stream, streams, entries);
            basis.Subtract<TVector>(streams, share, stream, entries);
        }
        Surprise = Capacity + basis.Dot<TVector>(streams, streams, antennas + streams).Real;
        for (int level = 0; level < streams; level++)
        {
            int stream = Streams[level];
            Complex mean = priors.Means[stream] - Math.Sqrt(priors.Variances[stream]) * basis[streams, antennas + stream];
            Means[2 * level] = mean.Real;
            Means[2 * level + 1] = mean.Imaginary;
        }
    }

    private struct BuildKernel(StreamChain chain, double noise, Work work) : IKernel<double>
    {
        public bool IsBuilt { get; private set; }

        public void Run<TVector>() where TVector : struct, ISimd<TVector, double> => IsBuilt = chain.Build<TVector>(noise, work);
    }
}
