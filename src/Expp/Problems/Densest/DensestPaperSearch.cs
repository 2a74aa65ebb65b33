using Expp.Numerics;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// The paper's method, with its published parameters. It minimises −xᵀWx over the whole graph, where W holds the weights, from
/// the point whose entries are all k/n, and keeps the k largest entries.
/// </summary>
internal sealed class DensestPaperSearch(HostGraph host, DensestPaperSearch.WholeGraph whole, int size, double bound)
    : DensestProblem(host, size, bound)
{
    /// <summary>A start's working memory takes this many bytes for each node.</summary>
    private const double BytesPerNode = 80;

    public override int DefaultStarts => 1;

    public override int MostWorkers => MemoryLimit.Copies(BytesPerNode * Host.Size);

    public override StartRunner<DensestAnswer> CreateWorker()
    {
        var weight = new InnerWeight(whole.Graph);
        var set = new SelectionSet(Host.Size, Size);
        var step = new GradientStep(weight, set, 2 * whole.Norm)
        {
            Score = member => Host.Objective(Ranking.IndicesOfLargest(member, Size)),
        };
        Schedule published = PublishedSchedule(whole.Norm);
        return (start, _) =>
        {
            bool isFirst = start.Index == 0;
            weight.Team = start.Team;
            double spread = isFirst ? SelectionPath.Jitter : 1;
            for (int node = 0; node < Host.Size; node++)
                step.Point[node] = (1 + spread * start.Random.NextDouble(-1, 1)) * Size / Host.Size;
            set.Project(step.Point);
            // The convex first stages would lead every start to the same point.
            step.Run(isFirst ? published : WithoutConvexStages(published), start);
            return Score(Ranking.IndicesOfLargest(step.Point, Size));
        };
    }

    private static Schedule PublishedSchedule(double norm)
    {
        Schedule stages = Schedule.Linear(first: -norm, step: 0.2 * norm, last: 1.1 * norm, maxIterations: 50, tolerance: 1e-3);
        return stages with { DistanceTolerance = 1e-2 };
    }

    private static Schedule WithoutConvexStages(Schedule schedule) =>
        new(schedule.Stages.Skip(schedule.Stages.Count / 2)) { DistanceTolerance = schedule.DistanceTolerance };

    /// <summary>The graph without self-loops, and its spectral norm, which every k shares.</summary>
    internal sealed record WholeGraph(SparseMatrix Graph, double Norm)
    {
        public static WholeGraph Of(HostGraph host, Work work)
        {
            MemoryLimit.Require(BytesPerNode * host.Size, $"The paper's method on {host.Size} nodes");
            SparseMatrix graph = host.Induce(NodeSet.All(host.Size), work.Team);
            var weight = new InnerWeight(graph) { Team = work.Team };
            return new WholeGraph(graph, PowerIteration.LargestMagnitude(host.Size, weight.Multiply, work));
        }
    }
}
