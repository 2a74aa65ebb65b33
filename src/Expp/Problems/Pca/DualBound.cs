using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// For any weights on the groups, no frame's smallest merit beats the weighted merit of the leading eigenvectors. That bound is
/// convex in the weights, and each frame's merits give a plane below it, so a proximal bundle method lowers it.
/// </summary>
internal static class DualBound
{
    /// <summary>Each plane costs an eigendecomposition.</summary>
    private const int MostPlanes = 30;

    private const int ModelSteps = 1000;

    /// <summary>The search ends once the planes promise less than this share of plain PCA's variance.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>The bound at these weights, and the eigenvectors behind it.</summary>
    public static (double Bound, double[] Frame) At(PcaTask task, double[] weights, Start start)
    {
        LeadingSpace leading = LeadingSpace.Of(task.Data, weights, task.Components, start.Team, start.Hurry);
        return (leading.Ceiling - TensorPrimitives.Dot<double>(weights, task.Offsets), leading.Frame);
    }

    /// <summary>The lowest bound found from these weights. <paramref name="meritsOf"/> sees every frame on the way.</summary>
    public static double Lower(PcaTask task, double[] weights, Func<double[], double[]> meritsOf, Start start)
    {
        double[] centre = [.. weights], trial = centre;
        double lowest = double.PositiveInfinity, reach = 1 / task.Pca.Values.Sum();
        List<double[]> planes = [];
        while (planes.Count < MostPlanes && !start.ShouldStop)
        {
            var (bound, frame) = At(task, trial, start);
            planes.Add([.. meritsOf(frame)]);
            if (bound < lowest)
                (lowest, centre, reach) = (bound, trial, 2 * reach);
            trial = MinimizeModel(planes, centre, reach);
            double promised = lowest - planes.Max(plane => TensorPrimitives.Dot<double>(plane, trial));
            if (planes.Count > 2 && Math.Abs(promised) < Tolerance * task.Pca.Values.Sum())
                break;
        }
        return lowest;
    }

    /// <summary>
    /// Minimises the highest plane plus ‖w − centre‖²/(2 × reach), by accelerated ascent on a mixture of the planes.
    /// </summary>
    private static double[] MinimizeModel(List<double[]> planes, double[] centre, double reach)
    {
        var (mixture, ahead, next) = (new double[planes.Count], new double[planes.Count], new double[planes.Count]);
        var weights = new double[centre.Length];
        double curvature = reach * planes.Sum(plane => plane.Length * Math.Pow(TensorPrimitives.StdDev<double>(plane), 2));
        mixture[^1] = ahead[^1] = 1;
        for (int step = 0; step < ModelSteps && curvature > 0; step++)
        {
            Respond(ahead);
            for (int index = 0; index < next.Length; index++)
                next[index] = ahead[index] + TensorPrimitives.Dot<double>(planes[index], weights) / curvature;
            Simplex.Project<double>(next);
            TensorPrimitives.Lerp(mixture, next, 1 + step / (step + 3.0), ahead);
            (mixture, next) = (next, mixture);
        }
        Respond(mixture);
        return weights;

        void Respond(double[] shares)
        {
            centre.CopyTo(weights, 0);
            for (int index = 0; index < shares.Length; index++)
                TensorPrimitives.MultiplyAdd(planes[index], -reach * shares[index], weights, weights);
            Simplex.Project<double>(weights);
        }
    }
}
