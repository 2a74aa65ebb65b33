using System.Runtime.CompilerServices;

namespace Expp.Solving;

/// <summary>One constraint as a local search sees it. Its bounds already allow for rounding.</summary>
internal struct WeightedRow
{
    /// <summary>The row's sum at the search's point.</summary>
    public double Sum;

    /// <summary>The sum under a move that is being priced. Between moves it equals <see cref="Sum"/>.</summary>
    public double TrialSum;

    public double Lower;
    public double Upper;

    /// <summary>The price of each unit by which the sum is too low.</summary>
    public double WeightBelow;

    /// <summary>The price of each unit by which the sum is too high.</summary>
    public double WeightAbove;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsBrokenAt(double sum) => sum < Lower | sum > Upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double PenaltyAt(double sum) =>
        double.MaxNative(double.MaxNative(WeightBelow * (Lower - sum), WeightAbove * (sum - Upper)), 0);
}

/// <summary>
/// Prices broken constraints for a local search, by weights that adjust themselves. While the search meets feasible points the
/// weights fall, and while it meets none they rise, fastest on the sides that are broken. The search so keeps crossing the edge
/// of the feasible region, which is where the best answers lie.
/// </summary>
/// <param name="constraints">The rows.</param>
/// <param name="typicalGain">About how much changing one variable changes the objective.</param>
/// <param name="largestGain">The most that changing one variable is likely to change it.</param>
/// <param name="keptRows">
/// This many rows come first that the search never leaves broken. Their weights are huge, and fixed.
/// </param>
internal sealed class ConstraintWeights(ConstraintRows constraints, double typicalGain, double largestGain, int keptRows = 0)
{
    /// <summary>Each adjustment moves every weight by this factor.</summary>
    private const double Drift = 1.02;

    /// <summary>The weight of a broken side rises by this factor more.</summary>
    private const double Emphasis = 1.1;

    /// <summary>It rises by this factor instead, where a feasible point matters more than a good one.</summary>
    private const double UrgentEmphasis = 2;

    /// <summary>A weight stays within this factor of what the gains call for, so that it can soon come back.</summary>
    private const double MostDrift = 1e3;

    /// <summary>A kept row weighs this many times the largest gain, so that repairing it comes before all else.</summary>
    private const double KeptFactor = 1e6;

    public WeightedRow[] Rows { get; } = new WeightedRow[constraints.Count];

    /// <summary>How many rows the search's point breaks.</summary>
    public int BrokenCount { get; private set; }

    /// <summary>The sum of the rows' excesses, each in its own unit.</summary>
    public double Violation()
    {
        double total = 0;
        for (int row = 0; row < Rows.Length; row++)
            total += constraints.Bounds[row].Excess(Rows[row].Sum) / constraints.Units[row];
        return total;
    }

    /// <summary>Forgets what was learnt. A typical excess then costs a typical gain.</summary>
    public void Reset()
    {
        for (int row = 0; row < Rows.Length; row++)
        {
            var (lower, upper, tolerance) = constraints.Bounds[row];
            double weight = row < keptRows ? KeptFactor * largestGain : typicalGain / constraints.Units[row];
            Rows[row].Lower = lower - tolerance;
            Rows[row].Upper = upper + tolerance;
            Rows[row].WeightBelow = weight;
            Rows[row].WeightAbove = weight;
        }
    }

    /// <summary>Works out every sum afresh.</summary>
    public void MoveTo(ReadOnlySpan<double> point)
    {
        BrokenCount = 0;
        for (int index = 0; index < Rows.Length; index++)
        {
            ref WeightedRow row = ref Rows[index];
            row.Sum = constraints.Sum(index, point);
            row.TrialSum = row.Sum;
            if (row.IsBrokenAt(row.Sum))
                BrokenCount++;
        }
    }

    /// <summary>Adds to one row's sum, for a move that is made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shift(int index, double change)
    {
        ref WeightedRow row = ref Rows[index];
        double sum = row.Sum + change;
        BrokenCount += (row.IsBrokenAt(sum) ? 1 : 0) - (row.IsBrokenAt(row.Sum) ? 1 : 0);
        row.Sum = sum;
        row.TrialSum = sum;
    }

    /// <summary>Adjusts the weights after a stretch of search, by whether it met a feasible point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Adjust(bool metFeasiblePoint, bool isUrgent = false)
    {
        double factor = metFeasiblePoint ? 1 / Drift : Drift;
        double whileBroken = isUrgent ? UrgentEmphasis : Emphasis;
        double emphasis = metFeasiblePoint ? 1 : whileBroken;
        double[] units = constraints.Units;
        for (int index = keptRows; index < Rows.Length; index++)
        {
            ref WeightedRow row = ref Rows[index];
            double perUnit = 1 / units[index];
            double lightest = typicalGain / MostDrift * perUnit;
            double heaviest = largestGain * MostDrift * perUnit;
            double below = row.WeightBelow * (row.Sum < row.Lower ? factor * emphasis : factor);
            double above = row.WeightAbove * (row.Sum > row.Upper ? factor * emphasis : factor);
            row.WeightBelow = double.ClampNative(below, lightest, heaviest);
            row.WeightAbove = double.ClampNative(above, lightest, heaviest);
        }
    }
}
