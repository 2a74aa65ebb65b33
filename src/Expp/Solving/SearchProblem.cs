namespace Expp.Solving;

/// <summary>
/// A problem as the restart search sees it. Starts run in rounds, and a start may build only on earlier rounds, so no count
/// of threads or processes changes the answer. For that, nothing here may depend on such a count either.
/// </summary>
internal abstract class SearchProblem
{
    /// <summary>How many starts to make when the user gives neither a number nor a time limit.</summary>
    public abstract int DefaultStarts { get; }

    /// <summary>How many starts there are at all, where more would only repeat the work.</summary>
    public virtual int MostStarts => int.MaxValue;

    /// <summary>How many workers fit in memory at once. With fewer workers than threads, each gets a larger team.</summary>
    public virtual int MostWorkers => int.MaxValue;

    /// <summary>How many of the best answers later starts can see.</summary>
    public virtual int EliteCount => 1;

    /// <summary>The share of a time limit that the starts get. The rest is for <see cref="Refine"/>.</summary>
    public virtual double SearchShare => 1;

    /// <summary>
    /// The size of the round that begins at this start. Small rounds learn sooner; large ones keep more cores busy.
    /// </summary>
    public virtual int RoundSize(int firstStart) => 8;

    /// <summary>
    /// Makes the working memory for one start at a time, and returns the function that runs a start in it. Which starts a worker
    /// gets is a matter of chance, so no state may carry over from one to the next.
    /// </summary>
    public abstract Func<Start, Candidate> CreateWorker();

    /// <summary>Whether the answer meets a valid bound. Called from any thread.</summary>
    public virtual bool IsOptimal(Candidate candidate) => false;

    /// <summary>Sees every start's answer, in order, between rounds.</summary>
    public virtual void Absorb(Candidate candidate)
    {
    }

    /// <summary>Work that only the best answers deserve, done once after the last round, with every thread.</summary>
    public virtual Candidate Refine(Start start) => start.Elite[0];

    /// <summary>The objective that a cost stands for, for progress reports; null if there is none to show.</summary>
    public virtual double? ObjectiveOf(Candidate candidate) => candidate.Cost;

    /// <summary>Puts an answer in the user's terms. Also called mid-search for checkpoints, so it must change nothing.</summary>
    public abstract SolveResult Describe(Candidate best, Outcome outcome);
}
