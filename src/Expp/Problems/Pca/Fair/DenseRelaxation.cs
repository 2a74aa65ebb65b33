using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>The answer to a task without its sparsity, which bounds the sparse answer and is a place to start from.</summary>
/// <param name="Frame">The best dense frame found.</param>
/// <param name="Weights">The weights that balance the groups there.</param>
/// <param name="Bound">No frame, dense or sparse, has a higher merit.</param>
internal sealed record DenseRelaxation(double[] Frame, double[] Weights, double Bound)
{
    /// <summary>It only serves another problem, so it may take just this share of a time limit.</summary>
    private const double TimeShare = 0.3;

    public static DenseRelaxation Solve(PcaTask task, Work work)
    {
        if (task.Groups == 1)
            return new DenseRelaxation(task.Pca.Frame, [1], task.PlainBound());
        work = work.Within(TimeShare);
        var step = new FairFrameStep(task);
        double[] moved = task.Perturbed(task.Pca.Frame, DensePcaSearch.Jitter, new RandomStream(0), work.Team);
        step.Reset(task.Pca.Frame, moved, task.PlainBound(), work);
        Homotopy.Run(step, FairFrameStep.StagesFor(task), work);
        step.NarrowGap();
        return new DenseRelaxation(step.Best, step.Weights, step.Bound);
    }

    /// <summary>The weights as the sparse search takes them, rounded so that the data's units do not steer it.</summary>
    public double[] RoundedWeights()
    {
        double[] rounded = [.. Weights.Select(weight => Quantizer.Round(weight, 1.0 / Weights.Length, Quantizer.StartLevels))];
        TensorPrimitives.Divide(rounded, rounded.Sum(), rounded);
        return rounded;
    }

    /// <summary>The bound, lowered by what the count of non-zeros rules out.</summary>
    public double SparseBound(PcaTask task) =>
        Math.Min(Bound, Math.Min(FeatureBound(task, Weights), FeatureBound(task, task.Data.Shares)));

    /// <summary>The bound that the largest features give, under these weights on the groups.</summary>
    private static double FeatureBound(PcaTask task, double[] weights)
    {
        bool hasOneFeatureEach = task.Sparsity.Total == task.Components;
        bool holds = task.Data.IsComplete && (task.Data.IsSemidefinite || hasOneFeatureEach);
        if (!holds)
            return double.PositiveInfinity;
        double variance = task.Sparsity.MostVarianceAmong(task.Data.MixDiagonals(weights));
        return variance - TensorPrimitives.Dot<double>(weights, task.Offsets);
    }
}
