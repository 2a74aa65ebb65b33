using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// Turns a frame within its span to raise the sum of its loadings' fourth powers, which gathers each on a few features.
/// </summary>
internal static class Varimax
{
    /// <summary>It only makes a start, so a rough answer is enough.</summary>
    private const int MostSteps = 60;
    private const double Tolerance = 1e-3;

    public static double[] Rotate(PcaTask task, double[] frame, Start start)
    {
        var (turned, cubes) = (frame[..task.Length], new double[task.Length]);
        var (rotation, polar) =
            (Block<double>.Allocate(task.Components, task.Components), new Polar(task.Components, task.Components));
        for (int step = 0; step < MostSteps && !start.ShouldStop; step++)
        {
            TensorPrimitives.Multiply<double>(turned, turned, cubes);
            TensorPrimitives.Subtract(cubes, 1.0 / task.Features, cubes);
            TensorPrimitives.Multiply<double>(cubes, turned, cubes);
            DenseProduct.Multiply(task.View(cubes), task.View(frame), rotation, start.Team, Transposed.Right);
            polar.Orthonormalize(rotation, start.Team);
            DenseProduct.Multiply(rotation, task.View(frame), task.View(cubes), start.Team);
            (turned, cubes) = (cubes, turned);
            if (TensorPrimitives.Distance<double>(turned, cubes) < Tolerance)
                break;
        }
        return turned;
    }
}
