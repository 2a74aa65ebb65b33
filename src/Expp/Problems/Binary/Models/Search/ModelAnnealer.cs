using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// The local search for models. A sweep builds one move from each variable, and makes a move that rises by Δ with probability
/// exp(−Δ / temperature). The constraints' weights are then adjusted. The temperature needs no tuning either: it is steered so
/// that the number of uphill moves in a sweep follows a falling aim.
/// </summary>
internal sealed class ModelAnnealer
{
    /// <summary>The first temperature, in typical gains.</summary>
    private const double FirstTemperature = 0.1;

    /// <summary>Annealing first aims at this many uphill moves for each variable in a sweep.</summary>
    private const double FirstAim = 0.3;

    /// <summary>It ends by aiming at this many.</summary>
    private const double LastAim = 0.003;

    /// <summary>
    /// Every other start lingers at the hot end, by raising its progress to this power. In some models a tightly knit core
    /// freezes while the other variables still make many moves.
    /// </summary>
    private const double Lingering = 3;

    /// <summary>After a sweep the temperature changes by at most this factor.</summary>
    private const double Steering = 1.05;

    /// <summary>Until the number of uphill moves first crosses the aim, it changes by up to this factor.</summary>
    private const double FirstSteering = 1.5;

    /// <summary>This share of the annealing is warm, and the rest is at zero temperature.</summary>
    private const double WarmShare = 0.95;

    /// <summary>A reheated point cools over this many sweeps.</summary>
    private const int ReheatSweeps = 60;

    /// <summary>A repair gives up after this many sweeps.</summary>
    private const int MostRepairSweeps = 100;

    /// <summary>A rise below this many typical gains is rounding, so the move is level.</summary>
    private const double Tie = 1e-11;

    /// <summary>The point is worked out afresh once in this many sweeps, before rounding errors can build up.</summary>
    private const int SweepsPerRefresh = 256;

    /// <summary>Thresholds are read from a table of this many exponential quantiles, which is faster than a logarithm.</summary>
    private const int QuantileCount = 4096;

    private static readonly double[] Quantiles =
        [.. Enumerable.Range(0, QuantileCount).Select(index => -Math.Log((index + 0.5) / QuantileCount))];

    private readonly ModelScales scales;
    private readonly int size;
    private readonly ModelPoint point;
    private readonly FlipChain chain;
    private readonly GroupSwap swap;
    private readonly BestPoint best;
    private readonly double tie;

    /// <summary>The temperature at even steps through the warm part of the last annealing.</summary>
    private readonly double[] temperatures = new double[16];

    public ModelAnnealer(ReducedModel model, ModelScales scales)
    {
        this.scales = scales;
        size = model.Size;
        tie = Tie * scales.TypicalGain;
        point = new ModelPoint(model, scales);
        chain = new FlipChain(model, point);
        swap = new GroupSwap(model, point);
        best = new BestPoint(point, tie);
    }

    /// <summary>The best point since <see cref="BeginAt"/> or the beginning of the annealing.</summary>
    public double[] Best => best.Values;

    public ReadOnlySpan<double> Present => point.Values;

    /// <inheritdoc cref="ModelPoint.Effort"/>
    public long Effort => point.Effort;

    public void ForgetWeights() => point.Weights.Reset();

    /// <summary>Jumps to a point that meets the kept rows, and forgets the best one. The weights stay as they are.</summary>
    public void BeginAt(ReadOnlySpan<double> member)
    {
        point.MoveTo(member);
        chain.WakeAll();
        best.Forget();
        best.Offer(point.Weights.Violation());
    }

    /// <summary>Sweeps at zero temperature, where the changing weights still keep the search moving.</summary>
    public void Quench(int sweeps, Start start)
    {
        for (int sweep = 0; sweep < sweeps && !start.ShouldStop; sweep++)
            Sweep(0, start);
    }

