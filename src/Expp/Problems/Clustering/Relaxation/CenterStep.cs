using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>A stage of the default homotopy. Its smoothing μ makes the problem convex, so the penalty weight is −μ.</summary>
internal readonly record struct SmoothingStage(double Smoothing, int MaxIterations, double Tolerance) : IStage
{
    public double PenaltyWeight => -Smoothing;
}

/// <summary>Rounds a stage's centres for the trace, and gives the objective there and the distance to that point.</summary>
internal delegate (double Objective, double Distance) StageRounding(PricedCenters centers, double smoothing, Work work);

/// <summary>
/// Runs the default homotopy. X holds each row's share of each cluster, and meets the size limits. The homotopy minimises the sum
/// of squares + μ‖X‖², where the smoothing μ falls towards 0, so rows are shared among nearby clusters at first and belong to one
/// in the end. An iteration solves for X at the centres, and moves them to the means that X weights and somewhat beyond.
/// </summary>
/// <param name="state">Holds the rows, the centres and the prices.</param>
/// <param name="limits">The size limits on those rows.</param>
/// <param name="round">Measures a stage for the trace.</param>
internal sealed class CenterStep(ClusterState state, SizeLimits limits, StageRounding round) : IInnerStep<SmoothingStage>
{
    /// <summary>μ falls by this factor a stage. A slower fall follows the path more closely.</summary>
    private const double Shrink = 0.6;

    /// <summary>This many stages take μ to a hundred-thousandth of its first value.</summary>
    private const int MostStages = 24;

    /// <summary>A stage ends once the centres move by less than this share of the width of the soft borders.</summary>
    private const double Tolerance = 0.02;

    /// <summary>A stage ends after this many iterations in any case.</summary>
    private const int MostIterations = 10;

    /// <summary>Once ‖X‖² is this share of its largest value, Lloyd's algorithm does the rest more cheaply.</summary>
    private const double NearlyWhole = 0.9;

    /// <summary>The median margin is estimated from this many rows.</summary>
    private const int MarginSample = 512;

    private readonly SoftAssignment soft = new(state, limits);

    /// <summary>The weighted means, which the state's centres run ahead of.</summary>
    private readonly Block<double> means = new DenseMatrix(state.Clusters, state.Points.Columns).AsBlock();

    private Work work;
    private double smoothing;

    /// <summary>
    /// Improves the state's centres. μ starts at <paramref name="heat"/> × the median gap between a row's two best costs.
    /// </summary>
    public void Run(double heat, Start start)
    {
        work = start.Work;
        state.Step(limits, work);
        double[] margins = SampleMargins();
        double widest = margins.Max();
        double first = heat * Ranking.Median(margins);
        // Rows that tie, up to rounding, give no scale to start from.
        bool hasScale = first > 1e-12 * widest && first > 1e-100;
        if (!hasScale)
            return;

        SmoothingStage[] stages = [.. Enumerable.Range(0, MostStages)
            .Select(stage => new SmoothingStage(first * Math.Pow(Shrink, stage), MostIterations, Tolerance))];
        soft.Reset();
        state.Centers.CopyTo(means);
        Homotopy.Run(this, stages, start);
        means.CopyTo(state.Centers);
    }

    public void BeginStage(in SmoothingStage stage)
    {
        smoothing = stage.Smoothing;
        means.CopyTo(state.Centers);
    }

    /// <summary>Returns the centres' mean move, as a share of the width √μ of the soft borders.</summary>
    public double Advance(int iteration)
    {
        state.Measure(work.Team);
        soft.Fit(smoothing, work);
        double momentum = iteration / (iteration + 3.0);
        double change = 0;
        for (int cluster = 0; cluster < means.Rows; cluster++)
        {
            double size = soft.Sizes[cluster];
            ReadOnlySpan<double> sum = soft.Sums.Row(cluster);
            for (int column = 0; column < means.Columns; column++)
            {
                double mean = size > 0 ? sum[column] / size : means[cluster, column];
                double shift = mean - means[cluster, column];
                means[cluster, column] = mean;
                state.Centers[cluster, column] = mean + momentum * shift;
                change += size * shift * shift;
            }
        }
        return Homotopy.RelativeChange(change, smoothing * state.Points.Rows);
    }

    public bool EndStage() => soft.SquaredNorm >= NearlyWhole * state.Points.Rows;

    public (double Objective, double Distance) Measure()
    {
        // The next stage begins from the means in any case, so this does not affect the path.
        means.CopyTo(state.Centers);
        return round(state.Save(), smoothing, work);
    }

    private double[] SampleMargins()
    {
        long rows = state.Points.Rows;
        var margins = new double[Math.Min(rows, MarginSample)];
        for (int index = 0; index < margins.Length; index++)
            margins[index] = state.RunnerUp((int)(index * rows / margins.Length)).Margin;
        return margins;
    }
}
