using System.Numerics.Tensors;
using Expp.Solving;

namespace Expp.Benchmarks.Support;

/// <summary>Objectives such as a user would write, each of a vector x and a Gaussian matrix A.</summary>
internal static class OwnObjectives
{
    /// <summary>‖Ax − y‖², where y comes from hidden signs, so that the least value over signs is 0.</summary>
    public static ObjectiveFunction SignFit(int equations, int unknowns)
    {
        double[][] rows = GaussianRows(equations, unknowns);
        double[] hidden = [.. Synthetic.Gaussians(unknowns, seed: 5).Select(value => Math.CopySign(1, value))];
        double[] targets = [.. rows.Select(row => TensorPrimitives.Dot<double>(row, hidden))];
        return (point, gradient) =>
        {
            double sum = 0;
            for (int row = 0; row < rows.Length; row++)
            {
                double error = TensorPrimitives.Dot(rows[row], point) - targets[row];
                TensorPrimitives.MultiplyAdd(rows[row], 2 * error, gradient, gradient);
                sum += error * error;
            }
            return sum;
        };
    }

    /// <summary>The largest entry of Ax, which has a kink wherever two entries tie.</summary>
    public static ObjectiveFunction WorstCase(int cases, int unknowns)
    {
        double[][] rows = GaussianRows(cases, unknowns);
        return (point, gradient) =>
        {
            double worst = double.NegativeInfinity;
            foreach (double[] row in rows)
            {
                double value = TensorPrimitives.Dot(row, point);
                if (value <= worst)
                    continue;
                worst = value;
                row.CopyTo(gradient);
            }
            return worst;
        };
    }

    private static double[][] GaussianRows(int rows, int columns) =>
        [.. Synthetic.Gaussians(rows * columns, seed: 4).Chunk(columns)];
}
