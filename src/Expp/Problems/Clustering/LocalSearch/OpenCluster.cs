using System.Runtime.CompilerServices;

namespace Expp.Problems.Clustering;

/// <summary>
/// Holds one cluster of an <see cref="ItemPartition"/>: its members and their totals. It gives the exact change in the sum of
/// squares when members come and go, the move of the centre included. Every distance here is squared.
/// </summary>
internal sealed class OpenCluster(int minimumRows, int maximumRows)
{
    /// <summary>At this strictness no gain is worth a violation, and no sum overflows yet.</summary>
    public const double MostStrictness = 1e30;

    private int[] members = new int[4];

    public int MinimumRows => minimumRows;

    public int MaximumRows => maximumRows;

    public ReadOnlySpan<int> Members => members.AsSpan(0, Count);

    /// <summary>The number of members.</summary>
    public int Count { get; private set; }

    public int Rows { get; set; }

    public double Weight { get; set; }

    public double Load { get; set; }

    /// <summary>The members' weighted sum of squared distances to the centre.</summary>
    public double Cost { get; set; }

    /// <summary>The part of the violation that comes from the size and the load.</summary>
    public double Excess { get; set; }

    public int RivalPairs { get; set; }

    public double Violation => Excess + RivalPairs;

    /// <summary>The search minimises the cost plus a penalty, which is the violation times this.</summary>
    public double Strictness { get; set; }

    public void Tighten(double factor) => Strictness = Math.Min(factor * Strictness, MostStrictness);

    public void Clear(double weight)
    {
        Count = 0;
        Rows = 0;
        Weight = weight;
        Load = 0;
        Cost = 0;
        RivalPairs = 0;
    }

    /// <summary>Lists a new member, and returns its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Append(int item)
    {
        if (Count == members.Length)
            Array.Resize(ref members, 2 * Count);
        members[Count] = item;
        return Count++;
    }

    /// <summary>Gives a member's place to the last member, which it returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RemoveAt(int place)
    {
        Count--;
        members[place] = members[Count];
        return members[place];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOfJoining(double weight, double distance) => weight * Weight / (Weight + weight) * distance;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOfLeaving(double weight, double distance)
    {
        double remainder = Weight - weight;
        // Where the member is nearly all of the weight, the remainder is mostly rounding, and no cluster can lose more than its
        // cost.
        bool leavesNothing = remainder < 1e-13 * Weight;
        return leavesNothing ? -Cost : -weight * Weight / remainder * distance;
    }

    /// <summary>The change when one member gives way to an item, from their distances to the centre and to each other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOfReplacing(double oldWeight, double oldDistance, double newWeight, double newDistance, double between)
    {
        double aboutOldCenter = newWeight * newDistance - oldWeight * oldDistance;
        double pull = (newWeight - oldWeight) * aboutOldCenter + newWeight * oldWeight * between;
        return aboutOldCenter - pull / (Weight + newWeight - oldWeight);
    }
}
