using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>How long one start may take. Each limit may be infinite.</summary>
/// <param name="Homotopies">The most runs of the homotopy.</param>
/// <param name="Sweeps">The most sweeps of annealing.</param>
/// <param name="Effort">The most work, in coefficients visited.</param>
/// <param name="Seconds">The most time.</param>
internal readonly record struct StartLength(double Homotopies, double Sweeps, double Effort, double Seconds);

/// <summary>
/// Makes starts on a model. A start first runs the homotopy a few times, and gives each rounded point a short local search. It
/// then anneals, repairs the point if that met no feasible one, and reheats its best answer. Every point that these find is
/// merged into the start's best, and so are the best answers of earlier starts.
/// </summary>
internal sealed class ModelWorker(ModelTask task, ReducedModel model, ModelScales scales)
{
    /// <summary>The runs of the homotopy get this share of a start.</summary>
    private const double HomotopyShare = 0.3;

    /// <summary>Reheating the best answer gets this share.</summary>
    private const double ReheatingShare = 0.2;

    /// <summary>A start reheats at most once for this many sweeps of annealing.</summary>
    private const double SweepsPerReheat = 100;

    /// <summary>Each run of the homotopy is followed by this many sweeps at zero temperature.</summary>
    private const int QuenchSweeps = 30;

    private readonly ModelStep step = new(model, scales, member => task.Objective(model.Expand(member)));
    private readonly ModelStage[] stages = ModelStep.Stages(scales);
    private readonly ModelAnnealer annealer = new(model, scales);
    private readonly AnswerMerger merger = new(task, model);

    private long Effort => step.Effort + annealer.Effort;

    /// <summary>A start without local search.</summary>
    public ModelAnswer RunHomotopyAlone(Start start) => Judge(RunHomotopy(start, isTraced: true));

    public ModelAnswer Run(StartLength length, Start start, Elite<ModelAnswer> elite)
    {
        Work whole = start.Work.ForAtMost(length.Seconds);
        var homotopies = new Allowance(length.Homotopies, HomotopyShare * length.Effort, whole.Within(HomotopyShare));
        long effortBefore = Effort;
        annealer.ForgetWeights();
        ModelAnswer best = RunAndQuench(start, isTraced: true);
        for (int runs = 1; homotopies.ShareUsed(runs, Effort - effortBefore) < 1; runs++)
            best = merger.Combine(best, RunAndQuench(start, isTraced: false));
        if (start.Index == 0 && model.Pairs.IsEmpty)
            best = merger.Combine(best, Judge(model.CheapestMember()));
        if (task.IsProven(best, model))
            return best;

        double annealingShare = 1 - HomotopyShare - ReheatingShare;
        double ofTimeLeft = annealingShare / (1 - HomotopyShare);
        var cooling = new Allowance(length.Sweeps, annealingShare * length.Effort, whole.Within(ofTimeLeft));
        // One sweep of a large model could otherwise use up the time that the repair needs.
        annealer.Anneal(cooling, start.Within(ofTimeLeft));
        annealer.Repair(start);
        best = merger.Combine(best, Judge(annealer.Best));
        best = elite.Aggregate(best, merger.Combine);
        return Reheat(best, new Allowance(length.Sweeps / SweepsPerReheat, ReheatingShare * length.Effort, whole), start);
    }

    /// <summary>Brief heat changes an answer in a few separate places, and merging keeps just the changes that helped.</summary>
    private ModelAnswer Reheat(ModelAnswer best, Allowance allowance, Start start)
    {
        long effortBefore = Effort;
        for (int cycles = 0; allowance.ShareUsed(cycles, Effort - effortBefore) < 1; cycles++)
        {
            annealer.BeginAt(model.Restrict(best.Assignment));
            annealer.Reheat(start);
            // Where the search ended matters too, since it may be worse in all and yet better in a part.
            best = merger.Combine(Judge([.. annealer.Present]), merger.Combine(best, Judge(annealer.Best)));
        }
        return best;
    }

    private ModelAnswer RunAndQuench(Start start, bool isTraced)
    {
        // On a large model even the first run may be cut short, to leave time for the rest.
        annealer.BeginAt(RunHomotopy(start.Within(HomotopyShare), isTraced));
        annealer.Quench(QuenchSweeps, start.Within(HomotopyShare));
        return Judge(annealer.Best);
    }

    private double[] RunHomotopy(Start start, bool isTraced)
    {
        step.Reset(start.Random);
        HomotopyMonitor monitor = start.Monitor with { Trace = isTraced ? start.Monitor.Trace : null, Progress = null };
        Homotopy.Run(step, stages, start.Work, monitor);
        return step.Round();
    }

    private ModelAnswer Judge(double[] member) => task.Judge(model.Expand(member));
}
