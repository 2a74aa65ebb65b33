using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// The paper's EXPP for −xᵀWx on the whole graph, with its published parameters, from k/n, rounded to the top k.
/// </summary>
internal sealed class PaperSearch(Network network, PaperSearch.Relaxation whole, int size, double bound)
    : DensestSearch(network, size, bound)
{
    private const double BytesPerNode = 80;

    public override int DefaultStarts => 1;

    public override int MostWorkers => MemoryLimit.Copies(BytesPerNode * Network.Size);

    public override Func<Start, Candidate> CreateWorker()
    {
        var (weight, set, norm) = (new InnerWeight(whole.Graph), new SelectionSet(Network.Size, Size), whole.Norm);
        var step = new GradientStep(weight, set, 2 * norm) { Score = member => Network.Objective(NodeSet.Top(member, Size)) };
        Schedule published = Schedule.Linear(-norm, 0.2 * norm, 1.1 * norm, 50, 1e-3) with { DistanceTolerance = 1e-2 };
        return start =>
        {
            weight.Team = start.Team;
            for (int node = 0; node < Network.Size; node++)
                step.Point[node] =
                    (1 + (start.Index == 0 ? Route.Jitter : 1) * start.Random.NextDouble(-1, 1)) * Size / Network.Size;
            set.Project(step.Point);
            // The convex first stage would lead every start to the same point.
            Homotopy.Run(step, start.Index == 0 ? published : WithoutConvexStages(published), start);
            return Score(NodeSet.Top(step.Point, Size));
        };
    }

    private static Schedule WithoutConvexStages(Schedule schedule) =>
        new(schedule.Stages.Skip(schedule.Stages.Count / 2)) { DistanceTolerance = schedule.DistanceTolerance };

    /// <summary>The graph without self-loops, and its spectral norm, which every size shares.</summary>
    internal sealed class Relaxation
    {
        public Relaxation(Network network, Team team, Budget budget)
        {
            MemoryLimit.Require(BytesPerNode * network.Size, $"The paper's method on {network.Size} nodes");
            Graph = network.Induce(NodeSet.All(network.Size), team);
            var weight = new InnerWeight(Graph) { Team = team };
            Norm = PowerIteration.LargestMagnitude(network.Size, weight.Multiply, () => budget.IsSpent);
        }

        public SparseMatrix Graph { get; }

        public double Norm { get; }
    }
}
