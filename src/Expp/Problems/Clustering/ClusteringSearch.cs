using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Clustering;

/// <summary>Holds what the two homotopies share: the normalised rows, the size limits, and the scoring of answers.</summary>
internal abstract class ClusteringSearch : SearchProblem<ClusteringAnswer, ClusteringResult>
{
    private readonly Matrix data;

    /// <summary>The length in the user's units that 1 stands for in <see cref="Whole"/>.</summary>
    private readonly double unit;

    protected ClusteringSearch(ClusteringTask task)
    {
        Task = task;
        data = ((PointRows)task.Rows).Points;
        (Whole, unit) = SearchCoordinates.Normalized(data, task.Rows.Deviations, Context.Team);
    }

    /// <summary>Every row and every feature, normalised.</summary>
    public ClusterPoints Whole { get; }

    public SizeLimits Limits => Task.Rules.Sizes;

    public SolveContext Context => Task.Context;

    public int Rows => data.Rows;

    public int Clusters => Limits.Clusters;

    protected ClusteringTask Task { get; }

    /// <summary>The memory that the data, its normalised copy and the answer take.</summary>
    public static double SharedBytes(Matrix data, int clusters)
    {
        double original = 8.0 * data.StoredValues.Length;
        double copy = SearchCoordinates.StaysSparse(data) ? 12.0 * data.ToSparse().EntryCount : 8.0 * data.Rows * data.Columns;
        double answer = 32.0 * data.Rows + 16.0 * clusters * data.Columns;
        return original + copy + answer;
    }

    public sealed override StartRunner<ClusteringAnswer> CreateWorker()
    {
        if (!Task.IsForced)
            return CreateSearcher();
        return (start, _) => Score([.. Enumerable.Range(0, Rows).Select(row => row % Clusters)], start.Team);
    }

    public override bool IsOptimal(ClusteringAnswer answer) => Task.IsOptimal(answer);

    public override double ObjectiveOf(ClusteringAnswer answer) => answer.Cost * unit * unit;

    /// <summary>Makes an answer from a copy of the labels.</summary>
    public ClusteringAnswer Score(int[] labels, Team team) => new(Whole.SumOfSquares(labels, Clusters, team), [.. labels]);

    public override ClusteringResult Describe(ClusteringAnswer best, Outcome outcome) => Task.Describe(best.Labels, outcome);

    /// <summary>How many workers of this size fit beside the data. Refuses the job if not even one does.</summary>
    protected int WorkersThatFit(double workerBytes)
    {
        double shared = SharedBytes(data, Clusters);
        double needed = shared + (Task.IsForced ? 0 : workerBytes);
        MemoryLimit.Require(needed, $"Putting {Rows} rows of {data.Columns} features in {Clusters} clusters");
        return (int)Math.Clamp((MemoryLimit.Total - shared) / 2 / workerBytes, 1, int.MaxValue);
    }

    /// <summary>Makes a worker for a problem that has more than one partition.</summary>
    protected abstract StartRunner<ClusteringAnswer> CreateSearcher();
}
