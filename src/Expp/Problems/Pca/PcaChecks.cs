using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>Refuses arguments that PCA cannot take, before any work is done.</summary>
internal static class PcaChecks
{
    public static void Rows(Matrix data, Team team)
    {
        Require.Finite(data, "the data", team);
        Require.That(data.Rows > 0 && data.Columns > 0, $"The data must not be empty, but it is {data.Rows} by {data.Columns}.");
    }

    public static void Sizes(IReadOnlyList<PcaSize> sizes, PcaOptions options, int features)
    {
        ArgumentNullException.ThrowIfNull(sizes);
        Require.That(sizes.Count > 0, $"Give at least one size.");
        Require.That(options.VarianceShare is null or (> 0 and <= 1),
            $"The share of the variance must be above 0 and at most 1, not {options.VarianceShare}.");
        Fairness(options);
        foreach (PcaSize size in sizes)
        {
            Require.That(size.Components >= 1 && size.Components <= features,
                $"The number of components must be from 1 to the number of features, {features}, not {size.Components}.");
            PcaOptions sized = size.ApplyTo(options);
            Count(sized, options.VarianceShare is null ? size.Components : 1);
            Sparsity(sized);
            Algorithm(sized);
        }
    }

    public static void Count(PcaOptions options, int components) =>
        Require.That(options.Nonzeros is null || options.Nonzeros >= components,
            $"Each component needs a non-zero loading, so the count must be at least {components}, not {options.Nonzeros}.");

    public static void Fairness(PcaOptions options)
    {
        Require.That(Enum.IsDefined(options.Fairness), $"There is no fairness {options.Fairness}.");
        Require.That(options.Fairness == Pca.Fairness.Variance || options.Groups is not null, $"Fairness by loss needs groups.");
    }

    private static void Sparsity(PcaOptions options)
    {
        double?[] sparsities = [options.Nonzeros, options.NonzerosPerComponent, options.L1];
        Require.That(sparsities.Count(kind => kind is not null) <= 1,
            $"Give one kind of sparsity: a count of non-zeros, a count per component, or an l1 weight.");
        Require.That(options.NonzerosPerComponent is null or >= 1,
            $"Each component needs at least 1 non-zero loading, not {options.NonzerosPerComponent}.");
        Require.That(options.L1 is null or (>= 0 and <= 1e290), $"The l1 weight must be from 0 to 1e290, not {options.L1}.");
        Require.That(!options.Distinct || options.L1 is null or 0,
            $"Distinct components take a count of non-zeros, not an l1 weight.");
        Require.That(!options.Distinct || options.Groups is null,
            $"Distinct components are fitted one after another, so they cannot also be fair to groups.");
    }

    private static void Algorithm(PcaOptions options)
    {
        bool counted = options.Nonzeros is not null || options.NonzerosPerComponent is not null;
        Require.That(options.Method == Method.Auto || !counted,
            $"The paper's method gives no exact zeros. Give it an l1 weight, or give a count to the default method.");
        Require.That(options.Method == Method.Paper || options.StepConstant is null,
            $"Only the paper's method has a step constant.");
        Require.That(options.StepConstant is null or (> 0 and < double.PositiveInfinity),
            $"The step constant must be positive and finite, not {options.StepConstant}.");
    }
}
