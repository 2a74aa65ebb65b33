using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Benchmarks.Rivals;

/// <summary>
/// Our version of Journée, Nesterov, Richtárik and Sepulchre's generalised power method for sparse PCA, with an l1 penalty. It
/// finds one component at a time, and takes what that explains out of the covariance.
/// </summary>
internal static class GPower
{
    private const int MostSteps = 300;

    /// <summary>A component has settled once a step moves it less than this.</summary>
    private const double Settled = 1e-5;

    /// <summary>The method ends by refitting each component on its own features, with this many power steps.</summary>
    private const int RefittingSteps = 20;

    /// <summary>Returns as many rows of loadings as plain PCA has. The strength of the penalty is from 0 to 1.</summary>
    public static DenseMatrix Solve(DenseMatrix covariance, DenseMatrix plain, double strength, Team team)
    {
        int size = covariance.Rows;
        var remaining = new Block<double>([.. covariance.Data], size, size);
        var loadings = new DenseMatrix(plain.Rows, size);
        for (int component = 0; component < plain.Rows; component++)
        {
            double[] loading = FindComponent(remaining, strength, team);
            double[] explained = Correlations(remaining, loading, team);
            var asColumn = new Block<double>(explained, size, 1);
            var asRow = new Block<double>(explained, 1, size);
            DenseProduct.Multiply(asColumn, asRow, remaining, team, Transposed.Neither, -1, accumulate: true);
            TensorPrimitives.Divide(loading, TensorPrimitives.Norm<double>(loading), loadings.AsBlock().Row(component));
        }
        return loadings;
    }

    private static double[] FindComponent(Block<double> covariance, double strength, Team team)
    {
        int widest = Enumerable.Range(0, covariance.Rows).MaxBy(feature => covariance[feature, feature]);
        double threshold = strength * Math.Sqrt(covariance[widest, widest]);
        var loading = new double[covariance.Rows];
        loading[widest] = 1;
        for (int step = 0; step < MostSteps; step++)
        {
            double[] previous = loading;
            loading = Array.ConvertAll(Correlations(covariance, loading, team), Shrink);
            if (TensorPrimitives.Distance<double>(loading, previous) <= Settled)
                break;
        }
        for (int step = 0; step < RefittingSteps; step++)
            loading = [.. Correlations(covariance, loading, team).Zip(loading, (value, kept) => kept == 0 ? 0 : value)];
        return loading;

        double Shrink(double value) => Math.Sign(value) * Math.Max(Math.Abs(value) - threshold, 0);
    }

    /// <summary>Each feature's covariance with the component's scores, once those are scaled to a variance of 1.</summary>
    private static double[] Correlations(Block<double> covariance, double[] loading, Team team)
    {
        var image = new double[loading.Length];
        DenseProduct.Multiply(new Block<double>(loading, 1, loading.Length), covariance, new(image, 1, image.Length), team);
        TensorPrimitives.Divide(image, Math.Sqrt(TensorPrimitives.Dot<double>(loading, image)), image);
        return image;
    }
}
