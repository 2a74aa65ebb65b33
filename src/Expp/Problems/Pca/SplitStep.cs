using System.Numerics.Tensors;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// Sparse PCA by alternating directions. An orthonormal frame X and a sparse frame Z are tied by the penalty β‖D(X − Z + U)‖²,
/// where U is the scaled multiplier. As β rises they meet. A stage's shape is how many times the count Z may hold.
/// </summary>
internal sealed class SplitStep(PcaTask task, GroupImages images, Support support) : IInnerStep
{
    /// <summary>Once the frames are this close, the pattern has settled.</summary>
    private const double Met = 1e-3;

    private readonly FairPowerStep power = new(task, images, passes: 1);
    private readonly Thresholding thresholding = new(task);
    private readonly double[] frame = new double[task.Length], sparse = new double[task.Length];
    private readonly double[] multiplier = new double[task.Length];
    private readonly double[] pull = new double[task.Length], stiffness = new double[task.Components];
    private Func<bool> hurry = () => false;
    private double weight, slack;

    /// <summary>
    /// D² is each component's variance over the smallest, to this power: at 1, the strong ones get more non-zeros.
    /// </summary>
    public void Reset(double[] from, double[] groupWeights, double stiffnessPower, Stage first, Start start)
    {
        (weight, slack, hurry) = (first.PenaltyWeight, first.Shape, start.Hurry);
        for (int index = 0; index < frame.Length; index++)
            frame[index] = Coarse.Round(from[index], 1 / Math.Sqrt(task.Features), Coarse.StartLevels);
        groupWeights.CopyTo(power.Weights.Values, 0);
        Array.Clear(multiplier);
        images.Evaluate(frame);
        MeasureStiffness(stiffnessPower);
        Sparsify();
        Array.Clear(multiplier);
    }

    public void BeginStage(in Stage stage)
    {
        TensorPrimitives.Multiply(multiplier, weight / stage.PenaltyWeight, multiplier);
        (weight, slack) = (stage.PenaltyWeight, stage.Shape);
    }

    /// <summary>Stages are short and always run out, so the change is not measured.</summary>
    public double Advance(int iteration)
    {
        images.Evaluate(frame);
        TensorPrimitives.Subtract<double>(sparse, multiplier, pull);
        var pulls = task.View(pull);
        for (int component = 0; component < task.Components; component++)
            TensorPrimitives.Multiply(pulls.Row(component), weight * stiffness[component], pulls.Row(component));
        power.Take(pull, frame);
        Sparsify();
        return double.PositiveInfinity;
    }

    public bool HasArrived(Schedule schedule) => slack == 1 && TensorPrimitives.Distance<double>(frame, sparse) < Met;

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
        support.MakeFeasible(rounded, hurry);
        return rounded;
    }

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
        TensorPrimitives.Divide(stiffness, TensorPrimitives.Min<double>(stiffness), stiffness);
        TensorPrimitives.Pow(stiffness, exponent, stiffness);
    }
}
