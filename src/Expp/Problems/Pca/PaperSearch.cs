using System.Numerics.Tensors;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// The paper's EXPP-S, EXPP-F and EXPP-SF: projected subgradient steps from plain PCA, ended by the polar factor.
/// </summary>
internal sealed class PaperSearch : PcaSearch
{
    /// <summary>The published step constants for Fashion-MNIST, whose pixels lie between 0 and 1.</summary>
    private const double SparseStep = 0.05, FairStep = 20, SparseFairStep = 100;

    /// <summary>A step this long already forgets its start, and a longer one could overflow.</summary>
    private const double LongestStep = 1e30;

    /// <summary>How far a later start strays from plain PCA, relative to a component's length.</summary>
    private const double Stray = 0.5;

    private readonly Schedule published;
    private readonly double stepConstant;

    public PaperSearch(PcaTask task, PcaOptions options, SolveContext context) : base(task)
    {
        Bound = DenseSearch.Relax(task, context.Budget.Portion(RelaxationShare)).Bound;
        double lipschitz = 2 * task.OwnPca.Max(own => own.Values[0]) * Math.Sqrt(task.Components)
            + task.Sparsity.Weight * Math.Sqrt(task.Length);
        // The paper's rule on the distance to the set would end the run after its first stage, so every stage is made.
        published = Schedule.Linear(0, 0.1 * lipschitz, lipschitz, 300, 1e-3);
        double given =
            options.StepConstant ?? (task.Groups == 1 ? SparseStep : task.Sparsity.IsDense ? FairStep : SparseFairStep);
        stepConstant = Math.Min(given * task.Data.Scaling.Unit, LongestStep);
    }

    public override int DefaultStarts => 1;

    public override Func<Start, Candidate> CreateWorker()
    {
        var (images, set) = (new GroupImages(Task), new SemiOrthogonalSet(Task.Features, Task.Components));
        var step = new SubgradientStep(new WorstGroup(Task, images), set, stepConstant)
        {
            Score = member => Task.ObjectiveOf(images.Evaluate(member)),
        };
        return start =>
        {
            images.Team = start.Team;
            (start.Index == 0 ? Task.Pca.Frame : Perturbed(Task.Pca.Frame, Stray, start)).CopyTo(step.Point, 0);
            Homotopy.Run(step, published, start);
            double[] frame = [.. step.Point];
            set.Round(frame);
            return new Candidate(images.Cost(frame), [], frame);
        };
    }

    /// <summary>The l1 penalty less the smallest merit.</summary>
    private sealed class WorstGroup(PcaTask task, GroupImages images) : IObjective
    {
        private readonly double[] frame = new double[task.Length];

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
        {
            point.CopyTo(frame);
            double cost = images.Cost(frame), weight = task.Sparsity.Weight;
            ReadOnlySpan<double> worst = images[TensorPrimitives.IndexOfMin<double>(images.Merits)];
            for (int index = 0; index < frame.Length; index++)
                gradient[index] = (frame[index] == 0 ? 0 : Math.CopySign(weight, frame[index])) - 2 * worst[index];
            return cost;
        }
    }
}
