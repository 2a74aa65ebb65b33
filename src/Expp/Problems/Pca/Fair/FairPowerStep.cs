using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// Takes one step of the power method for the worst-off group, from a frame X and with a pull towards a matrix B.
/// <para>
/// Variance is convex, so group t's lies above its tangent at X. The frame that maximises the lowest tangent plus 2⟨B, ·⟩ is
/// the polar factor of A = Σ wₜ(XRₜ + B), where Rₜ is the group's covariance. The weights w minimise
/// 2‖A‖∗ − Σ wₜ(varianceₜ + offsetₜ), where ‖A‖∗ is the sum of A's singular values. More passes find w more exactly.
/// </para>
/// </summary>
internal sealed class FairPowerStep(PcaTask task, GroupImages images, int passes)
{
    /// <summary>Eigenvalues of AAᵀ below this share of the largest are rounding error.</summary>
    private const double Negligible = 1e-14;

    private readonly Polar polar = new(task.Components, task.Features);
    private readonly SymmetricEigen eigen = new(task.Components);
    private readonly Block<double> gram = Block<double>.Allocate(task.Components, task.Components);
    private readonly Block<double> quadratic = Block<double>.Allocate(task.Groups, task.Groups);
    private readonly double[] whitened = new double[task.Groups > 1 ? images.Stack.Length : 0];
    private readonly double[] linear = new double[task.Groups];

    public GroupWeights Weights { get; } = new(task.Groups);

    /// <summary>Writes the frame that follows the one last evaluated, and uses up its images.</summary>
    public void Take(ReadOnlySpan<double> pull, double[] next)
    {
        for (int group = 0; group < task.Groups; group++)
        {
            TensorPrimitives.Add(images[group], pull, images[group]);
            linear[group] = -images.Merits[group] - 2 * images.Offsets[group];
        }
        for (int pass = 0; pass < passes && task.Groups > 1; pass++)
            Balance(next);
        images.Mix(Weights.Values, next);
        polar.Orthonormalize(task.View(next), images.Team);
    }

    /// <summary>Moves the weights to the least of a quadratic that touches ‖A‖∗ from above.</summary>
    private void Balance(double[] mixed)
    {
        images.Mix(Weights.Values, mixed);
        DenseProduct.Multiply(task.View(mixed), task.View(mixed), gram, images.Team, Transposed.Right);
        eigen.Decompose(gram);
        if (!(eigen.Values[0] > 0))
            return;
        // The quadratic's coefficients are the inner products of the images, each multiplied by (AAᵀ)^−¼.
        for (int index = 0; index < task.Components; index++)
        {
            double factor = Math.Pow(Math.Max(eigen.Values[index], Negligible * eigen.Values[0]), -0.25);
            TensorPrimitives.Multiply(eigen.Vectors.Row(index), factor, gram.Row(index));
        }
        for (int group = 0; group < task.Groups; group++)
            DenseProduct.Multiply(gram, task.View(images.Stack, group), task.View(whitened, group), images.Team);
        var flat = new Block<double>(whitened, task.Groups, task.Length);
        DenseProduct.Multiply(flat, flat, quadratic, images.Team, Transposed.Right);
        Weights.Minimize(quadratic, linear);
    }
}
