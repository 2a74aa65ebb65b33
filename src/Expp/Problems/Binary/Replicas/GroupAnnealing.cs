using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// Improves an answer by annealing ever larger groups of spins. Each level contracts the graph along what its replicas agree on,
/// anneals new replicas of the smaller graph, and hands them to the next level.
/// </summary>
/// <param name="annealer">Cools through the temperatures of the whole graph.</param>
/// <param name="sweeps">How many sweeps each level makes.</param>
/// <param name="start">Gives the random numbers, the threads and the time.</param>
internal sealed class GroupAnnealing(ReplicaAnnealer annealer, double sweeps, Start start)
{
    /// <summary>A graph with fewer nodes than this is surely solved by its own replicas.</summary>
    private const int FewestNodes = 20;

    /// <summary>Each level anneals for at most this share of the time that is left, since the later ones are smaller.</summary>
    private const double LevelTimeShare = 0.45;

    /// <summary>A level merges only this many of its best replicas, since the next level draws on all of them.</summary>
    private const int MergedReplicas = 2;

    public void Improve(SpinGraph graph, int[] best, SpinReplicas replicas) => Improve(graph, best, replicas, unit: 1);

    /// <summary>
    /// Here a weight of 1 stands for <paramref name="unit"/> in the whole graph. Each level shrinks, so this ends.
    /// </summary>
    private void Improve(SpinGraph graph, int[] best, SpinReplicas replicas, double unit)
    {
        if (graph.Size < FewestNodes || start.ShouldStop)
            return;
        if (SpinContraction.Of(graph, best, replicas) is not { } contraction)
            return;
        var reduction = new SpinReduction(contraction.Couplings, eliminate: true, start.Work);
        SpinGraph smaller = reduction.Remainder;
        int[] spins = [.. Enumerable.Repeat(1, smaller.Size)];
        if (smaller.Couplings.EntryCount > 0)
        {
            double smallerUnit = unit * reduction.Range.Scale;
            var groupReplicas = new SpinReplicas(SparseBlock<float>.From(smaller.Couplings), reduction.ColourSizes);
            groupReplicas.Randomize(start.Random);
            annealer.Run(groupReplicas, new StepAllowance(sweeps, start.Work.Within(LevelTimeShare)), start, smallerUnit);
            foreach (int lane in groupReplicas.Ranked(start.Team).Take(MergedReplicas))
                smaller.Merge(spins, groupReplicas.Copy(lane));
            Improve(smaller, spins, groupReplicas, smallerUnit);
        }
        contraction.Apply(reduction.Expand(spins), best);
    }
}
