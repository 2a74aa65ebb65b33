using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// The paper's detector: Algorithm 1 over the PSK polygons, from x = 0. The paper has no QAM, which gets a box.
/// </summary>
internal sealed class PaperDetector : PursuitDetector, IObjective
{
    /// <summary>As published, but with the ε₂ rule off: it ends most runs while λ is still too small to matter.</summary>
    private static readonly Schedule Published = Schedule.Geometric(0.01, 5, 1e4, 100, 1e-4);

    private readonly RealModel model;
    private readonly ConstantModulusSet set;
    private readonly GradientStep step;
    private readonly Complex[] turned;

    /// <summary>The set's two-point constellation is ±j, so BPSK is solved a quarter turn round.</summary>
    private readonly Complex turn;

    public PaperDetector(Link link) : base(link, polish: false)
    {
        set = link.Constellation.IsQam
            ? new GridSet(link.Streams, link.Constellation)
            : new PskSet(link.Streams, link.Constellation.FactorSize);
        (model, step) = (new RealModel(link), new GradientStep(this, set, 0));
        (turned, turn) = (new Complex[link.Antennas], link.Constellation == Constellation.Bpsk ? Complex.ImaginaryOne : 1);
    }

    public override void SetChannel(ReadOnlySpan<Complex> channel, double noiseVariance, Start start)
    {
        base.SetChannel(channel, noiseVariance, start);
        model.SetChannel(channel, start.Team);
        // Scaled, since the power iteration squares what is already a square.
        double unit = Lanes.Model.EnergyUnit, largest = unit * PowerIteration.LargestMagnitude(set.Dimension, (vector, image) =>
        {
            model.Multiply(vector, image);
            TensorPrimitives.Divide(image, unit, image);
        }, start.Hurry);
        step.Lipschitz = 2 * largest;
    }

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double residual = model.Evaluate(point, gradient);
        TensorPrimitives.Multiply(gradient, 2, gradient);
        return residual;
    }

    protected override void Search(ReadOnlySpan<Complex> received, Start start)
    {
        TensorPrimitives.Multiply(received, turn, turned);
        model.SetReceived(turned);
        do
        {
            foreach (ref double entry in step.Point.AsSpan())
                entry = RunsMade == 0 ? 0 : start.Random.NextDouble(-1, 1);
            set.Project(step.Point);
            Homotopy.Run(step, Published, start);
            set.Round(step.Point);
            for (int part = 0; part < set.Dimension; part += 2)
                Lanes.Set(part / 2, 0, new Complex(step.Point[part], step.Point[part + 1]) / turn);
            Collect(1, start);
        }
        while (RunsMade < (Runs ?? 1 << Effort) && !start.ShouldStop);
    }
}
