using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>The variance that one group of rows keeps, about the pooled mean.</summary>
/// <param name="Name">The group's name.</param>
/// <param name="Rows">How many rows it has.</param>
/// <param name="Variance">What it keeps under the answer.</param>
/// <param name="PcaVariance">What it keeps under plain PCA of all rows.</param>
/// <param name="BestVariance">What it would keep under its own best components.</param>
public readonly record struct GroupVariance(string Name, int Rows, double Variance, double PcaVariance, double BestVariance)
{
    /// <summary>The shortfall from the group's own best components.</summary>
    public double Loss => Math.Max(BestVariance - Variance, 0);
}

/// <summary>
/// Orthonormal components. The objective is their total variance, the smallest group variance or the largest group loss.
/// </summary>
public sealed class PcaResult : SolveResult
{
    /// <summary>The paper counts a loading if it is above this share of the largest.</summary>
    private const double Noticeable = 0.01;

    internal PcaResult(double objective, Outcome outcome, PcaModel model) : base(objective, outcome)
    {
        Model = model;
        DenseMatrix loadings = model.Loadings;
        Nonzeros = loadings.Data.Count(loading => loading != 0);
        double floor = Noticeable * loadings.Data.Max(Math.Abs);
        Cardinality = loadings.Data.Count(loading => Math.Abs(loading) > floor) / (double)loadings.Data.Length;
    }

    /// <summary>
    /// One row per component, by falling variance, or in the order of fitting if they are distinct. In each, the first loading of
    /// the largest size is positive.
    /// </summary>
    public DenseMatrix Loadings => Model.Loadings;

    /// <summary>Each row's coordinates along the components; null if only a covariance was given.</summary>
    public DenseMatrix? Scores { get; internal init; }

    /// <summary>What was subtracted from each feature: zeros, if only a covariance was given.</summary>
    public IReadOnlyList<double> Means { get; internal init; } = [];

    /// <summary>What each feature was then divided by: ones, without <see cref="PcaOptions.Standardize"/>.</summary>
    public IReadOnlyList<double> Deviations { get; internal init; } = [];

    /// <summary>The variance of all rows along each component.</summary>
    public IReadOnlyList<double> ExplainedVariance { get; internal init; } = [];

    /// <summary>
    /// The part of each component's variance that the scores of the earlier ones do not explain. The scores of sparse components
    /// are correlated, so their <see cref="ExplainedVariance"/> counts some variance twice, and this does not.
    /// </summary>
    public IReadOnlyList<double> AdjustedVariance { get; internal init; } = [];

    /// <summary>The sum of the variances of all features.</summary>
    public double TotalVariance { get; internal init; }

    /// <summary>The sum of <see cref="ExplainedVariance"/> over that of plain PCA with as many components.</summary>
    public double ShareOfPca { get; internal init; }

    /// <summary>The number of loadings that are not exactly zero.</summary>
    public int Nonzeros { get; }

    /// <summary>The share of loadings above 1% of the largest.</summary>
    public double Cardinality { get; }

    /// <summary><see cref="PcaOptions.L1"/> times the sum of the absolute loadings. It is not part of the objective.</summary>
    public double Penalty { get; internal init; }

    /// <summary>No answer has a better objective: an upper bound on a variance, and a lower bound on a loss.</summary>
    public double Bound { get; internal init; }

    /// <summary>The groups in order of first appearance; empty without <see cref="PcaOptions.Groups"/>.</summary>
    public IReadOnlyList<GroupVariance> Groups { get; internal init; } = [];

    /// <summary>The components and their scaling, for <see cref="PrincipalComponents.Apply"/>.</summary>
    public PcaModel Model { get; }

    /// <summary>Whether the scores are correlated enough for the adjusted variance to be worth showing.</summary>
    internal bool CountsVarianceTwice => AdjustedVariance.Sum() < (1 - Noticeable) * ExplainedVariance.Sum();

    /// <summary>The result's place in a list of sizes.</summary>
    internal int Place { get; init; }

    /// <summary>The one of the warnings that asks for distinct components, if any does.</summary>
    internal string? RepetitionWarning { get; init; }

    /// <summary>For each row, the component with its largest absolute score.</summary>
    internal int[] StrongestComponents() =>
        [.. Enumerable.Range(0, Scores?.Rows ?? 0).Select(row => Extremes.IndexOfMaxMagnitude(Scores!.Row(row)))];
}
