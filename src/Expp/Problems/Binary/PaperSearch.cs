using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// Algorithm 1 on the box, from a random point. The paper has no such experiment, so the schedule is its densest subgraph's.
/// </summary>
internal sealed class PaperSearch(ISpinTask task, Reduction reduction, SolveContext context) : SpinSearch(task, reduction)
{
    private readonly double norm = PowerIteration.SpectralNorm(reduction.Core.Couplings, context.Team, () =>
        context.Budget.IsSpent);

    public override int DefaultStarts => 1;

    public override Func<Start, Candidate> CreateWorker()
    {
        var energy = new Energy(Graph.Couplings);
        var step = new GradientStep(energy, new SignSet(Graph.Size), 2 * norm) { Score = member => Objective(Signs(member)) };
        Schedule schedule = Schedule.Linear(-norm, 0.2 * norm, 1.1 * norm, 50, 1e-3) with { DistanceTolerance = 1e-2 };
        return start =>
        {
            energy.Team = start.Team;
            for (int node = 0; node < Graph.Size; node++)
                step.Point[node] = start.Random.NextDouble(-1, 1);
            Homotopy.Run(step, schedule, start);
            return Score(Signs(step.Point));
        };
    }

    private static int[] Signs(double[] point) => [.. point.Select(value => value < 0 ? -1 : 1)];

    /// <summary>xᵀWx.</summary>
    private sealed class Energy(SparseMatrix couplings) : IObjective
    {
        private readonly double[] point = new double[couplings.Rows], image = new double[couplings.Rows];

        public Team Team { get; set; } = Team.Single;

        public double Evaluate(ReadOnlySpan<double> at, Span<double> gradient)
        {
            at.CopyTo(point);
            SparseProduct.Multiply(
                SparseBlock<double>.From(couplings), new(point, point.Length, 1), new(image, image.Length, 1), Team);
            TensorPrimitives.Multiply(image, 2, gradient);
            return TensorPrimitives.Dot(at, image);
        }
    }
}
