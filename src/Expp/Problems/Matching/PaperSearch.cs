using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>
/// The paper's EXPP-II for ‖AX − XB‖², with its published parameters, from the barycentre, rounded by linear assignment.
/// </summary>
internal sealed class PaperSearch : AssignmentSearch
{
    private static readonly Schedule Published = Schedule.Geometric(1e-5, 4, 1e3, 100, 1e-4) with { StageTolerance = 1e-5 };

    private readonly Matrix a, b;
    private readonly DenseMatrix? linear;
    private readonly double lipschitz, workerBytes;

    public PaperSearch(AssignmentTask task, SolveContext context) : base(task)
    {
        workerBytes = 80.0 * task.Items * task.Places;
        MemoryLimit.Require(workerBytes, $"Matching {task.Items} items to {task.Places} places by the paper's method");
        (a, b, linear) = task.Matrices(Method.Paper);
        double norms = new[] { a, b }.Sum(graph =>
            PowerIteration.SpectralNorm(graph, context.Team, () => context.Budget.IsSpent));
        lipschitz = 2 * norms * norms;
        if (task.Items < task.Places)
            context.Warnings.Add(
                "With unequal sizes, the paper's ‖AX − XB‖² is not the subgraph objective that is reported. The default method minimises that."
            );
    }

    public override int DefaultStarts => 1;

    public override int MostWorkers => MemoryLimit.Copies(workerBytes);

    public override Func<Start, Candidate> CreateWorker()
    {
        var mismatch = new Mismatch(a, b, linear);
        var step = new GradientStep(mismatch, new PartialPermutationSet(Task.Places, Task.Items), lipschitz)
        {
            Score = member => Task.ObjectiveOf(Task.Cost(Round(member, null))),
        };
        return start =>
        {
            mismatch.Team = start.Team;
            int[]? towards = start.Index == 0 ? Task.Given : start.Random.Permutation(Task.Places);
            for (int item = 0; item < Task.Items; item++)
            {
                bool leans = towards?[item] >= 0;
                step.Point.AsSpan(item * Task.Places, Task.Places).Fill((leans ? 0.5 : 1) / Task.Places);
                if (leans)
                    step.Point[item * Task.Places + towards![item]] += 0.5;
            }
            Homotopy.Run(step, Published, start);
            Candidate found = Score(Round(step.Point, start.Hurry));
            return
                start.Index == 0 && Task.Given is not null && Score(Task.Complete(Task.Given)) is var given && !found.Beats(given)
                ? given
                : found;
        };
    }

    private int[] Round(double[] point, Func<bool>? hurry)
    {
        var chosen = new int[Task.Items];
        new LinearAssignment<double>(Task.Places).Maximize(new(point, Task.Items, Task.Places), chosen, hurry);
        return Task.Complete(chosen);
    }

    /// <summary>
    /// ‖AX − XB‖² + ⟨C, X⟩, where X has a row for each item: the transpose of the set's matrix, and so the same array.
    /// </summary>
    private sealed class Mismatch(Matrix a, Matrix b, DenseMatrix? linear) : IObjective
    {
        private readonly MatrixProduct left = new(a), right = new(b);
        private readonly DenseMatrix point = new(a.Rows, b.Rows), residual = new(a.Rows, b.Rows), product = new(a.Rows, b.Rows);

        public Team Team { get; set; } = Team.Single;

        public double Evaluate(ReadOnlySpan<double> at, Span<double> gradient)
        {
            at.CopyTo(point.Data);
            left.Multiply(point.AsBlock(), residual.AsBlock(), Team);
            right.MultiplyFromRight(point.AsBlock(), product.AsBlock(), Team, transposed: false);
            TensorPrimitives.Subtract(residual.Data, product.Data, residual.Data);
            left.MultiplyTransposed(residual.AsBlock(), point.AsBlock(), Team);
            right.MultiplyFromRight(residual.AsBlock(), product.AsBlock(), Team, transposed: true);
            TensorPrimitives.Subtract(point.Data, product.Data, gradient);
            TensorPrimitives.Multiply(gradient, 2, gradient);
            if (linear is not null)
                TensorPrimitives.Add(gradient, linear.Data, gradient);
            return TensorPrimitives.SumOfSquares(residual.Values)
                + (linear is null ? 0 : TensorPrimitives.Dot(linear.Values, at));
        }
    }
}
