using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>The default method: a round of fresh starts through the homotopy, then starts that vary the best answers.</summary>
internal sealed class AutoSearch : OnmfSearch
{
    /// <summary>
    /// Single precision cannot rank answers whose squared relative residual is below this, so double takes over.
    /// </summary>
    private const double SinglePrecisionFloor = 1e-3;

    /// <summary>Each round builds on the last, so smaller ones improve sooner, and larger ones fill more cores.</summary>
    private const int StartsInRound = 4;

    /// <summary>Every so many starts one is fresh, so that a long search is not tied to its first round.</summary>
    private const int FreshEvery = 8;

    /// <summary>The default count of variations is this over the work of one product, within the limits below.</summary>
    private const double Effort = 1.5e7;

    /// <summary>Any data gets two variations a component, up to the first; small data gets up to the second for each.</summary>
    private const int MostOnLargeData = 24, MostPerComponent = 8;

    private readonly RowStore<float> single;
    private readonly bool polish;

    public AutoSearch(UnitRows rows, int rank, SolveContext context) : base(rows, rank, WorkerBytes(rows.Data, rank))
    {
        (single, polish) = (new RowStore<float>(rows, context.Team), context.Polish);
        double work = (rows.EntryCount + 4.0 * (rows.Count + rows.Data.Columns)) * Math.Ceiling(rank / 16.0);
        double variations = Math.Clamp(
            Effort / work, Math.Min(2 * rank, MostOnLargeData), MostPerComponent * Math.Min(rank, MostOnLargeData));
        DefaultStarts = StartsInRound * (1 + (polish ? (int)Math.Ceiling(variations / StartsInRound) : 0));
    }

    public override int DefaultStarts { get; }

    public override int EliteCount => 4;

    /// <summary>The rest of a time limit settles the best answer, and refits its weights.</summary>
    public override double SearchShare => 0.96;

    /// <summary>One start's memory in single precision, with that of the final weights and of the answer.</summary>
    public static double WorkerBytes(Matrix data, int rank) =>
        (8.0 * rank + 250) * data.Rows + (28.0 * rank + 200) * data.Columns;

    public override int RoundSize(int firstStart) => StartsInRound;

    public override Func<Start, Candidate> CreateWorker()
    {
        var (fast, precise) = (new AutoWorker<float>(single, Rank), (AutoWorker<double>?)null);
        return start =>
        {
            Candidate? parent = Parent(start);
            if (start.Elite is not [{ Cost: < SinglePrecisionFloor }, ..])
            {
                Candidate found = parent is null ? fast.Fresh(start, polish) : fast.Vary(parent, start);
                if (found.Cost >= SinglePrecisionFloor)
                    return found;
                // Its cost may be rounding noise, and must not pass for a perfect fit.
                if (start.ShouldStop)
                    return Refit(found, start);
                start.Trace?.Clear();
            }
            precise ??= new AutoWorker<double>(Rows.Exact, Rank);
            return parent is null ? precise.Fresh(start, polish) : precise.Vary(parent, start);
        };
    }

    public override Candidate Refine(Start start)
    {
        Candidate best = start.Elite[0];
        Candidate settled = !polish || start.ShouldStop || IsOptimal(best) ? best
            : best.Cost < SinglePrecisionFloor ? new AutoWorker<double>(Rows.Exact, Rank).Settle(best, start)
            : new AutoWorker<float>(single, Rank).Settle(best, start);
        return Refit(settled, start) with { Trace = best.Trace };
    }

    /// <summary>The answer to vary, the better ones more often; or null for a fresh start.</summary>
    private Candidate? Parent(Start start) => polish && start.Elite.Count > 0 && start.Index % FreshEvery != FreshEvery - 1
        ? start.Elite[(int)(start.Elite.Count * Math.Pow(start.Random.NextDouble(), 2))]
        : null;
}
