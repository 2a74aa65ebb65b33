using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// The paper's EXPP-II for γ‖X‖² − tr(D⁻¹XᵀRX) on centred data, rounded by transport. The published first weight is over a
/// thousand times γ and leaves a random partition, so the weights here take the net curvature μ = γ − 2λ slowly through zero.
/// </summary>
internal sealed class PaperSearch : ClusteringSearch
{
    /// <summary>The paper's γ over σ₁(R) / min κ, and its L̄, ε₁ and ε₃.</summary>
    private const double Convexity = 1.1, Tolerance = 1e-4, DistanceTolerance = 1e-2;
    private const int MostIterations = 200;

    /// <summary>Up to this many rows, ε₁ is used as published.</summary>
    private const double FewRows = 1000;

    /// <summary>μ shrinks by this factor down to this share of γ·min κ / max κ. The noise breaks the centre's symmetry.</summary>
    private const double Shrink = 0.7, SmallestCurvature = 1e-3, Noise = 0.01;

    private static readonly double[] ConcaveCurvatures = [-1e-3, -1e-2, -0.1, -1, -10];

    private readonly int[] sizes;
    private readonly double[] mean;
    private readonly MatrixProduct product;
    private readonly double gamma;

    public PaperSearch(Matrix data, double[]? deviations, SizeLimits limits, SolveContext context)
        : base(data, deviations, limits, context)
    {
        MostWorkers = WorkersThatFit(88.0 * Rows * Clusters + 8.0 * Clusters * data.Columns);
        (sizes, mean, product) = (limits.EvenSizes(Rows), ColumnStatistics.Means(Whole.Matrix, context.Team), new(Whole.Matrix));
        if (limits.Maximum.Zip(limits.Minimum).Any(range => range.First > range.Second + 1))
            context.Warnings.Add("The paper's method needs exact sizes, so it used the most even ones within the limits.");
        var sums = new DenseMatrix(1, data.Columns);
        double largest = PowerIteration.LargestMagnitude(
            Rows, (vector, image) => ApplyGram(new(vector, 1, Rows), sums.AsBlock(), new(image, 1, Rows), context.Team),
            () => context.Budget.IsSpent);
        gamma = Convexity * (largest > 0 ? largest : 1) / sizes.Min();
    }

    public override int DefaultStarts => 1;

    public override int MostWorkers { get; }

    protected override Func<Start, Candidate> CreateSearcher()
    {
        var objective = new Scatter(this);
        var step = new GradientStep(objective, new AssignmentSet(Rows, sizes), 2 * gamma)
        {
            Score = member => ObjectiveOf(Round(member, objective.Team, null))!.Value,
        };
        int convexStages = 1 + (int)Math.Log(SmallestCurvature * sizes.Min() / sizes.Max(), Shrink);
        IEnumerable<double> curvatures = Enumerable.Range(0, convexStages).Select(stage => Math.Pow(Shrink, stage))
            .Concat(ConcaveCurvatures);
        // Only about 1/√n of the noise lies along a direction that grows. A fixed tolerance would end the stages before it has.
        double tolerance = Tolerance * Math.Min(1, Math.Sqrt(FewRows / Rows));
        var schedule =
            new Schedule(curvatures.Select(curvature => new Stage(gamma * (1 - curvature) / 2, MostIterations, tolerance)));
        return start =>
        {
            objective.Team = start.Team;
            for (int index = 0; index < step.Point.Length; index++)
                step.Point[index] = (double)sizes[index / Rows] / Rows + Noise / Clusters * start.Random.NextGaussian();
            Homotopy.Run(step, schedule with { DistanceTolerance = DistanceTolerance }, start);
            return Round(step.Point, start.Team, start.Hurry);
        };
    }

    /// <summary>images = columns × R, through the centred data, so that R is never formed.</summary>
    private void ApplyGram(Block<double> columns, Block<double> sums, Block<double> images, Team team)
    {
        product.MultiplyFromRight(columns, sums, team, transposed: false);
        for (int row = 0; row < sums.Rows; row++)
            TensorPrimitives.MultiplyAdd(mean, -TensorPrimitives.Sum<double>(columns.Row(row)), sums.Row(row), sums.Row(row));
        product.MultiplyFromRight(sums, images, team, transposed: true);
        for (int row = 0; row < sums.Rows; row++)
            TensorPrimitives.Subtract(images.Row(row), TensorPrimitives.Dot<double>(sums.Row(row), mean), images.Row(row));
    }

    private Candidate Round(double[] point, Team team, Func<bool>? hurry)
    {
        var (costs, labels) = (new DenseMatrix(Rows, Clusters), new int[Rows]);
        Transposition.Copy(new Block<double>(point, Clusters, Rows), costs.AsBlock());
        TensorPrimitives.Negate<double>(costs.Data, costs.Data);
        var transport = new Transport<double>(Rows, Clusters) { Team = team };
        transport.Minimize(costs.AsBlock(), sizes, sizes, new double[Clusters], labels, hurry);
        return Score(labels, [], team);
    }

    private sealed class Scatter(PaperSearch search) : IObjective
    {
        private readonly DenseMatrix point = new(search.Clusters, search.Rows), images = new(search.Clusters, search.Rows);
        private readonly DenseMatrix sums = new(search.Clusters, search.mean.Length);

        public Team Team { get; set; } = Team.Single;

        public double Evaluate(ReadOnlySpan<double> at, Span<double> gradient)
        {
            at.CopyTo(point.Data);
            search.ApplyGram(point.AsBlock(), sums.AsBlock(), images.AsBlock(), Team);
            for (int cluster = 0; cluster < search.Clusters; cluster++)
                TensorPrimitives.Multiply(images.Row(cluster), -2.0 / search.sizes[cluster], gradient[(cluster * search.Rows)..]);
            TensorPrimitives.MultiplyAdd(at, 2 * search.gamma, gradient, gradient);
            return TensorPrimitives.Dot(at, gradient) / 2;
        }
    }
}
