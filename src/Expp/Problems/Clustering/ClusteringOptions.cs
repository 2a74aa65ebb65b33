using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>Options of <see cref="SizedClustering"/>.</summary>
public sealed record ClusteringOptions : SolveOptions
{
    /// <summary>
    /// Divide each feature by its population standard deviation. The objective is then in standardized units, and the centres
    /// stay in the data's.
    /// </summary>
    public bool Standardize { get; init; }

    /// <summary>
    /// Divide the features by these, in place of their own deviations. Pass an earlier run's
    /// <see cref="ClusteringResult.Deviations"/> to measure new rows as it did.
    /// </summary>
    public IReadOnlyList<double>? Deviations { get; init; }
}
