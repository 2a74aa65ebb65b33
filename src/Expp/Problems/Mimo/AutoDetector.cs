using System.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// <see cref="Method.Auto"/> for one vector: waves of sixteen runs, each wave twice as slow as the last, until the runs agree on
/// a point that the noise can explain. So an easy vector costs little, and a hard one gets the time.
/// </summary>
internal sealed class AutoDetector : PursuitDetector
{
    /// <summary>The first wave's length sets the cost of an easy vector, and the doublings that of a hard one.</summary>
    private const int FirstSweeps = 24, Doublings = 6;

    /// <summary>λ rises geometrically between these shares of a stream's curvature. A lower start only wastes sweeps.</summary>
    private const double FirstWeight = 0.05, LastWeight = 0.7;

    /// <summary>
    /// The sweep's noise falls between these multiples of the channel's. Cooler runs all fall into the same trap.
    /// </summary>
    private const double FirstHeat = 2.2, LastHeat = 0.1;

    /// <summary>
    /// How many runs must support the best point: this over the streams, within limits. Fewer stop sooner, and more often at a
    /// wrong point. A small system needs more, since its traps are deep, and can afford them.
    /// </summary>
    private const int SupportTimesStreams = 160, LeastSupport = 4, MostSupport = 10;

    /// <summary>A best residual with an excess of z earns z²/2 − 1 extra waves, up to this: the rarer it is, the more.</summary>
    private const double MostExtraWaves = 7;

    /// <summary>After this many waves, a point with this share of the runs is accepted whatever its residual.</summary>
    private const double ConvincingWaves = 3, ConvincingShare = 0.75;

    /// <summary>Runs that still disagree after this many waves show a broad posterior, which more would not narrow.</summary>
    private const int OrdinaryWaves = 5;

    private static readonly Schedule[] Schedules =
        [.. Enumerable.Range(0, Doublings + 1).Select(wave => Cooling(FirstSweeps << wave))];

    private readonly SweepStep step;

    public AutoDetector(Link link, bool polish) : base(link, polish) => step = new SweepStep(Lanes, link.Constellation);

    protected override void Search(ReadOnlySpan<Complex> received, Start start)
    {
        (step.Random, step.Temperature) = (start.Random, Noise);
        int waves = 0;
        do
        {
            Lanes.Points.Fill(0);
            Homotopy.Run(step, Schedules[Math.Min(waves++, Doublings)], start);
            Collect(Math.Min(Lanes.Count, (Runs ?? int.MaxValue) - RunsMade), start);
            // A large residual means a trap, or more noise than was stated. Both call for hotter runs, but too hot
            // is as bad as too cold, so every other wave takes half.
            step.Temperature = Math.Max(Noise, Ends[0].Energy / Lanes.Model.Antennas / (2 - waves % 2));
        }
        while (!start.ShouldStop && (Runs is { } runs ? RunsMade < runs : NeedsMore(waves)));
    }

    private static Schedule Cooling(int sweeps)
    {
        var stages = new Stage[sweeps];
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            double done = sweep / (sweeps - 1.0), weight = FirstWeight * Math.Pow(LastWeight / FirstWeight, done);
            stages[sweep] = new Stage(weight, 1, 0) { Shape = double.Lerp(FirstHeat, LastHeat, done) };
        }
        return new(stages);
    }

    private bool NeedsMore(int waves)
    {
        double extra = Math.Clamp(Excess * Math.Abs(Excess) / 2 - 1, 0, MostExtraWaves);
        int support = Support, enough = Math.Clamp(SupportTimesStreams / Lanes.Model.Streams, LeastSupport, MostSupport);
        if (waves >= ConvincingWaves && support >= ConvincingShare * RunsMade)
            extra = 0;
        return waves < (1 << Effort) + extra || (waves < OrdinaryWaves + extra && support < enough);
    }
}
