using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// How long one part of a start may go on, counted from when this is made. The first limit that is reached ends it.
/// </summary>
/// <param name="mostRepeats">The most sweeps, or runs of the homotopy.</param>
/// <param name="mostEffort">The most work, in coefficients visited.</param>
/// <param name="work">Holds the end of the part's time.</param>
internal readonly struct Allowance(double mostRepeats, double mostEffort, Work work)
{
    private readonly StepAllowance repeats = new(mostRepeats, work);

    /// <summary>From 0 at the beginning to 1 or more at the end.</summary>
    public double ShareUsed(long repeatsMade, long effort) => Math.Max(repeats.ShareUsed(repeatsMade), effort / mostEffort);
}
