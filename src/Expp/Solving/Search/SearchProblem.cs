namespace Expp.Solving;

/// <summary>Makes one start, and returns its feasible answer. It may build on the elite, but must not change them.</summary>
internal delegate TAnswer StartRunner<TAnswer>(Start start, Elite<TAnswer> elite) where TAnswer : class, IAnswer<TAnswer>;

/// <summary>
/// A problem as the restart search sees it. Starts run in rounds, and a start may build only on earlier rounds, so no count
/// of threads or processes changes the answer. For that, nothing here may depend on such a count either.
/// </summary>
/// <typeparam name="TAnswer">What a start finds, in the problem's own terms.</typeparam>
/// <typeparam name="TResult">What the user gets.</typeparam>
internal abstract class SearchProblem<TAnswer, TResult> where TAnswer : class, IAnswer<TAnswer> where TResult : SolveResult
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
    /// The search sets this. A very long start may call it now and then, with a function that rounds its work so far and changes
    /// nothing. That is called only if a checkpoint is due and no start has finished yet.
    /// </summary>
    public Action<Func<TAnswer>>? OfferUnfinished { protected get; set; }

    /// <summary>
    /// The size of the round that begins at this start. Small rounds learn sooner, and large ones keep more cores busy.
    /// </summary>
    public virtual int RoundSize(int firstStart) => 8;

    /// <summary>
    /// Makes the working memory for one start at a time, and returns the function that runs a start in it. Which starts a worker
    /// gets is a matter of chance, so no state may carry over from one to the next.
    /// </summary>
    public abstract StartRunner<TAnswer> CreateWorker();

    /// <summary>Whether the answer meets a valid bound, which ends the search. Any thread may call this.</summary>
    public virtual bool IsOptimal(TAnswer answer) => false;

    /// <summary>Whether a checkpoint may save the answer. A problem says no to one that it would refuse to describe.</summary>
    public virtual bool IsWorthSaving(TAnswer answer) => true;

    /// <summary>Sees every start's answer, in order, between rounds.</summary>
    public virtual void Absorb(TAnswer answer)
    {
    }

    /// <summary>Does the work that only the best answers deserve, once after the last round and with every thread.</summary>
    public virtual Finding<TAnswer> Refine(Start start, Elite<TAnswer> elite) => elite.Findings[0];

    /// <summary>An answer's objective in the user's units, for progress reports.</summary>
    public virtual double ObjectiveOf(TAnswer answer) => answer.Cost;

    /// <summary>
    /// Puts an answer in the user's terms. Checkpoints call this while other starts run, so it must change nothing.
    /// </summary>
    public abstract TResult Describe(TAnswer best, Outcome outcome);
}
