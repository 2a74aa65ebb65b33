using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>The input as the solver sees it: a covariance for each group. Without groups, all rows are one.</summary>
internal abstract class PcaData
{
    public FeatureScaling Scaling { get; protected init; } = null!;

    public Covariance[] Covariances { get; protected init; } = [];

    /// <summary>Each group's share of the rows: the weights that give the pooled covariance.</summary>
    public double[] Shares { get; protected init; } = [1];

    /// <summary>Empty if the user gave no groups.</summary>
    public (string Name, int Rows)[] Groups { get; protected init; } = [];

    /// <summary>False if time ran out, so that a covariance stands on some of its rows only.</summary>
    public bool IsComplete { get; protected set; } = true;

    public int Features => Scaling.Kept.Length;

    /// <summary>Whether no eigenvalue can be negative. A covariance that was rounded or pieced together may have some.</summary>
    public abstract bool IsSemidefinite { get; }

    /// <summary>Each feature's variance under these weights on the groups.</summary>
    public double[] MixDiagonals(double[] weights, bool coarse = false)
    {
        var variances = new double[Features];
        for (int group = 0; group < weights.Length; group++)
        {
            double[] diagonal = Covariances[group].Diagonal;
            for (int feature = 0; feature < variances.Length; feature++)
                variances[feature] += weights[group] * (coarse ? Coarse.Single(diagonal[feature]) : diagonal[feature]);
        }
        return variances;
    }

    /// <summary>
    /// Each group's variance along each component, and the scores, from the user's data and in the user's units.
    /// </summary>
    public abstract (double[][] Variances, DenseMatrix? Scores) Measure(Block<double> frame, Team team);
}
