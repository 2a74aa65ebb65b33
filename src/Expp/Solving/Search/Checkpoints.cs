namespace Expp.Solving;

/// <summary>Hands the result so far to whoever wants to save it, but not so often that saving slows the search.</summary>
internal sealed class Checkpoints(SolveContext context)
{
    /// <summary>After a checkpoint, the search goes on for at least this many times as long as that took.</summary>
    private const int SearchingPerSaving = 10;

    /// <summary>Checkpoints are at least this far apart, however quick they are.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    /// <summary>A solve that ends sooner than this saves nothing on the way.</summary>
    private TimeSpan dueAt = Interval / 2;

    /// <summary>Saves the result if a checkpoint is wanted and due, and returns whether it did.</summary>
    public bool TrySave(Func<SolveResult> describe)
    {
        TimeSpan began = context.Elapsed;
        if (context.Options.Checkpoint is not { } save || began < dueAt)
            return false;
        save(describe());
        TimeSpan pause = SearchingPerSaving * (context.Elapsed - began);
        dueAt = context.Elapsed + (pause > Interval ? pause : Interval);
        return true;
    }
}
