using Expp.Numerics;

namespace Expp.Solving;

/// <summary>Runs a problem's starts in rounds, and keeps the best answer. A tie goes to the earliest start.</summary>
internal static class RestartSearch
{
    /// <summary>A long search is cut into about this many rounds, so that a round can keep many machines busy.</summary>
    private const int RoundsOfLongSearch = 32;

    /// <summary>No round is made larger than this for that reason.</summary>
    private const int LargestGrownRound = 4096;

    /// <summary>The number of the start that refines the best answers, which gives it a random stream of its own.</summary>
    private const int RefiningStart = -1;

    /// <summary>Searches until the starts are made, the deadline comes or an answer is proven optimal.</summary>
    public static TResult Run<TAnswer, TResult>(SearchProblem<TAnswer, TResult> problem, SolveContext context)
        where TAnswer : class, IAnswer<TAnswer>
        where TResult : SolveResult =>
        new Search<TAnswer, TResult>(problem, context).Run();

    private sealed class Search<TAnswer, TResult> where TAnswer : class, IAnswer<TAnswer> where TResult : SolveResult
    {
        private readonly SearchProblem<TAnswer, TResult> problem;
        private readonly SolveContext context;
        private readonly SolveOptions options;
        private readonly int planned;
        private readonly SearchProgress progress;
        private readonly Checkpoints checkpoints;
        private readonly Elite<TAnswer> elite;
        private readonly Lock saving = new();
        private StageReport[] firstTrace = [];

        /// <summary>
        /// The best answer known here, which mid-round may be better than the elite. It serves only checkpoints.
        /// </summary>
        private Finding<TAnswer>? leader;

        private bool isLeaderSaved;
        private int made;

        public Search(SearchProblem<TAnswer, TResult> problem, SolveContext context)
        {
            this.problem = problem;
            this.context = context;
            options = context.Options;
            int unasked = options.TimeLimit is null ? problem.DefaultStarts : int.MaxValue;
            planned = Math.Min(options.Restarts ?? unasked, problem.MostStarts);
            progress = new SearchProgress(options.Progress, planned, context.Deadline);
            checkpoints = new Checkpoints(context);
            elite = new Elite<TAnswer>(problem.EliteCount);
            problem.OfferUnfinished = SaveUnfinished;
        }

        public TResult Run()
        {
            Round<Finding<TAnswer>> lastRound = RunRounds();
            Finding<TAnswer> best = problem.Refine(CreateStart(RefiningStart, context.Work, HomotopyMonitor.None), elite);
            StopReason stop = problem.IsOptimal(best.Answer) ? StopReason.ProvenOptimal : lastRound.StopAt(context.Deadline);
            return Describe(best, stop);
        }

        private Round<Finding<TAnswer>> RunRounds()
        {
            using var rounds = new Rounds<Finding<TAnswer>>(
                context, problem.MostWorkers, CreateWorker, finding => problem.IsOptimal(finding.Answer));
            Deadline deadline = context.Deadline.Portion(problem.SearchShare);
            int next = 0;
            int threads = context.Team.Threads;
            while (true)
            {
                int size = Math.Min(RoundSize(next, threads), planned - next);
                Round<Finding<TAnswer>> round = rounds.Run(next, size, deadline);
                next += size;
                threads = round.Threads;
                foreach (var (_, finding) in round.Counted)
                    Keep(finding);
                // Finding the objective can take a pass over all the data.
                progress.EndRound(made, options.Progress is null ? null : problem.ObjectiveOf(elite.Best));
                if (next == planned || round.IsLast)
                    return round;
                OfferForSaving(elite.Findings[0]);
            }
        }

        private int RoundSize(int firstStart, int threads)
        {
            int size = problem.RoundSize(firstStart);
            if (firstStart == 0)
                return size;
            // Under a time limit the answer depends on the machine anyway, so a round may as well fill it.
            if (options.TimeLimit is not null)
                return Math.Max(size, threads);
            return Math.Max(size, Math.Min(planned / RoundsOfLongSearch, LargestGrownRound));
        }

        private JobRunner<Finding<TAnswer>> CreateWorker()
        {
            StartRunner<TAnswer> runStart = problem.CreateWorker();
            return (index, work) =>
            {
                var monitor = new HomotopyMonitor
                {
                    Trace = options.RecordTrace ? [] : null,
                    Progress = options.Progress is null ? null : share => progress.Advance(index, share),
                    SkipsStages = options.SkipHomotopy,
                };
                TAnswer answer = runStart(CreateStart(index, work, monitor), elite);
                progress.EndJob(index);
                var finding = new Finding<TAnswer>(answer, monitor.Trace?.ToArray() ?? []);
                // A round of long starts must not hold back what its first starts have found.
                if (planned > 1)
                    OfferForSaving(finding);
                return finding;
            };
        }

        private Start CreateStart(int index, Work work, HomotopyMonitor monitor) =>
            new(index, new RandomStream(options.Seed, index), work, monitor);

        private void Keep(Finding<TAnswer> finding)
        {
            made++;
            problem.Absorb(finding.Answer);
            elite.Offer(finding);
            if (firstTrace.Length == 0)
                firstTrace = finding.Trace;
        }

        private void OfferForSaving(Finding<TAnswer> finding)
        {
            if (options.Checkpoint is null || !problem.IsWorthSaving(finding.Answer))
                return;
            lock (saving)
            {
                if (leader is null || finding.Answer.Beats(leader.Answer))
                {
                    leader = finding;
                    isLeaderSaved = false;
                }
                if (!isLeaderSaved)
                    isLeaderSaved = checkpoints.TrySave(() => Describe(leader, StopReason.Cancelled));
            }
        }

        private void SaveUnfinished(Func<TAnswer> round)
        {
            lock (saving)
            {
                if (leader is null)
                    checkpoints.TrySave(() => Describe(new Finding<TAnswer>(round(), []), StopReason.Cancelled));
            }
        }

        private TResult Describe(Finding<TAnswer> best, StopReason stop)
        {
            StageReport[] trace = best.Trace.Length > 0 ? best.Trace : firstTrace;
            return problem.Describe(best.Answer, new Outcome(stop, made, context.Elapsed, trace, [.. context.Warnings]));
        }
    }
}