    /// <summary>
    /// Hurries towards a feasible point, if none has been met. A large model may get too few sweeps for its weights to rise far
    /// enough, so here they rise fast, and the sweeps are short, since they pass over the variables that break nothing.
    /// </summary>
    public void Repair(Start start)
    {
        for (int sweep = 0; sweep < MostRepairSweeps && !best.IsFeasible && !start.ShouldStop; sweep++)
            Sweep(0, start, onlyRepairs: true);
    }

    /// <summary>Warms the point briefly, to a temperature that the last annealing passed through, and cools it again.</summary>
    public void Reheat(Start start)
    {
        double peak = temperatures[start.Random.Next(temperatures.Length)];
        for (int left = ReheatSweeps; left >= 0 && !start.ShouldStop; left--)
            Sweep(peak * left / ReheatSweeps, start);
    }

    /// <summary>Cools from the present point until the allowance is used.</summary>
    public void Anneal(Allowance allowance, Start start)
    {
        BeginAt(point.Values);
        long effortBefore = Effort;
        double temperature = FirstTemperature * scales.TypicalGain;
        double steering = FirstSteering;
        double lingering = start.Index % 2 == 1 ? Lingering : 1;
        double lastShortfall = 0;
        double done = 0;
        Array.Clear(temperatures);
        for (long sweeps = 1; done < 1 && !start.ShouldStop; sweeps++)
        {
            if (done < WarmShare)
            {
                double aim = size * Spacing.Geometric(FirstAim, LastAim, Math.Pow(done / WarmShare, lingering));
                var (uphillMoves, meanRise) = Sweep(temperature, start);
                double shortfall = Math.Max((aim - uphillMoves) / Math.Max(aim, 1), -1);
                if (shortfall * lastShortfall < 0)
                    steering = Steering;
                lastShortfall = shortfall;
                // At the mean rise the point is molten already, so an aim that is out of reach must heat it no further.
                temperature = Math.Min(temperature * Math.Pow(steering, shortfall), meanRise ?? temperature);
                temperatures[(int)(done / WarmShare * (temperatures.Length - 1) + 0.5)] = temperature;
            }
            else
            {
                Sweep(0, start);
            }
            done = allowance.ShareUsed(sweeps, Effort - effortBefore);
            if (sweeps % SweepsPerRefresh == 0)
            {
                point.MoveTo(point.Values);
                start.Monitor.Progress?.Invoke(Math.Min(done, 1));
            }
        }
    }

    /// <summary>Returns how many uphill moves it made, and the mean rise of those that it built, if there were any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int UphillMoves, double? MeanRise) Sweep(double temperature, Start start, bool onlyRepairs = false)
    {
        RandomStream random = start.Random;
        bool metFeasiblePoint = point.IsFeasible;
        int uphillMoves = 0;
        int uphillOffers = 0;
        double totalRise = 0;
        for (int variable = 0; variable < size; variable++)
        {
            if (start.Work.ShouldStopAt(variable + 1))
                break;
            if (onlyRepairs && !point.IsInBrokenRow(variable))
                continue;
            double rise;
            ReadOnlySpan<int> flips =
                swap.Covers(variable) ? swap.Build(variable, out rise) : chain.Build(variable, random, out rise);
            if (rise > tie && !flips.IsEmpty)
            {
                uphillOffers++;
                totalRise += rise;
            }
            // The largest quantile settles most moves without a random number.
            bool isHopeless = rise > temperature * Quantiles[0] + tie;
            if (isHopeless || rise > temperature * Quantiles[random.Next(QuantileCount)] + tie)
                continue;
            foreach (int flipped in flips)
            {
                point.Flip(flipped);
                best.NoteFlip(flipped);
            }
            if (rise > tie)
                uphillMoves++;
            if (point.IsFeasible)
            {
                metFeasiblePoint = true;
                best.Offer(0);
            }
        }
        if (!best.IsFeasible)
            best.Offer(point.Weights.Violation());
        point.Weights.Adjust(metFeasiblePoint, isUrgent: onlyRepairs);
        point.Effort += 3L * point.Weights.Rows.Length;
        return (uphillMoves, uphillOffers > 0 ? totalRise / uphillOffers : null);
    }
}
