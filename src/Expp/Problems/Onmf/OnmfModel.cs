using Expp.Numerics;

namespace Expp.Problems.Onmf;

/// <summary>
/// Fitted components, with the weighting of features that they were fitted under. <see cref="OrthogonalNmf.Apply"/> labels new
/// rows with it.
/// </summary>
public sealed class OnmfModel
{
    /// <summary>Rebuilds a model from its parts, as they were saved. It copies them.</summary>
    /// <exception cref="ArgumentException">A part is empty, negative or not finite, or the parts differ in length.</exception>
    public OnmfModel(DenseMatrix components, IReadOnlyList<double>? idf = null, IReadOnlyList<double>? deviations = null)
    {
        ArgumentNullException.ThrowIfNull(components);
        bool areValid = !components.Values.IsEmpty
            && Array.TrueForAll(components.Data, value => value is >= 0 and <= double.MaxValue);
        Require.That(areValid, $"A model needs at least one component, whose entries are finite and not negative.");
        Components = new DenseMatrix(components.Rows, components.Columns, components.Values.ToArray());
        Weighting = new FeatureWeighting(Checked(idf, "inverse document frequency"), Checked(deviations, "deviation"));
    }

    internal OnmfModel(DenseMatrix components, FeatureWeighting weighting)
    {
        Components = components;
        Weighting = weighting;
    }

    /// <summary>A row for each component, and a column for each feature.</summary>
    public DenseMatrix Components { get; }

    /// <summary>Under <see cref="OnmfOptions.Tfidf"/>, each feature's inverse document frequency; otherwise null.</summary>
    public IReadOnlyList<double>? Idf => Weighting.Idf;

    /// <summary>Under <see cref="OnmfOptions.Standardize"/>, what each feature was divided by; otherwise null.</summary>
    public IReadOnlyList<double>? Deviations => Weighting.Deviations;

    internal FeatureWeighting Weighting { get; }

    /// <summary>At most this many of a component's heaviest features, heaviest first. They are what a topic is about.</summary>
    public IReadOnlyList<int> TopFeatures(int component, int count)
    {
        int last = Components.Rows - 1;
        Require.That(component >= 0 && component <= last, $"The components run from 0 to {last}, not {component}.");
        int[] heaviest = Ranking.IndicesOfLargest(Components.Row(component), Math.Max(count, 0));
        return [.. heaviest.Where(feature => Weight(feature) > 0).OrderByDescending(Weight)];

        double Weight(int feature) => Components[component, feature];
    }

    private double[]? Checked(IReadOnlyList<double>? values, string name)
    {
        if (values is null)
            return null;
        bool areValid = values.Count == Components.Columns && values.All(value => value is > 0 and <= double.MaxValue);
        Require.That(areValid, $"Each of the model's {Components.Columns} features needs a finite {name} above 0.");
        return [.. values];
    }
}
