using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Detects by expectation propagation. A Gaussian in the plane, its site, stands in for each symbol's constellation, and each
/// iteration moves the sites halfway to the moments that the constellation gives. One iteration is the unbiased MMSE detector.
/// </summary>
internal sealed class ExpectationPropagation(MimoLink link, int iterations, SymbolPriors? priors = null) : IDetector
{
    /// <summary>Damping makes for slow convergence: with fewer iterations the error rate is visibly higher.</summary>
    public const int UsualIterations = 20;

    /// <summary>This floor on a site's precision keeps the joint precision positive definite.</summary>
    private const double LeastPrecision = 1e-2;

    /// <summary>This floor on a symbol's variance keeps its covariance invertible.</summary>
    private const double LeastVariance = 1e-9;

    private readonly RealModel model = new(link);
    private readonly SymbolBelief belief = new(link.Constellation, priors);
    private readonly InverseCholesky cholesky = new(2 * link.Streams);
    private readonly Block<double> joint = Block<double>.Allocate(2 * link.Streams, 2 * link.Streams);
    private readonly Symmetric2[] sitePrecisions = new Symmetric2[link.Streams];
    private readonly Complex[] siteShifts = new Complex[link.Streams];
    private readonly Complex[] means = new Complex[link.Streams];
    private readonly double[] shift = new double[2 * link.Streams];
    private readonly double[] variances = new double[2 * link.Streams];
    private readonly double[] crosses = new double[2 * link.Streams];
    private readonly int[] likeliest = new int[link.Streams];
    private double noisePrecision;

    public static double Bytes(MimoLink link) => RealModel.Bytes(link) + 8.0 * sizeof(double) * link.Streams * link.Streams;

    public void SetChannel(ReadOnlySpan<Complex> channel, double noiseVariance, Work work)
    {
        model.SetChannel(channel, work.Team);
        noisePrecision = 2 / noiseVariance;
    }

    public void Detect(ReadOnlySpan<Complex> received, Span<int> indices, RandomStream random, Work work)
    {
        Propagate(received, posterior: null, work);
        likeliest.CopyTo(indices);
    }

    /// <summary>Fills a posterior. Returns false if rounding broke the iteration, as it can at next to no noise.</summary>
    public bool Estimate(ReadOnlySpan<Complex> received, SymbolPosterior posterior, Work work)
    {
        Propagate(received, posterior, work);
        posterior.SetBest(likeliest);
        return double.IsFinite(TensorPrimitives.Sum<double>(posterior.Probabilities));
    }

    private void Propagate(ReadOnlySpan<Complex> received, SymbolPosterior? posterior, Work work)
    {
        model.SetReceived(received);
        for (int stream = 0; stream < link.Streams; stream++)
        {
            sitePrecisions[stream] = Symmetric2.Scalar(2 / (priors?.Variances[stream] ?? 1));
            siteShifts[stream] = sitePrecisions[stream] * (priors?.Means[stream] ?? 0);
        }
        bool isLast = false;
        for (int iteration = 1; !isLast; iteration++)
        {
            FindMarginals();
            isLast = iteration == iterations || work.ShouldStop;
            for (int stream = 0; stream < link.Streams; stream++)
            {
                likeliest[stream] = UpdateSite(stream);
                for (int factor = 0; isLast && posterior is not null && factor < link.Constellation.Factors.Length; factor++)
                    belief.WriteProbabilities(factor, posterior.ProbabilitiesOf(stream, factor));
            }
        }
    }

    /// <summary>Finds each symbol's mean and covariance under the likelihood and the sites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindMarginals()
    {
        for (int row = 0; row < joint.Rows; row++)
            TensorPrimitives.Multiply(model.Gram.Row(row), noisePrecision, joint.Row(row));
        for (int stream = 0; stream < link.Streams; stream++)
        {
            int part = 2 * stream;
            joint[part, part] += sitePrecisions[stream].Real;
            joint[part, part + 1] += sitePrecisions[stream].Cross;
            joint[part + 1, part] += sitePrecisions[stream].Cross;
            joint[part + 1, part + 1] += sitePrecisions[stream].Imaginary;
        }
        cholesky.Factor(joint);
        TensorPrimitives.MultiplyAdd(model.Matched, noisePrecision, ComplexVectors.Parts(siteShifts), shift);
        Span<double> mean = ComplexVectors.WritableParts(means);
        mean.Clear();
        Array.Clear(variances);
        Array.Clear(crosses);
        for (int row = 0; row < joint.Rows; row++)
        {
            ReadOnlySpan<double> root = cholesky.Root.Row(row);
            TensorPrimitives.MultiplyAdd(root, TensorPrimitives.Dot(root, shift), mean, mean);
            TensorPrimitives.MultiplyAdd(root, root, variances, variances);
            TensorPrimitives.MultiplyAdd(root[..^1], root[1..], crosses.AsSpan(..^1), crosses.AsSpan(..^1));
        }
    }

    /// <summary>Refits a symbol's site, and returns its likeliest point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int UpdateSite(int stream)
    {
        Symmetric2 marginal = new(variances[2 * stream], crosses[2 * stream], variances[2 * stream + 1]);
        Symmetric2 precision = marginal.Inverse();
        // The cavity is what the channel and the other symbols say about this one.
        Symmetric2 cavity = precision - sitePrecisions[stream];
        Complex cavityShift = precision * means[stream] - siteShifts[stream];
        var (point, mean, covariance) = belief.Weigh(stream, cavity, cavityShift);
        Symmetric2 damped = 0.5 * (covariance + marginal) + Symmetric2.Scalar(LeastVariance);
        sitePrecisions[stream] = (damped.Inverse() - cavity).AtLeast(LeastPrecision);
        siteShifts[stream] = (sitePrecisions[stream] + cavity) * (0.5 * (mean + means[stream])) - cavityShift;
        return point;
    }
}
