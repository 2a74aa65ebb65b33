using System.Diagnostics;

namespace Expp.Numerics;

/// <summary>Says when to stop: at a moment, or on cancellation. The default value never stops.</summary>
internal readonly struct Deadline
{
    /// <summary>The moment that stands for no time limit.</summary>
    private const long Never = 0;

    /// <summary>Longer limits are cut to this many ticks, so that the moment cannot overflow.</summary>
    private const double MostTicks = 1e18;

    private readonly long moment;
    private readonly CancellationToken cancellation;

    /// <summary>Counts the limit, if there is one, from now.</summary>
    public Deadline(TimeSpan? limit, CancellationToken cancellation)
        : this(limit is { } span ? MomentAfter(span) : Never, cancellation)
    {
    }

    private Deadline(long moment, CancellationToken cancellation)
    {
        this.moment = moment;
        this.cancellation = cancellation;
    }

    public bool IsCancelled => cancellation.IsCancellationRequested;

    /// <summary>Whether the time is up or the caller has cancelled. It is cheap enough to ask every few microseconds.</summary>
    public bool IsSpent => IsCancelled || (moment != Never && Stopwatch.GetTimestamp() >= moment);

    /// <summary>The time to the deadline, which is infinite without a time limit.</summary>
    public double SecondsLeft => moment == Never
        ? double.PositiveInfinity
        : Math.Max(moment - Stopwatch.GetTimestamp(), 0) / (double)Stopwatch.Frequency;

    /// <summary>A deadline that comes after this share of the time that is left, which keeps the rest for later work.</summary>
    public Deadline Portion(double share)
    {
        if (moment == Never)
            return this;
        long ticksKept = (long)((1 - share) * SecondsLeft * Stopwatch.Frequency);
        return new Deadline(moment - ticksKept, cancellation);
    }

    /// <summary>A deadline that comes after this many seconds, unless this one comes sooner.</summary>
    public Deadline AtMost(double seconds) =>
        seconds < SecondsLeft ? new Deadline(MomentAfter(TimeSpan.FromSeconds(seconds)), cancellation) : this;

    private static long MomentAfter(TimeSpan span) =>
        Stopwatch.GetTimestamp() + (long)Math.Min(span.TotalSeconds * Stopwatch.Frequency, MostTicks);
}
