using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>
/// Fitted components, which <see cref="PrincipalComponents.Apply"/> scores new rows with. A row's scores are
/// loadings × ((row − means) / deviations).
/// </summary>
public sealed class PcaModel
{
    /// <summary>Inner products may be this far from those of an orthonormal frame, as after single precision.</summary>
    private const double OrthonormalTolerance = 1e-5;

    /// <summary>Rebuilds a model from its parts, as they were saved. It copies them.</summary>
    /// <exception cref="ArgumentException">The loadings are not orthonormal, or another part does not fit them.</exception>
    public PcaModel(DenseMatrix loadings, IReadOnlyList<double>? means, IReadOnlyList<double>? deviations)
    {
        Require.Finite(loadings, "the loadings");
        int features = loadings.Columns;
        Require.That(loadings.Rows > 0 && IsOrthonormal(loadings), $"The model's loadings must have orthonormal rows.");
        Require.That(means is null || (means.Count == features && means.All(double.IsFinite)),
            $"The model needs a finite mean for each of its {features} features.");
        Require.That(deviations is null || (deviations.Count == features && deviations.All(IsPositive)),
            $"The model needs a positive deviation for each of its {features} features.");
        Loadings = new DenseMatrix(loadings.Rows, features, [.. loadings.Values]);
        Means = means?.ToArray();
        Deviations = deviations?.ToArray();

        static bool IsPositive(double deviation) => double.IsFinite(deviation) && deviation > 0;
    }

    internal PcaModel(DenseMatrix loadings) => Loadings = loadings;

    /// <summary>An orthonormal row for each component, and a column for each feature.</summary>
    public DenseMatrix Loadings { get; }

    /// <summary>What to subtract. If null, as after a fit to a covariance, the new rows' own means are used.</summary>
    public IReadOnlyList<double>? Means { get; internal init; }

    /// <summary>What to divide by. If null, as after a fit to correlations, the new rows' own deviations are used.</summary>
    public IReadOnlyList<double>? Deviations { get; internal init; }

    private static bool IsOrthonormal(DenseMatrix loadings)
    {
        var error = new DenseMatrix(loadings.Rows, loadings.Rows);
        DenseProduct.Multiply(loadings.AsBlock(), loadings.AsBlock(), error.AsBlock(), Team.Single, Transposed.Right);
        for (int component = 0; component < loadings.Rows; component++)
            error.AsBlock()[component, component] -= 1;
        return Extremes.LargestMagnitude(error.Values) <= OrthonormalTolerance;
    }
}
