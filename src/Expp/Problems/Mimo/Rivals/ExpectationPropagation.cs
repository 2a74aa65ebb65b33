using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo.Rivals;

/// <summary>
/// Expectation propagation with a full 2 by 2 Gaussian site for each symbol, and moments damped by a half. Its first iteration
/// is the unbiased linear MMSE detector.
/// </summary>
internal sealed class ExpectationPropagation(Link link, int iterations) : IDetector
{
    /// <summary>Damping makes for slow convergence: with fewer iterations the error rate is visibly higher.</summary>
    public const int UsualIterations = 20;

    /// <summary>These floors keep every matrix positive definite.</summary>
    private const double LeastPrecision = 1e-2, LeastVariance = 1e-9;

    private readonly RealModel model = new(link);
    private readonly SymbolBelief belief = new(link.Constellation);
    private readonly InverseCholesky cholesky = new(2 * link.Streams);
    private readonly Block<double> joint = Block<double>.Allocate(2 * link.Streams, 2 * link.Streams);
    private readonly Symmetric2[] sitePrecisions = new Symmetric2[link.Streams];
    private readonly Complex[] siteShifts = new Complex[link.Streams], means = new Complex[link.Streams];
    private readonly double[] shift = new double[2 * link.Streams], variances = new double[2 * link.Streams];
    private readonly double[] crosses = new double[2 * link.Streams];
    private double noisePrecision;

    public static double Bytes(Link link) => RealModel.Bytes(link) + 8.0 * sizeof(double) * link.Streams * link.Streams;

    public void SetChannel(ReadOnlySpan<Complex> channel, double noiseVariance, Start start)
    {
        model.SetChannel(channel, start.Team);
        noisePrecision = 2 / noiseVariance;
    }

    public void Detect(ReadOnlySpan<Complex> received, Span<int> indices, Start start)
    {
        model.SetReceived(received);
        Array.Fill(sitePrecisions, Symmetric2.Scalar(2));
        Array.Clear(siteShifts);
        int made = 0;
        do
        {
            FindMarginals();
            for (int stream = 0; stream < link.Streams; stream++)
                indices[stream] = UpdateSite(stream);
        }
        while (++made < iterations && !start.ShouldStop);
    }

    /// <summary>Each symbol's mean and covariance under the likelihood and the sites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindMarginals()
    {
        for (int row = 0; row < joint.Rows; row++)
            TensorPrimitives.Multiply(model.Gram.Row(row), noisePrecision, joint.Row(row));
        for (int stream = 0, part = 0; stream < link.Streams; stream++, part += 2)
        {
            joint[part, part] += sitePrecisions[stream].Real;
            joint[part, part + 1] += sitePrecisions[stream].Cross;
            joint[part + 1, part] += sitePrecisions[stream].Cross;
            joint[part + 1, part + 1] += sitePrecisions[stream].Imaginary;
        }
        cholesky.Factor(joint);
        TensorPrimitives.MultiplyAdd(model.Matched, noisePrecision, Complexes.Parts(siteShifts), shift);
        Span<double> mean = Complexes.WritableParts(means);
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

    /// <summary>Returns the likeliest point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int UpdateSite(int stream)
    {
        Symmetric2 marginal = new(variances[2 * stream], crosses[2 * stream], variances[2 * stream + 1]);
        Symmetric2 precision = marginal.Inverse(), cavity = precision - sitePrecisions[stream];
        Complex cavityShift = precision * means[stream] - siteShifts[stream];
        var (likeliest, mean, covariance) = belief.Weigh(cavity, cavityShift);
        Symmetric2 damped = 0.5 * (covariance + marginal) + Symmetric2.Scalar(LeastVariance);
        sitePrecisions[stream] = (damped.Inverse() - cavity).AtLeast(LeastPrecision);
        siteShifts[stream] = (sitePrecisions[stream] + cavity) * (0.5 * (mean + means[stream])) - cavityShift;
        return likeliest;
    }
}
