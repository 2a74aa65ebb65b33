using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>What both methods' searches share: the task's cost, bound and answer.</summary>
internal abstract class AssignmentSearch(AssignmentTask task) : SearchProblem
{
    protected AssignmentTask Task => task;

    public static AssignmentSearch Create(AssignmentTask task, SolveContext context) =>
        task.Places <= 1 || task.Items == 0 ? new NoChoice(task)
        : context.Options.Method == Method.Paper ? new PaperSearch(task, context)
        : new AutoSearch(task, context);

    public override bool IsOptimal(Candidate candidate) =>
        !new Candidate(task.LowerBound, []).Beats(candidate) && double.IsFinite(task.LowerBound);

    public override double? ObjectiveOf(Candidate candidate) => task.ObjectiveOf(candidate.Cost);

    public override SolveResult Describe(Candidate best, Outcome outcome) => task.Describe(best, outcome);

    protected Candidate Score(int[] assignment) => new(task.Cost(assignment), assignment);

    private sealed class NoChoice(AssignmentTask task) : AssignmentSearch(task)
    {
        public override int DefaultStarts => 1;

        public override bool IsOptimal(Candidate candidate) => true;

        public override Func<Start, Candidate> CreateWorker() => _ => Score(Task.Complete([]));
    }
}
