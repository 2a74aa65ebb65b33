using Expp.Numerics;
using Expp.Problems.Onmf;
using Expp.Problems.Pca;

namespace Expp.Formats;

/// <summary>Fitted components, with all that is needed to apply them to new rows. <see cref="ModelFile"/> stores it.</summary>
/// <param name="Problem">What made it: <c>pca</c> or <c>onmf</c>.</param>
/// <param name="Features">The name of each column of the components.</param>
/// <param name="Components">A row for each component.</param>
internal sealed record SavedModel(string Problem, IReadOnlyList<string> Features, DenseMatrix Components)
{
    /// <summary>Named lists with a number for each feature, such as <c>means</c> and <c>deviations</c>.</summary>
    public IReadOnlyDictionary<string, double[]> Vectors { get; init; } = new Dictionary<string, double[]>();

    /// <summary>Named lists of text, such as the columns that held the groups.</summary>
    public IReadOnlyDictionary<string, string[]> Texts { get; init; } = new Dictionary<string, string[]>();

    /// <summary>The file that it was read from, for messages.</summary>
    public string Source { get; init; } = ModelFile.Name;

    public static SavedModel Of(PcaModel model, IReadOnlyList<string> features) =>
        new("pca", features, model.Loadings) { Vectors = Present(("means", model.Means), ("deviations", model.Deviations)) };

    public static SavedModel Of(OnmfModel model, IReadOnlyList<string> features) =>
        new("onmf", features, model.Components) { Vectors = Present(("idf", model.Idf), ("deviations", model.Deviations)) };

    /// <exception cref="InputException">No fit of PCA gives these numbers.</exception>
    public PcaModel ToPcaModel() => Rebuild(() => new PcaModel(Components, Vector("means"), Vector("deviations")));

    /// <exception cref="InputException">No fit of ONMF gives these numbers.</exception>
    public OnmfModel ToOnmfModel() => Rebuild(() => new OnmfModel(Components, Vector("idf"), Vector("deviations")));

    private static Dictionary<string, double[]> Present(params (string Name, IReadOnlyList<double>? Values)[] vectors) =>
        vectors.Where(named => named.Values is not null).ToDictionary(named => named.Name, named => named.Values!.ToArray());

    private double[]? Vector(string name) => Vectors.GetValueOrDefault(name);

    private TModel Rebuild<TModel>(Func<TModel> construct)
    {
        try
        {
            return construct();
        }
        catch (ArgumentException error)
        {
            throw new InputException($"{Source}: the saved model is damaged. {error.Message}", error);
        }
    }
}
