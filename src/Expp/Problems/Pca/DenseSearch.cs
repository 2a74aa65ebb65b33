using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// Plain PCA, and fair PCA without sparsity. A candidate's values are its frame and then the bound that it found.
/// </summary>
internal sealed class DenseSearch(PcaTask task) : PcaSearch(task)
{
    /// <summary>
    /// The pull towards the last frame, as a share of the last component's variance. More is steadier and slower.
    /// </summary>
    private const double Pull = 0.1;

    /// <summary>Stages double in length, since the bound that ends each one costs as much as dozens of steps.</summary>
    private const int Stages = 6, FirstStageSteps = 30;

    private const double StepTolerance = 1e-7;

    /// <summary>
    /// Where the groups share their eigenvectors, power steps never leave them. So a start is moved first, and every other one
    /// far.
    /// </summary>
    private const double Jitter = 0.1, Leap = 2;

    /// <summary>
    /// The first start nearly always meets its bound. With more than two groups a gap can remain, and others try.
    /// </summary>
    private const int FewestStarts = 3, MostDefaultStarts = 21;

    public override int DefaultStarts => (int)Math.Clamp(AffordableStarts, FewestStarts, MostDefaultStarts);

    public override int MostStarts => Task.IsPlain ? 1 : int.MaxValue;

    public override int RoundSize(int firstStart) => firstStart == 0 ? 1 : 2;

    /// <summary>Solves the task without its sparsity, for a bound and a frame to start from.</summary>
    public static (double[] Frame, double[] Weights, double Bound) Relax(PcaTask task, Budget budget)
    {
        var search = new DenseSearch(task);
        if (task.Groups == 1)
            return (task.Pca.Frame, [1], search.Bound);
        var step = new DenseStep(task);
        search.Run(step, task.Pca.Frame, new Start(0, 0, task.Team, budget));
        return (step.Best, step.Weights, step.Bound);
    }

    public override Func<Start, Candidate> CreateWorker()
    {
        if (Task.IsPlain)
            return _ => new Candidate(Task.Offsets[0] - Task.Pca.Values.Sum(), [], [.. Task.Pca.Frame, Bound]);
        var step = new DenseStep(Task);
        return start =>
        {
            Run(step, start.Index == 0 ? Task.Pca.Frame : RandomlyWeighted(start), start);
            return new Candidate(-step.BestMerit, [], [.. step.Best, step.Bound]);
        };
    }

    public override bool IsOptimal(Candidate candidate) => Meets(candidate, Math.Min(Bound, candidate.Values[^1]));

    public override void Absorb(Candidate candidate) => Bound = Math.Min(Bound, candidate.Values[^1]);

    /// <summary>Plain PCA with the groups weighted at random, evenly over the simplex.</summary>
    private double[] RandomlyWeighted(Start start)
    {
        double[] draws = [.. Task.Offsets.Select(_ => -Math.Log(start.Random.NextDouble(double.Epsilon, 1)))];
        double sum = draws.Sum();
        return DualBound.At(Task, [.. draws.Select(draw => draw / sum)], start).Frame;
    }

    private void Run(DenseStep step, double[] frame, Start start)
    {
        step.Reset(frame, Perturbed(frame, start.Index % 2 == 0 ? Jitter : Leap, start), Bound, start);
        Homotopy.Run(step, new Schedule(Enumerable.Range(0, Stages)
            .Select(stage => new Stage(Pull * Task.Smallest, FirstStageSteps << stage, StepTolerance))), start);
        if (start.Index == 0)
            step.NarrowGap();
    }
}
