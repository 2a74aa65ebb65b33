namespace Expp.Numerics;

/// <summary>The threads that a computation may use, and when it must stop. The default is one thread that never stops.</summary>
/// <param name="team">The threads.</param>
/// <param name="deadline">The time limit, and the caller's cancellation.</param>
/// <param name="unwanted">Fires when the result is no longer wanted, as when another start has proven its answer optimal.</param>
internal readonly struct Work(Team team, Deadline deadline = default, CancellationToken unwanted = default)
{
    /// <summary>The threads. An answer must not depend on how many there are.</summary>
    public Team Team => team ?? Team.Single;

    public Deadline Deadline => deadline;

    /// <summary>Whether to return the best feasible answer at hand, now.</summary>
    public bool ShouldStop => unwanted.IsCancellationRequested || deadline.IsSpent;

    /// <summary>Work on these threads that runs to its end.</summary>
    public static implicit operator Work(Team team) => new(team);

    /// <summary>The same as <see cref="ShouldStop"/> for a loop of short steps, where only every 256th reads the clock.</summary>
    public bool ShouldStopAt(int step) => (step & 255) == 0 && ShouldStop;

    /// <summary>The same work with a share of the time that is left, for a step that must leave some to the next.</summary>
    public Work Within(double share) => new(Team, deadline.Portion(share), unwanted);

    /// <summary>The same work for at most this many seconds, which may be infinite.</summary>
    public Work ForAtMost(double seconds) => new(Team, deadline.AtMost(seconds), unwanted);

    /// <summary>The same work on other threads.</summary>
    public Work On(Team other) => new(other, deadline, unwanted);
}
