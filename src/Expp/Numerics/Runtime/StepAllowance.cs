namespace Expp.Numerics;

/// <summary>
/// How long one phase of a search may go on, counted from when this is made. The allowance is a number of steps, so that a seed
/// gives one answer. Under a time limit the phase also ends with its time, whichever comes first.
/// </summary>
/// <param name="steps">The most steps, of whatever kind the phase counts. It may be infinite.</param>
/// <param name="work">The threads, and the end of the phase's time.</param>
internal readonly struct StepAllowance(double steps, Work work)
{
    private readonly double seconds = work.Deadline.SecondsLeft;

    public Work Work => work;

    /// <summary>From 0 at the beginning to 1 when the phase must end. An annealer cools by it.</summary>
    public double ShareUsed(double stepsMade)
    {
        if (work.ShouldStop)
            return 1;
        double ofTime = double.IsFinite(seconds) ? 1 - work.Deadline.SecondsLeft / seconds : 0;
        return Math.Min(Math.Max(stepsMade / steps, ofTime), 1);
    }
}
