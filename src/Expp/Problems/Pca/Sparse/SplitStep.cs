using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>A stage of a <see cref="SplitStep"/>.</summary>
/// <param name="PenaltyWeight">The weight β that ties the two frames.</param>
/// <param name="MaxIterations">The number of steps. Stages are short, and always run to their end.</param>
/// <param name="Slack">The sparse frame may hold this many times the count of non-zeros.</param>
internal readonly record struct SplitStage(double PenaltyWeight, int MaxIterations, double Slack) : IStage
{
    public double Tolerance => 0;
}

/// <summary>
/// Sparse PCA by alternating directions. It improves an orthonormal frame X and a sparse frame Z in turn, tied by the penalty
/// β‖D(X − Z + U)‖². The multiplier U sums their past differences, and the diagonal D² holds each component's stiffness. As the
/// weight β rises, the two frames meet.
/// </summary>
internal sealed class SplitStep(PcaTask task, GroupImages images, PatternSurface surface) : IInnerStep<SplitStage>
{
    /// <summary>Once the frames are this close, the pattern has settled.</summary>
    private const double Met = 1e-3;

    private readonly FairPowerStep power = new(task, images, passes: 1);
    private readonly Thresholding thresholding = new(task);
    private readonly double[] frame = new double[task.Length];
    private readonly double[] sparse = new double[task.Length];
    private readonly double[] multiplier = new double[task.Length];
    private readonly double[] pull = new double[task.Length];
    private readonly double[] stiffness = new double[task.Components];
    private Work work;
    private double weight;
    private double slack;

    /// <summary>
    /// Begins at this frame. A component's stiffness is its variance over the smallest, to the given power, so at a power of 1
    /// the strong components get more non-zeros.
    /// </summary>
    public void Reset(double[] from, double[] groupWeights, double stiffnessPower, SplitStage first, Work allowed)
    {
        work = allowed;
        weight = first.PenaltyWeight;
        slack = first.Slack;
        for (int index = 0; index < frame.Length; index++)
            frame[index] = Quantizer.Round(from[index], 1 / Math.Sqrt(task.Features), Quantizer.StartLevels);
        groupWeights.CopyTo(power.Weights.Values, 0);
        Array.Clear(multiplier);
        images.Evaluate(frame);
        MeasureStiffness(stiffnessPower);
        Sparsify();
        Array.Clear(multiplier);
    }

    public void BeginStage(in SplitStage stage)
    {
        // The force βU stays as it is while β changes.
        TensorPrimitives.Multiply(multiplier, weight / stage.PenaltyWeight, multiplier);
        weight = stage.PenaltyWeight;
        slack = stage.Slack;
    }

    /// <summary>Stages are short and always run out, so the change is not measured.</summary>
    public double Advance(int iteration)
    {
        images.Evaluate(frame);
        TensorPrimitives.Subtract<double>(sparse, multiplier, pull);
        Block<double> pulls = task.View(pull);
        for (int component = 0; component < task.Components; component++)
            TensorPrimitives.Multiply(pulls.Row(component), weight * stiffness[component], pulls.Row(component));
        power.Take(pull, frame);
        Sparsify();
        return double.PositiveInfinity;
    }

    public bool EndStage() => slack == 1 && TensorPrimitives.Distance<double>(frame, sparse) < Met;

    public (double Objective, double Distance) Measure()
    {
        double[] rounded = Round();
        return (task.ObjectiveOf(images.Evaluate(rounded)), TensorPrimitives.Distance<double>(frame, rounded));
    }

    /// <summary>A frame near Z that is both sparse and orthonormal.</summary>
    public double[] Round()
    {
        double[] rounded = [.. sparse];
        if (slack > 1)
            thresholding.Apply(rounded, stiffness, weight, 1);
        surface.MakeFeasible(rounded, work);
        return rounded;
    }

    /// <summary>Sets Z to the nearest sparse frame to X + U, and U to what that leaves out.</summary>
    private void Sparsify()
    {
        TensorPrimitives.Add<double>(frame, multiplier, multiplier);
        multiplier.CopyTo(sparse, 0);
        thresholding.Apply(sparse, stiffness, weight, slack);
        TensorPrimitives.Subtract<double>(multiplier, sparse, multiplier);
    }

    private void MeasureStiffness(double exponent)
    {
        images.Mix(power.Weights.Values, pull);
        for (int component = 0; component < task.Components; component++)
            stiffness[component] = task.VarianceOf(component, frame, pull);
        double smallest = stiffness.Min();
        foreach (ref double variance in stiffness.AsSpan())
            variance = Math.Pow(variance / smallest, exponent);
    }
}
