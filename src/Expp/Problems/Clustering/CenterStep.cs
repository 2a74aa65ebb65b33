using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// The default homotopy: the sum of squares + μ‖X‖² on the exact hull, with μ = −λ falling towards 0. An iteration solves for X
/// at the centres, and moves them to its weighted means and somewhat beyond.
/// </summary>
/// <param name="lloyd">Holds the rows, the centres and the prices.</param>
/// <param name="measure">Rounds saved centres and prices at a given μ, for the trace.</param>
internal sealed class CenterStep(Lloyd lloyd, Func<double[], double, Start, (double Objective, double Distance)> measure)
    : IInnerStep
{
    /// <summary>μ falls by this factor a stage. A slower fall and longer stages follow the path more closely.</summary>
    private const double Shrink = 0.6, Tolerance = 0.02;
    private const int MostStages = 24, MostIterations = 10;

    /// <summary>Once ‖X‖² is this share of its largest value, Lloyd's algorithm does the rest more cheaply.</summary>
    private const double Arrived = 0.9;

    private const int GapSample = 512;

    private readonly SoftAssignment soft = new(lloyd);
    private readonly Block<double> means = new DenseMatrix(lloyd.Clusters, lloyd.Points.Columns).AsBlock();
    private SizeLimits limits = null!;
    private Start start = null!;
    private double smoothing;

    /// <summary>
    /// Runs from μ = <paramref name="heat"/> × the median gap between a row's two best costs, as they were last assigned.
    /// </summary>
    public void Run(SizeLimits limits, double heat, Start start)
    {
        int rows = lloyd.Points.Rows, count = Math.Min(rows, GapSample);
        double[] gaps =
            [.. Enumerable.Range(0, count).Select(index => lloyd.RunnerUp((int)((long)index * rows / count)).Margin).Order()];
        double first = heat * gaps[count / 2];
        // Rows that tie, up to rounding, give no scale to start from.
        if (!(first > 1e-12 * gaps[^1] && first > 1e-100))
            return;
        (this.limits, this.start) = (limits, start);
        soft.Reset();
        lloyd.Centers.CopyTo(means);
        Homotopy.Run(this,
            Schedule.Geometric(-first, Shrink, -first * Math.Pow(Shrink, MostStages - 1), MostIterations, Tolerance), start);
        means.CopyTo(lloyd.Centers);
    }

    public void BeginStage(in Stage stage)
    {
        smoothing = -stage.PenaltyWeight;
        means.CopyTo(lloyd.Centers);
    }

    /// <summary>Returns the centres' mean move, against the width √μ of the soft borders.</summary>
    public double Advance(int iteration)
    {
        lloyd.Measure(start.Team);
        soft.Fit(limits, smoothing, start.Team, start.Hurry);
        double momentum = iteration / (iteration + 3.0), change = 0;
        for (int cluster = 0; cluster < means.Rows; cluster++)
        {
            double size = soft.Sizes[cluster];
            for (int column = 0; column < means.Columns; column++)
            {
                double mean = size > 0 ? soft.Sums.Row(cluster)[column] / size : means[cluster, column];
                double shift = mean - means[cluster, column];
                (means[cluster, column], lloyd.Centers[cluster, column]) = (mean, mean + momentum * shift);
                change += size * shift * shift;
            }
        }
        return Homotopy.RelativeChange(change, smoothing * lloyd.Points.Rows);
    }

    public bool HasArrived(Schedule schedule) => soft.SquaredNorm >= Arrived * lloyd.Points.Rows;

    public (double Objective, double Distance) Measure()
    {
        // The next stage begins from the means in any case.
        means.CopyTo(lloyd.Centers);
        return measure(lloyd.Save(), smoothing, start);
    }
}
