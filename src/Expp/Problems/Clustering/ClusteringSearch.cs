using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>
/// What both methods share. A candidate's choices are the labels, and its cost is their sum of squares in normalised units.
/// </summary>
internal abstract class ClusteringSearch : SearchProblem
{
    private readonly Matrix data;
    private readonly double[]? deviations;
    private readonly double unit;

    protected ClusteringSearch(Matrix data, double[]? deviations, SizeLimits limits, SolveContext context)
    {
        (this.data, this.deviations, Limits, Context) = (data, deviations, limits, context);
        (Whole, unit) = Embedding.Normalized(data, deviations, context.Team);
    }

    /// <summary>Every row and every feature, normalised.</summary>
    public Points Whole { get; }

    public SizeLimits Limits { get; }

    public SolveContext Context { get; }

    public int Rows => data.Rows;

    public int Clusters => Limits.Clusters;

    /// <summary>Whether there is only one partition, so that there is nothing to search for.</summary>
    protected bool IsForced => Clusters == 1 || Clusters == Rows;

    /// <summary>What the data, its normalised copy and the answer take.</summary>
    public static double SharedBytes(Matrix data, int clusters) =>
        (Embedding.StaysSparse(data) ? 12.0 * data.ToSparse().EntryCount : 8.0 * data.Rows * data.Columns)
        + 8.0 * data.StoredValues.Length + 32.0 * data.Rows + 16.0 * clusters * data.Columns;

    public sealed override Func<Start, Candidate> CreateWorker() => IsForced
        ? start => Score([.. Enumerable.Range(0, Rows).Select(row => row % Clusters)], [], start.Team)
        : CreateSearcher();

    public override bool IsOptimal(Candidate candidate) =>
        IsForced || (candidate.Cost == 0 && Measure(data, deviations, candidate.Choices, Team.Single).Total == 0);

    public override double? ObjectiveOf(Candidate candidate) => candidate.Cost * unit * unit;

    public Candidate Score(int[] labels, double[] values, Team team) =>
        new(Measure(Whole.Matrix, null, labels, team).Total, [.. labels], values);

    public override SolveResult Describe(Candidate best, Outcome outcome)
    {
        int[] labels = Limits.InOrderOfAppearance(best.Choices);
        var (total, means) = Measure(data, deviations, labels, Context.Team);
        return new ClusteringResult(total, outcome, labels, means, deviations);
    }

    /// <summary>How many workers of this size fit beside the data. Refuses the job if not even one does.</summary>
    protected int WorkersThatFit(double workerBytes)
    {
        double shared = SharedBytes(data, Clusters);
        MemoryLimit.Require(shared + (IsForced ? 0 : workerBytes),
            $"Putting {Rows} rows of {data.Columns} features in {Clusters} clusters");
        return (int)Math.Clamp((MemoryLimit.Total - shared) / 2 / workerBytes, 1, int.MaxValue);
    }

    protected abstract Func<Start, Candidate> CreateSearcher();

    private (double Total, DenseMatrix Means) Measure(Matrix matrix, double[]? divisors, int[] labels, Team team)
    {
        var distances = CenterDistances.ToMeans(matrix, labels, Clusters, divisors, team);
        return (distances.Total(labels, team), distances.Centers);
    }
}
