using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// Multiplies a frame X by each group's covariance R. The product XR is that group's image, and tr(XRXᵀ) less the group's
/// offset is its merit. If <paramref name="quantized"/>, the products are in single precision on rounded covariances.
/// </summary>
internal sealed class GroupImages(PcaTask task, bool quantized = false)
{
    private readonly FrameMap<double>[] maps =
        [.. task.Data.Covariances.Select(group => group.CreateMap(task.Components, quantized))];

    public double[] Offsets { get; } = quantized ? [.. task.Offsets.Select(Quantizer.ToSingle)] : task.Offsets;

    /// <summary>The images, one after another. Callers may overwrite them.</summary>
    public double[] Stack { get; } = MemoryLimit.Allocate<double>(task.Groups, task.Length);

    public double[] Merits { get; } = new double[task.Groups];

    public Team Team { get; set; } = Team.Single;

    public Span<double> this[int group] => Stack.AsSpan(group * task.Length, task.Length);

    /// <summary>Finds the images and the merits, and returns the smallest merit.</summary>
    public double Evaluate(double[] frame)
    {
        for (int group = 0; group < maps.Length; group++)
        {
            maps[group](task.View(frame), task.View(Stack, group), Team);
            Merits[group] = TensorPrimitives.Dot<double>(frame, this[group]) - Offsets[group];
        }
        return Merits.Min();
    }

    /// <summary>Evaluates the frame, and returns what the searches minimise.</summary>
    public double Cost(double[] frame) => task.Sparsity.Penalty(frame) - Evaluate(frame);

    /// <summary>The weighted sum of the images.</summary>
    public void Mix(ReadOnlySpan<double> weights, Span<double> sum)
    {
        TensorPrimitives.Multiply(this[0], weights[0], sum);
        for (int group = 1; group < maps.Length; group++)
        {
            if (weights[group] != 0)
                TensorPrimitives.MultiplyAdd(this[group], weights[group], sum, sum);
        }
    }
}
