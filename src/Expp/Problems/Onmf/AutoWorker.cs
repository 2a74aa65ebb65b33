using System.Numerics;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>One start of the default method at a time, in one precision.</summary>
internal sealed class AutoWorker<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Rows are tried as new directions this many at a time: one register's worth costs no more than one.</summary>
    public const int Newcomers = 16;

    /// <summary>A start's local search, and the best answer's, end when a sweep gains less than this share of the cost.</summary>
    private const double RoughTolerance = 1e-5, FineTolerance = 1e-8;

    /// <summary>
    /// The first softness, in turn, as a share of the rows' contrast. Warmer paths forget their seeds, and cost more.
    /// </summary>
    private const double Cool = 0.3, Warm = 1;

    /// <summary>Each stage multiplies the softness by the first, down to the second as a share of where it began.</summary>
    private const double Cooling = 0.5, Coldest = 1e-3;

    /// <summary>Longer stages take longer and end no lower.</summary>
    private const int StageIterations = 3;
    private const double StageTolerance = 1e-3;

    /// <summary>Below this the seeds all point one way, and the homotopy has nothing to separate.</summary>
    private const double LeastSoftness = 1e-20;

    private readonly UnitRows rows;
    private readonly Directions<T> directions, newcomers;
    private readonly Partition<T> partition;
    private readonly MembershipStep<T> step;
    private readonly RowMoves<T> moves;
    private readonly Replacement<T> replacement;
    private readonly float[] energies;

    public AutoWorker(RowStore<T> store, int rank)
    {
        rows = store.Rows;
        energies = Array.ConvertAll(rows.Lengths, length => (float)(length * length));
        (directions, newcomers, partition) = (new(store, rank), new(store, Newcomers), new(store, rank));
        (step, moves, replacement) = (new(rows, directions), new(store, directions, partition), new(rows, directions, newcomers));
    }

    /// <summary>Seeds directions, and follows the homotopy from them.</summary>
    public Candidate Fresh(Start start, bool polish)
    {
        directions.FromRows(Seed(start), start.Team);
        double softness = (start.Index % 2 == 0 ? Warm : Cool) * step.Reset(start.Team);
        double weight = -softness / 2;
        if (softness > LeastSoftness)
            Homotopy.Run(step, Schedule.Geometric(weight, Cooling, weight * Coldest, StageIterations, StageTolerance), start);
        return Finish(start, polish);
    }

    /// <summary>Replaces one component of a good answer.</summary>
    public Candidate Vary(Candidate parent, Start start)
    {
        Load(parent, start.Team);
        replacement.Apply(start);
        return Finish(start, polish: true);
    }

    public Candidate Settle(Candidate best, Start start)
    {
        Load(best, start.Team);
        return partition.Save(moves.Descend(best.Cost, FineTolerance, double.PositiveInfinity, start));
    }

    private void Load(Candidate candidate, Team team)
    {
        partition.Load(candidate, team);
        directions.FromVectors(partition.Components, team);
    }

    private Candidate Finish(Start start, bool polish)
    {
        double cost = moves.Round(start.Team), rival = start.Elite.Count > 0 ? start.Elite[^1].Cost : double.PositiveInfinity;
        return partition.Save(polish ? moves.Descend(cost, RoughTolerance, rival, start) : cost);
    }

    private int[] Seed(Start start) => GreedySeeding.Choose(rows.Count, directions.Count, (candidates, costs) =>
    {
        newcomers.FromRows(candidates, start.Team);
        for (int row = 0; row < rows.Count; row++)
        {
            ReadOnlySpan<T> cosines = newcomers.Cosines.Row(row);
            for (int index = 0; index < candidates.Length; index++)
                costs[index, row] = energies[row] * float.CreateTruncating(T.One - cosines[index] * cosines[index]);
        }
    }, start.Random, energies, start.Hurry);
}
