using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// What the searches share. A candidate's values begin with its frame, and its cost is the penalty less the merit.
/// </summary>
internal abstract class PcaSearch : SearchProblem
{
    /// <summary>The share of a time limit that the problem without sparsity may take, when it only serves another.</summary>
    protected const double RelaxationShare = 0.3;

    /// <summary>The default starts share this many multiplications a step, which comes to about a second in all.</summary>
    private const double DefaultWork = 4e7;

    /// <summary>What a step costs beside its products, in multiplications for each pair of components and each feature.</summary>
    private const double Overhead = 30;

    protected PcaSearch(PcaTask task)
    {
        Task = task;
        // Any weighted mean of the merits lies above the smallest. The pooled variance is at most the total, which is 1.
        double pooled = Math.Min(task.Pca.Ceiling, task.Data.IsSemidefinite ? 1 : 2.0 * task.Components);
        Bound = Math.Min(pooled - TensorPrimitives.Dot<double>(task.Data.Shares, task.Offsets),
            task.OwnPca.Select((own, group) => own.Ceiling - task.Offsets[group]).Min());
    }

    public override int MostWorkers => MemoryLimit.Copies(Task.WorkerBytes);

    protected PcaTask Task { get; }

    protected double AffordableStarts =>
        DefaultWork / (Task.Components * Task.Data.Covariances.Sum(covariance => covariance.Work + Overhead * Task.Length));

    /// <summary>No feasible frame has a higher merit.</summary>
    protected double Bound { get; set; }

    public override bool IsOptimal(Candidate candidate) => Meets(candidate, Bound);

    public override double? ObjectiveOf(Candidate candidate) =>
        Task.ObjectiveOf(Task.Sparsity.Penalty(candidate.Values.AsSpan(0, Task.Length)) - candidate.Cost);

    public override SolveResult Describe(Candidate best, Outcome outcome) =>
        Presentation.Describe(Task, best.Values[..Task.Length], Bound, outcome);

    /// <summary>A unit vector's absolute entries sum to at least 1, which bounds the penalty too.</summary>
    protected bool Meets(Candidate candidate, double bound) =>
        candidate.Cost - Task.Sparsity.Weight * Task.Components + bound <= Task.Tolerance;

    /// <summary>The nearest frame to this one plus noise of about the given length in each component.</summary>
    protected double[] Perturbed(double[] frame, double length, Start start)
    {
        double deviation = length / Math.Sqrt(Task.Features);
        double[] moved = [.. frame.Take(Task.Length).Select(loading => loading + deviation * start.Random.NextGaussian())];
        new Polar(Task.Components, Task.Features).Orthonormalize(Task.View(moved), start.Team);
        return moved;
    }
}
