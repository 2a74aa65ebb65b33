using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>Puts a frame in its standard form, and measures it on the user's data.</summary>
internal static class PcaPresentation
{
    /// <summary>Sizes that agree to this share are tied, so that rounding decides no sign and no order.</summary>
    private const double Tie = 1e-9;

    /// <summary>
    /// Orders the components and fixes their signs. Without sparsity only the span matters, so they are also decorrelated.
    /// </summary>
    public static double[] Arrange(PcaTask task, double[] frame)
    {
        double[] arranged = [.. frame];
        if (!task.IsPlain && !task.IsDistinct)
            arranged = task.Sparsity.IsDense ? Decorrelated(task, frame) : ByFallingVariance(task, frame);
        FixSigns(task.View(arranged));
        return arranged;
    }

    /// <summary>Measures the frame as it is, in the order given.</summary>
    public static PcaResult Describe(PcaTask task, double[] frame, double bound, Outcome outcome)
    {
        PcaData data = task.Data;
        Measurement measured = data.Measure(task.View(frame), task.Team);
        double[][] plain = PlainVariances(task, frame, measured);
        var groups = new GroupVariance[data.Groups.Length];
        for (int group = 0; group < groups.Length; group++)
        {
            var (name, rows) = data.Groups[group];
            double best = task.OwnPca[group].Values.Sum() * data.Scaling.Unit;
            groups[group] = new GroupVariance(name, rows, measured.Variances[group].Sum(), plain[group].Sum(), best);
        }
        double objective = task.IsLoss ? groups.Max(group => group.Loss) : measured.Variances.Min(group => group.Sum());
        double[] explained = Pool(data, measured.Variances);
        double[] adjusted = AdjustedVariances(measured.ScoreCovariance, task.Team);
        double plainVariance = Pool(data, plain).Sum();
        double limit = task.ObjectiveOf(bound + PcaTask.RoundingAllowance);
        string? repetition = PcaWarnings.Repetition(task, measured.ScoreCovariance, adjusted);
        string?[] warnings = [.. outcome.Warnings, repetition, PcaWarnings.MissedShare(task, explained.Sum())];
        outcome = outcome with { Warnings = [.. warnings.OfType<string>()] };
        return new PcaResult(objective, outcome, data.ModelOf(data.Scaling.Expand(task.View(frame))))
        {
            Scores = measured.Scores,
            Means = data.Scaling.Means,
            Deviations = data.Scaling.Deviations,
            ExplainedVariance = explained,
            AdjustedVariance = adjusted,
            TotalVariance = data.Scaling.TotalVariance,
            ShareOfPca = plainVariance > 0 ? Math.Min(explained.Sum() / plainVariance, 1) : 1,
            Penalty = task.Sparsity.GivenWeight * frame.Sum(Math.Abs),
            Bound = task.IsLoss ? Math.Clamp(limit, 0, objective) : Math.Max(limit, objective),
            Groups = groups,
            Place = task.Place,
            RepetitionWarning = repetition,
        };
    }

    /// <summary>Makes each component's leading loading positive.</summary>
    public static void FixSigns(Block<double> frame)
    {
        for (int component = 0; component < frame.Rows; component++)
        {
            Span<double> loadings = frame.Row(component);
            if (loadings[Leader(loadings)] < 0)
                TensorPrimitives.Multiply(loadings, -1, loadings);
        }
    }

    /// <summary>The variance of all rows along each component, from that of each group.</summary>
    private static double[] Pool(PcaData data, double[][] variances)
    {
        var pooled = new double[variances[0].Length];
        for (int group = 0; group < variances.Length; group++)
            TensorPrimitives.MultiplyAdd(variances[group], data.Shares[group], pooled, pooled);
        return pooled;
    }

    /// <summary>Each group's variance along each component of plain PCA.</summary>
    private static double[][] PlainVariances(PcaTask task, double[] frame, Measurement measured)
    {
        if (frame.AsSpan().SequenceEqual(task.Pca.Frame))
            return measured.Variances;
        // With one group the eigenvalues are those variances, which saves a pass over the data.
        if (task.Groups == 1 && double.IsFinite(task.Pca.Ceiling))
            return [[.. task.Pca.Values.Select(value => value * task.Data.Scaling.Unit)]];
        return task.Data.Measure(task.View(task.Pca.Frame), task.Team).Variances;
    }

    private static double[] AdjustedVariances(DenseMatrix scoreCovariance, Team team)
    {
        var copy = new Block<double>([.. scoreCovariance.Values], scoreCovariance.Rows, scoreCovariance.Columns);
        return [.. UnexplainedVariances.Of(copy, team).Select(variance => Math.Max(variance, 0))];
    }

    private static double[] Decorrelated(PcaTask task, double[] frame)
    {
        var eigen = new SymmetricEigen(task.Components);
        eigen.Decompose(ScoreCovariance(task, frame));
        var turned = new double[task.Length];
        DenseProduct.Multiply(eigen.Vectors, task.View(frame), task.View(turned), task.Team);
        return turned;
    }

    private static double[] ByFallingVariance(PcaTask task, double[] frame)
    {
        Block<double> covariance = ScoreCovariance(task, frame);
        // Only the leading digits of a variance count, whatever its size.
        int[] order = [.. Enumerable.Range(0, task.Components)
            .OrderByDescending(component => Math.Round(Math.Log(Math.Max(covariance[component, component], 0)) / Tie))
            .ThenBy(component => Leader(task.View(frame).Row(component)))];
        var ordered = new double[task.Length];
        for (int place = 0; place < order.Length; place++)
            task.View(frame).Row(order[place]).CopyTo(task.View(ordered).Row(place));
        return ordered;
    }

    /// <summary>The covariance of the scores of all rows, from the solver's covariances.</summary>
    private static Block<double> ScoreCovariance(PcaTask task, double[] frame)
    {
        var images = new GroupImages(task) { Team = task.Team };
        var pooled = new double[task.Length];
        var covariance = Block<double>.Allocate(task.Components, task.Components);
        images.Evaluate(frame);
        images.Mix(task.Data.Shares, pooled);
        DenseProduct.Multiply(task.View(frame), task.View(pooled), covariance, task.Team, Transposed.Right);
        return covariance;
    }

    /// <summary>The first loading of the largest size.</summary>
    private static int Leader(ReadOnlySpan<double> loadings)
    {
        double level = (1 - Tie) * Extremes.LargestMagnitude(loadings);
        int leader = 0;
        while (Math.Abs(loadings[leader]) < level)
            leader++;
        return leader;
    }
}
