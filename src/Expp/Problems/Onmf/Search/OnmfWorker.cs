using System.Numerics;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>Runs one start of the default method at a time, in one precision.</summary>
internal sealed class OnmfWorker<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Rows are tried as new directions this many at a time, since a register of them costs as much as one.</summary>
    private const int Newcomers = 16;

    /// <summary>A start's local search ends when a sweep gains less than this share of the cost.</summary>
    private const double RoughTolerance = 1e-5;

    /// <summary>The best answer's last local search goes on until a sweep gains less than this share.</summary>
    private const double FineTolerance = 1e-8;

    /// <summary>Even starts begin at this softness, as a share of the rows' contrast. They forget their seeds.</summary>
    private const double Warm = 1;

    /// <summary>Odd starts begin at this softness, which keeps more of their seeds and takes less time.</summary>
    private const double Cool = 0.3;

    /// <summary>Each stage multiplies the softness by this.</summary>
    private const double Cooling = 0.5;

    /// <summary>The last stage has at least this share of the first one's softness.</summary>
    private const double Coldest = 1e-3;

    /// <summary>A stage has at most this many iterations. Longer stages end no lower.</summary>
    private const int StageIterations = 3;

    /// <summary>A stage ends sooner once the memberships change by less than this share.</summary>
    private const double StageTolerance = 1e-3;

    /// <summary>Below this softness the seeds all point one way, and the homotopy has nothing to separate.</summary>
    private const double LeastSoftness = 1e-20;

    private readonly UnitRows rows;
    private readonly bool polish;
    private readonly float[] energies;
    private readonly Directions<T> directions;
    private readonly Directions<T> newcomers;
    private readonly RowPartition<T> partition;
    private readonly RowMoves<T> moves;
    private readonly ComponentReplacement<T> replacement;
    private MembershipStep<T>? step;

    public OnmfWorker(RowStore<T> store, int rank, bool polish)
    {
        rows = store.Rows;
        this.polish = polish;
        energies = Array.ConvertAll(rows.Lengths, length => (float)(length * length));
        directions = new Directions<T>(store, rank);
        newcomers = new Directions<T>(store, Newcomers);
        partition = new RowPartition<T>(store, rank);
        moves = new RowMoves<T>(store, directions, partition);
        replacement = new ComponentReplacement<T>(rows, directions, newcomers);
    }

    /// <summary>Varies the parent, or starts afresh if there is none. It gives up if it cannot reach the rival cost.</summary>
    public OnmfAnswer Run(OnmfAnswer? parent, double rival, Start start)
    {
        if (parent is null)
        {
            Seed(start);
        }
        else
        {
            Load(parent, start.Team);
            replacement.Apply(start);
        }
        double cost = moves.Round(start.Team);
        if (polish)
            cost = moves.Descend(cost, RoughTolerance, rival, start.Work);
        return partition.Save(cost);
    }

    /// <summary>Takes an answer's local search to its end.</summary>
    public OnmfAnswer Settle(OnmfAnswer best, Work work)
    {
        Load(best, work.Team);
        return partition.Save(moves.Descend(best.Cost, FineTolerance, rival: double.PositiveInfinity, work));
    }

    private static bool IsWarm(Start start) => start.Index % 2 == 0;

    /// <summary>
    /// Before local search, the homotopy pays only from a warm start on dense data, where it finds groups that noise hides.
    /// Elsewhere it runs only to be shown, and is then undone.
    /// </summary>
    private void Seed(Start start)
    {
        SeedCosts price = (candidates, costs) => PriceSeeds(candidates, costs, start.Team);
        int[] seeds = GreedySeeding.Choose(rows.Count, directions.Count, price, start.Random, energies, start.Work);
        bool isUsed = !polish || (IsWarm(start) && rows.Data is DenseMatrix);
        bool isShown = start.Index == 0 && start.Monitor.Trace is not null;
        if (isUsed || isShown)
            FollowHomotopy(seeds, start);
        if (!isUsed)
            directions.FromRows(seeds, start.Team);
    }

    private void FollowHomotopy(int[] seeds, Start start)
    {
        directions.FromRows(seeds, start.Team);
        step ??= new MembershipStep<T>(rows, directions);
        double contrast = step.Reset(start.Team);
        double softness = (IsWarm(start) ? Warm : Cool) * contrast;
        if (softness <= LeastSoftness)
            return;
        double firstWeight = -softness / 2;
        var schedule = Schedule.Geometric(firstWeight, Cooling, firstWeight * Coldest, StageIterations, StageTolerance);
        Homotopy.Run(step, schedule.Stages, start);
    }

    private void Load(OnmfAnswer answer, Team team)
    {
        partition.Load(answer, team);
        directions.FromVectors(partition.Components, team);
    }

    /// <summary>Sets what is left of each row once it is projected onto each candidate for a seed.</summary>
    private void PriceSeeds(ReadOnlySpan<int> candidates, Block<float> costs, Team team)
    {
        newcomers.FromRows(candidates, team);
        team.IfWorth((double)rows.Count * costs.Rows).ForRanges(rows.Count, UnitRows.Chunk, costs, (costs, first, end) =>
        {
            for (int row = first; row < end; row++)
            {
                ReadOnlySpan<T> cosines = newcomers.Cosines.Row(row);
                for (int index = 0; index < costs.Rows; index++)
                    costs[index, row] = energies[row] * (float)Directions<T>.Miss(cosines[index]);
            }
        });
    }
}
