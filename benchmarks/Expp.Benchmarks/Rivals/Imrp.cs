using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Benchmarks.Rivals;

/// <summary>
/// Our version of Benidis, Sun, Babu and Palomar's iterative minimisation of rectangular Procrustes problems, for sparse PCA.
/// Its penalty is logarithmic, and sharpens in stages. We extrapolate by momentum.
/// </summary>
internal static class Imrp
{
    private const int StepsPerStage = 300;

    /// <summary>The penalty at strength 1, in units of the largest variance of a feature.</summary>
    private const double Strongest = 8;

    /// <summary>In each stage, the penalty is smooth for loadings below this size.</summary>
    private static readonly double[] Softnesses = [0.1, 0.03, 0.01, 0.003, 0.001];

    /// <summary>Starts from plain PCA's rows of loadings, and returns sparse ones. The strength is from 0 to 1.</summary>
    public static DenseMatrix Solve(DenseMatrix covariance, DenseMatrix plain, double strength, Team team)
    {
        int rank = plain.Rows;
        int size = plain.Columns;
        double[] current = [.. plain.Data];
        double[] ahead = [.. plain.Data];
        var next = new double[current.Length];
        DenseProduct.Multiply(plain.AsBlock(), covariance.AsBlock(), AsFrame(next), team);
        double[] variances = [.. next.Chunk(size).Select(image => TensorPrimitives.Norm<double>(image))];
        double widest = Enumerable.Range(0, size).Max(feature => covariance[feature, feature]);
        var polar = new Polar(rank, size);
        foreach (double softness in Softnesses)
        {
            for (int step = 0; step < StepsPerStage; step++)
            {
                DenseProduct.Multiply(AsFrame(ahead), covariance.AsBlock(), AsFrame(next), team);
                for (int component = 0; component < rank; component++)
                {
                    // Falling priorities keep the components in order.
                    double priority = 1 - 0.5 * component / rank;
                    double penalty = Strongest * strength * widest * priority * variances[component] / variances[0];
                    AddPenalty(AsFrame(next).Row(component), AsFrame(ahead).Row(component), priority, penalty, softness);
                }
                polar.Orthonormalize(AsFrame(next), team);
                TensorPrimitives.Lerp(next, current, -step / (step + 3.0), ahead);
                (current, next) = (next, current);
            }
        }
        return new DenseMatrix(rank, size, current);

        Block<double> AsFrame(double[] values) => new(values, rank, size);
    }

    /// <summary>Adds to a component's image the slope of a quadratic that bounds the penalty at these loadings.</summary>
    private static void AddPenalty(Span<double> image, Span<double> loadings, double priority, double penalty, double softness)
    {
        double scale = penalty / (2 * Math.Log(1 + 1 / softness));
        for (int feature = 0; feature < image.Length; feature++)
        {
            double magnitude = Math.Max(Math.Abs(loadings[feature]), softness);
            image[feature] = priority * image[feature] + (Weight(softness) - Weight(magnitude)) * loadings[feature];
        }

        double Weight(double magnitude) => scale / (magnitude * (magnitude + softness));
    }
}
