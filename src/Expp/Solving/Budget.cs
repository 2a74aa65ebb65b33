using System.Diagnostics;

namespace Expp.Solving;

/// <summary>Says when to stop: at a deadline, or on cancellation. The default never stops.</summary>
internal readonly struct Budget
{
    private readonly long deadline;
    private readonly CancellationToken cancellation;

    public Budget(TimeSpan? limit, CancellationToken cancellation)
        : this(
            limit is { } span ? Stopwatch.GetTimestamp() + (long)Math.Min(span.TotalSeconds * Stopwatch.Frequency, 1e18) : 0,
            cancellation)
    { }

    private Budget(long deadline, CancellationToken cancellation) =>
        (this.deadline, this.cancellation) = (deadline, cancellation);

    public bool IsCancelled => cancellation.IsCancellationRequested;

    /// <summary>Cheap enough to ask every few microseconds.</summary>
    public bool IsSpent => IsCancelled || (deadline != 0 && Stopwatch.GetTimestamp() >= deadline);

    /// <summary>Infinite without a time limit.</summary>
    public double SecondsLeft => deadline == 0
        ? double.PositiveInfinity
        : Math.Max(deadline - Stopwatch.GetTimestamp(), 0) / (double)Stopwatch.Frequency;

    /// <summary>A budget that ends after this share of the time that is left, to keep the rest for later work.</summary>
    public Budget Portion(double share) =>
        deadline == 0 ? this : new(deadline - (long)((1 - share) * SecondsLeft * Stopwatch.Frequency), cancellation);
}
