using Expp.Numerics;

namespace Expp.Solving;

/// <summary>Runs a problem's starts in rounds and keeps the best. Ties go to the earliest start.</summary>
internal sealed class RestartSearch : IDisposable
{
    /// <summary>A long search is cut into about this many rounds, so that its rounds can keep many machines busy.</summary>
    private const int RoundsOfLongSearch = 32, LargestGrownRound = 4096;

    /// <summary>Checkpoints come at most this often, in seconds, since writing one can cost more than a round.</summary>
    private const double CheckpointInterval = 2;

    private readonly SearchProblem problem;
    private readonly SolveContext context;
    private readonly SolveOptions options;
    private readonly Budget budget;
    private readonly int planned;
    private readonly SearchProgress progress;
    private readonly List<Candidate> elite = [];
    private readonly Func<Start, Candidate>?[] workers;
    private readonly Team?[] teams;
    private StageReport[] firstTrace = [];
    private Candidate? saved;
    private double savedAt = double.NegativeInfinity;
    private int made;

    private RestartSearch(SearchProblem problem, SolveContext context, double timeShare)
    {
        (this.problem, this.context, options) = (problem, context, context.Options);
        budget = context.Budget.Portion(timeShare);
        planned = Math.Min(
            options.Restarts ?? (options.TimeLimit is null ? problem.DefaultStarts : int.MaxValue), problem.MostStarts);
        progress = new SearchProgress(options.Progress, planned, budget);
        workers = new Func<Start, Candidate>?[context.Team.Threads];
        teams = new Team?[context.Team.Threads];
    }

    /// <summary>
    /// Searches within this share of the time that is left. In a group, every process must make the same calls.
    /// </summary>
    public static TResult Run<TResult>(SearchProblem problem, SolveContext context, double timeShare = 1)
        where TResult : SolveResult
    {
        using var search = new RestartSearch(problem, context, timeShare);
        return (TResult)search.Run();
    }

    public void Dispose()
    {
        foreach (Team? team in teams)
            team?.Dispose();
    }

    private SolveResult Run()
    {
        Budget searchBudget = budget.Portion(problem.SearchShare);
        var round = new Round([], int.MaxValue, false, false, context.Team.Threads);
        int next = 0;
        do
        {
            int size = Math.Min(RoundSize(next, round.Threads), planned - next);
            round = RunShare(next, size, searchBudget);
            round = options.Group is { } group ? round.Join(group) : round;
            next += size;
            // Starts after a proven one may or may not have run, so they do not count.
            foreach (Candidate candidate in round.Candidates.Where(candidate => candidate.Start <= round.ProvenAt))
                Keep(candidate);
            progress.EndRound(made, problem.ObjectiveOf(elite[0]));
            if (next < planned && !round.Spent && round.ProvenAt == int.MaxValue)
                Checkpoint();
        }
        while (next < planned && !round.Spent && round.ProvenAt == int.MaxValue);

        Array.Clear(workers);
        Candidate best = problem.Refine(new Start(-1, options.Seed, context.Team, budget) { Elite = elite });
        return Describe(best, problem.IsOptimal(best) ? StopReason.ProvenOptimal
            : round.Cancelled || budget.IsCancelled ? StopReason.Cancelled
            : round.Spent || budget.IsSpent ? StopReason.TimeLimit
            : StopReason.Finished);
    }

    private int RoundSize(int firstStart, int threads)
    {
        int size = problem.RoundSize(firstStart);
        if (firstStart == 0)
            return size;
        // Under a time limit the answer depends on the machine anyway, so a round may as well fill it.
        return Math.Max(size, options.TimeLimit is null ? Math.Min(planned / RoundsOfLongSearch, LargestGrownRound) : threads);
    }

    /// <summary>
    /// Runs this process's share of a round. Start 0 always runs, so there is an answer even with no time at all.
    /// </summary>
    private Round RunShare(int firstStart, int size, Budget searchBudget)
    {
        int rank = options.Group?.Rank ?? 0, ranks = options.Group?.Size ?? 1, count = (size - rank + ranks - 1) / ranks;
        int lanes = Math.Min(Math.Min(context.Team.Threads, problem.MostWorkers), count), claimed = -1, provenAt = int.MaxValue;
        var (candidates, running) = (new Candidate?[count], new Start?[lanes]);
        context.Team.For(lanes, lane =>
        {
            for (int slot; (slot = Interlocked.Increment(ref claimed)) < count;)
            {
                int index = firstStart + rank + slot * ranks;
                Start start = running[lane] = CreateStart(index, TeamOf(lane, lanes), searchBudget);
                if (index > Volatile.Read(ref provenAt) || (index > 0 && start.ShouldStop))
                    return;
                try
                {
                    Candidate found = (workers[lane] ??= problem.CreateWorker())(start);
                    candidates[slot] = found with { Start = index, Trace = [.. start.Trace ?? []] };
                    progress.EndStart(start);
                    if (problem.IsOptimal(found))
                        EndAfter(index);
                }
                catch
                {
                    EndAfter(-1);
                    throw;
                }
            }
        });
        return new Round(
            [.. candidates.OfType<Candidate>()], provenAt, searchBudget.IsSpent, budget.IsCancelled, context.Team.Threads);

        void EndAfter(int index)
        {
            lock (running)
                provenAt = Math.Min(provenAt, index);
            foreach (Start? other in running.Where(other => other?.Index > index))
                other!.Abandon();
        }
    }

    private Start CreateStart(int index, Team team, Budget searchBudget) => new(index, options.Seed, team, searchBudget)
    {
        Elite = elite,
        Trace = options.RecordTrace ? [] : null,
        SkipHomotopy = options.SkipHomotopy,
        Progress = options.Progress is null ? null : progress.Advance,
    };

    /// <summary>Threads that have no start of their own help those that do.</summary>
    private Team TeamOf(int lane, int lanes)
    {
        int threads = context.Team.Threads / lanes;
        if (lanes == 1 || threads == 1)
            return lanes == 1 ? context.Team : Team.Single;
        if (teams[lane]?.Threads != threads)
        {
            teams[lane]?.Dispose();
            teams[lane] = new Team(threads);
        }
        return teams[lane]!;
    }

    private void Keep(Candidate candidate)
    {
        made++;
        problem.Absorb(candidate);
        if (firstTrace.Length == 0)
            firstTrace = candidate.Trace;
        int place = elite.FindIndex(other => !other.Beats(candidate));
        if (place >= 0 && !candidate.Beats(elite[place]))
            return;
        elite.Insert(place < 0 ? elite.Count : place, candidate);
        if (elite.Count > problem.EliteCount)
            elite.RemoveAt(problem.EliteCount);
    }

    private void Checkpoint()
    {
        if (options.Checkpoint is null
            || ReferenceEquals(saved, elite[0])
            || context.Elapsed.TotalSeconds < savedAt + CheckpointInterval)
            return;
        options.Checkpoint(Describe(saved = elite[0], StopReason.Cancelled));
        savedAt = context.Elapsed.TotalSeconds;
    }

    private SolveResult Describe(Candidate best, StopReason stop) =>
        problem.Describe(
            best,
            new Outcome(stop, made, context.Elapsed, best.Trace.Length > 0 ? best.Trace : firstTrace, [.. context.Warnings]));
}
