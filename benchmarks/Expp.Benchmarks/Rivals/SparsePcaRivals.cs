using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Benchmarks.Rivals;

/// <summary>
/// Our versions of two published methods for sparse PCA. Each takes a covariance, plain PCA's loadings as rows, and a strength
/// from 0 to 1, and returns loadings as rows.
/// </summary>
internal static class SparsePcaRivals
{
    private const int Steps = 300;

    /// <summary>IMRP's penalty at strength 1, in units of the largest variance of a feature.</summary>
    private const double Strongest = 8;

    /// <summary>
    /// Journée, Nesterov, Richtárik and Sepulchre's generalised power method with an l1 penalty: one component at a time, with
    /// deflation.
    /// </summary>
    public static DenseMatrix GPower(DenseMatrix covariance, DenseMatrix plain, double strength, Team team)
    {
        int size = covariance.Rows;
        var (left, loadings, image) = (
            new DenseMatrix(size, size, [.. covariance.Data]), new DenseMatrix(plain.Rows, size), new double[size]);
        for (int component = 0; component < plain.Rows; component++)
        {
            int widest = Enumerable.Range(0, size).MaxBy(feature => left[feature, feature]);
            double threshold = strength * Math.Sqrt(left[widest, widest]);
            double[] loading = new double[size], previous = new double[size];
            loading[widest] = 1;
            // With A the data, this is Aᵀx for the unit vector x along A × loading.
            void Correlate()
            {
                DenseProduct.Multiply(new Block<double>(loading, 1, size), left.AsBlock(), new(image, 1, size), team);
                TensorPrimitives.Divide(image, Math.Sqrt(TensorPrimitives.Dot<double>(loading, image)), image);
            }
            for (int step = 0; step < Steps && TensorPrimitives.Distance<double>(loading, previous) > 1e-5; step++)
            {
                Correlate();
                previous = loading;
                loading = [.. image.Select(value => Math.Sign(value) * Math.Max(Math.Abs(value) - threshold, 0))];
            }
            // The method ends by refitting the loading on its support.
            for (int step = 0; step < 20; step++)
            {
                Correlate();
                loading = [.. image.Zip(loading, (value, kept) => kept == 0 ? 0 : value)];
            }
            Correlate();
            DenseProduct.Multiply(
                new Block<double>(image, size, 1), new(image, 1, size), left.AsBlock(), team, Transposed.Neither, -1,
                accumulate: true);
            TensorPrimitives.Divide(loading, TensorPrimitives.Norm<double>(loading), loadings.AsBlock().Row(component));
        }
        return loadings;
    }

    /// <summary>
    /// Benidis, Sun, Babu and Palomar's iterative minimisation of rectangular Procrustes problems, with a logarithmic penalty
    /// that sharpens in stages. We extrapolate by momentum.
    /// </summary>
    public static DenseMatrix Imrp(DenseMatrix covariance, DenseMatrix plain, double strength, Team team)
    {
        var (rank, size) = (plain.Rows, plain.Columns);
        double[] current = [.. plain.Data], from = [.. plain.Data], next = new double[current.Length];
        DenseProduct.Multiply(plain.AsBlock(), covariance.AsBlock(), new(next, rank, size), team);
        double[] variances = [.. next.Chunk(size).Select(image => TensorPrimitives.Norm<double>(image))];
        double widest = Enumerable.Range(0, size).Max(feature => covariance[feature, feature]);
        var polar = new Polar(rank, size);
        foreach (double softness in (double[])[0.1, 0.03, 0.01, 0.003, 0.001])
        {
            for (int step = 0; step < Steps; step++)
            {
                DenseProduct.Multiply(new Block<double>(from, rank, size), covariance.AsBlock(), new(next, rank, size), team);
                for (int index = 0; index < next.Length; index++)
                {
                    double order = 1 - 0.5 * (index / size) / rank,
                        penalty = Strongest * strength * widest * order * variances[index / size] / variances[0];
                    double Weight(double magnitude) =>
                        penalty / (2 * Math.Log(1 + 1 / softness) * magnitude * (magnitude + softness));
                    next[index] =
                        order * next[index]
                        + (Weight(softness) - Weight(Math.Max(Math.Abs(from[index]), softness))) * from[index];
                }
                polar.Orthonormalize(new(next, rank, size), team);
                TensorPrimitives.Lerp(next, current, -step / (step + 3.0), from);
                (current, next) = (next, current);
            }
        }
        return new DenseMatrix(rank, size, current);
    }
}
