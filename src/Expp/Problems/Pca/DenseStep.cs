using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// Fair PCA without sparsity, by power steps with momentum. For any weights, the leading eigenvalues of the weighted
/// covariance bound every frame's merit, so each stage ends by comparing that bound with the best frame so far.
/// </summary>
internal sealed class DenseStep : IInnerStep
{
    /// <summary>A stage that closes less than this share of the tolerance is the last.</summary>
    private const double Stalled = 0.1;

    /// <summary>Meeting the bound needs the groups closely balanced, which a single pass is slow to do.</summary>
    private const int BalancingPasses = 3;

    private readonly PcaTask task;
    private readonly GroupImages images;
    private readonly FairPowerStep power;
    private readonly Polar polar;
    private readonly double[] point, previous, next, pull;
    private Start start = null!;
    private double penaltyWeight, lastMerit, meritBefore, boundBefore;
    private int momentum;

    public DenseStep(PcaTask task)
    {
        (this.task, images, polar) = (task, new GroupImages(task), new Polar(task.Components, task.Features));
        power = new FairPowerStep(task, images, BalancingPasses);
        (point, previous, next, pull) =
            (new double[task.Length], new double[task.Length], new double[task.Length], new double[task.Length]);
        Best = new double[task.Length];
    }

    public double[] Best { get; }

    public double BestMerit { get; private set; }

    public double Bound { get; private set; }

    public double[] Weights => power.Weights.Values;

    /// <summary>Begins at <paramref name="jittered"/>, and will return nothing worse than <paramref name="frame"/>.</summary>
    public void Reset(double[] frame, double[] jittered, double bound, Start current)
    {
        (start, images.Team, Bound, BestMerit) = (current, current.Team, bound, double.NegativeInfinity);
        jittered.CopyTo(point, 0);
        task.Data.Shares.CopyTo(Weights, 0);
        Consider(frame);
    }

    public void BeginStage(in Stage stage)
    {
        (penaltyWeight, momentum, lastMerit) = (stage.PenaltyWeight, 0, double.NegativeInfinity);
        (meritBefore, boundBefore) = (BestMerit, Bound);
        point.CopyTo(previous, 0);
    }

    public double Advance(int iteration)
    {
        Consider(point);
        // The weighted merit is smooth, where the smallest would stop the momentum at every small imbalance.
        double merit = TensorPrimitives.Dot<double>(Weights, images.Merits);
        momentum = merit < lastMerit ? 0 : momentum + 1;
        TensorPrimitives.Multiply(point, penaltyWeight, pull);
        power.Take(pull, next);
        lastMerit = TensorPrimitives.Dot<double>(Weights, images.Merits);
        double change = TensorPrimitives.Distance<double>(next, previous) / Math.Sqrt(task.Components);
        TensorPrimitives.Subtract(next, previous, point);
        TensorPrimitives.MultiplyAdd(point, momentum / (momentum + 3.0), next, point);
        polar.Orthonormalize(task.View(point), images.Team);
        next.CopyTo(previous, 0);
        return change;
    }

    public bool HasArrived(Schedule schedule)
    {
        previous.CopyTo(point, 0);
        Consider(point);
        var (bound, leading) = DualBound.At(task, Weights, start);
        Bound = Math.Min(Bound, bound);
        double before = BestMerit;
        if (Consider(leading) > before)
            leading.CopyTo(point, 0);
        return Bound - BestMerit <= task.Tolerance || BestMerit - meritBefore + (boundBefore - Bound) <= Stalled * task.Tolerance;
    }

    /// <summary>Where a gap remains, the weights that balance the best frame need not be those of the lowest bound.</summary>
    public void NarrowGap()
    {
        if (Bound - BestMerit > task.Tolerance)
            Bound = Math.Min(Bound, DualBound.Lower(task, Weights, MeritsOf, start));

        double[] MeritsOf(double[] frame)
        {
            Consider(frame);
            return images.Merits;
        }
    }

    public (double Objective, double Distance) Measure() => (task.ObjectiveOf(BestMerit), 0);

    private double Consider(double[] frame)
    {
        double merit = images.Evaluate(frame);
        if (merit > BestMerit)
        {
            BestMerit = merit;
            frame.CopyTo(Best, 0);
        }
        return merit;
    }
}
