using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// The local search: trades the non-zeros that matter least for the zeros that promise most, climbs on the new pattern, and
/// keeps it if it is better. A batch that fails is halved, down to single trades.
/// </summary>
internal sealed class SupportExchange(PcaTask task, GroupImages images, Support support)
{
    /// <summary>Ascent steps that a new pattern gets to prove itself, and that the first one gets to settle.</summary>
    private const int TrialSteps = 4, SettlingSteps = 20;

    /// <summary>The first batch, as a share of the non-zeros.</summary>
    private const double FirstBatch = 0.05;

    /// <summary>The search ends after this many single trades fail in a row.</summary>
    private const int Patience = 4;

    /// <summary>
    /// The least gain that is worth a step, as a share of the task's tolerance: about what single precision can tell.
    /// </summary>
    private const double LeastGain = 0.3;

    /// <summary>The quadratic model of a new loading holds only so far, and only while its curvature keeps this share.</summary>
    private const double LargestEntry = 0.5, LeastCurvature = 0.1;

    private readonly SupportAscent ascent = new(task, images, support);
    private readonly double[] trial = new double[task.Length], gradient = new double[task.Length];
    private readonly List<Entry> joining = [];
    private readonly List<Entry>[] leaving = [.. Enumerable.Range(0, task.Components).Select(_ => new List<Entry>())];

    /// <summary>Makes at most this many trials.</summary>
    public void Run(double[] frame, double[] groupWeights, int mostTrials, Start start)
    {
        double tolerance = LeastGain * task.Tolerance;
        groupWeights.CopyTo(ascent.Weights, 0);
        double cost = ascent.Run(frame, SettlingSteps, tolerance, start);
        if (task.Sparsity.Weight > 0 || start.ShouldStop)
            return;
        Rank(frame, start);
        int batch = 1 + (int)(FirstBatch * task.Sparsity.Total), failures = 0;
        for (int trials = 0; trials < mostTrials && failures < Math.Min(Patience, joining.Count) && !start.ShouldStop; trials++)
        {
            Trade(frame, batch, failures);
            double reached = support.Restore(trial, start.Hurry) ? ascent.Run(trial, TrialSteps, tolerance, start) : cost;
            if (reached < cost - tolerance)
            {
                (cost, failures) = (reached, 0);
                trial.CopyTo(frame, 0);
                Rank(frame, start);
            }
            else
                (batch, failures) = batch > 1 ? (batch / 2, 0) : (1, failures + 1);
        }
    }

    /// <summary>Prices every loading by the slope and curvature of the Lagrangian along it.</summary>
    private void Rank(double[] frame, Start start)
    {
        support.Load(frame);
        ReadOnlySpan<int> positions = support.Positions, owners = support.Owners;
        for (int entry = 0; entry < positions.Length; entry++)
            gradient[entry] = ascent.Mixed[positions[entry]];
        support.Project(gradient.AsSpan(0, positions.Length), start.Hurry);
        double[] diagonal = task.Data.MixDiagonals(ascent.Weights, coarse: true);
        joining.Clear();
        Array.ForEach(leaving, entries => entries.Clear());
        for (int feature = 0, first = 0, end = 0; feature < task.Features; feature++, first = end)
        {
            while (end < positions.Length && positions[end] % task.Features == feature)
                end++;
            for (int component = 0, position = feature; component < task.Components; component++, position += task.Features)
            {
                ReadOnlySpan<double> multipliers = support.Multipliers.AsSpan(component * task.Components, task.Components);
                double slope = ascent.Mixed[position];
                double curvature =
                    Math.Max(multipliers[component] - diagonal[feature], LeastCurvature / support.Mobility[component]);
                bool free = true;
                for (int entry = first; entry < end; entry++)
                {
                    slope -= multipliers[owners[entry]] * frame[positions[entry]];
                    // Two components that share just one feature cannot be orthogonal.
                    free &= support.Overlap(component, owners[entry]);
                }
                double value = Math.Clamp(slope / curvature, -LargestEntry, LargestEntry);
                if (frame[position] != 0)
                    leaving[component].Add(new(curvature * frame[position] * frame[position], position, 0));
                else if (free && slope != 0)
                    joining.Add(new(value * (curvature * value - 2 * slope), position, value));
            }
        }
        joining.Sort();
        Array.ForEach(leaving, entries => entries.Sort());
    }

    /// <summary>
    /// Writes the frame with a batch of the best zeros, after skipping some, each in place of the cheapest non-zero.
    /// </summary>
    private void Trade(double[] frame, int batch, int skipped)
    {
        frame.CopyTo(trial, 0);
        var (counts, dropped) = (leaving.Select(entries => entries.Count).ToArray(), new int[task.Components]);
        double Price(int component) => dropped[component] < leaving[component].Count && counts[component] > 1
            ? leaving[component][dropped[component]].Price
            : double.PositiveInfinity;
        foreach (Entry entry in joining.Skip(skipped).Take(batch))
        {
            int component = entry.Position / task.Features;
            bool full = ++counts[component] > task.Sparsity.PerComponent;
            if (full || counts.Sum() > task.Sparsity.Total)
            {
                int payer = full ? component : Enumerable.Range(0, task.Components).MinBy(Price);
                if (double.IsInfinity(Price(payer)))
                    return;
                trial[leaving[payer][dropped[payer]++].Position] = 0;
                counts[payer]--;
            }
            trial[entry.Position] = entry.Value;
        }
    }

    /// <summary>A change of one loading to a value, and what it is expected to add to the cost.</summary>
    private readonly record struct Entry(double Price, int Position, double Value) : IComparable<Entry>
    {
        public int CompareTo(Entry other) => Price != other.Price ? Price.CompareTo(other.Price) : Position - other.Position;
    }
}
