using System.Diagnostics;
using System.Runtime.InteropServices;
using Expp.Problems.Mimo.Rivals;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>The trials at one SNR, chunk by chunk. A candidate's values are a <see cref="Tally"/> for each detector.</summary>
internal sealed class TrialSearch(Link link, double snr, Detector[] detectors, SimulationOptions options, int mostWorkers)
    : ChunkSearch((int)((options.Trials - 1) / ChunkSize(link, options) + 1), mostWorkers)
{
    /// <summary>Chunks grow once there would be more than this many, so that they can still be numbered.</summary>
    private const long MostChunks = 1 << 30;

    private readonly double noiseVariance = link.Streams / Math.Pow(10, snr / 10);
    private readonly Tally[] totals = new Tally[detectors.Length];

    public static double Bytes(Link link, Detector[] detectors) => detectors.Sum(detector => detector switch
    {
        Detector.Auto => PursuitDetector.Bytes(link, Method.Auto),
        Detector.Paper => PursuitDetector.Bytes(link, Method.Paper),
        Detector.Ep or Detector.Mmse => ExpectationPropagation.Bytes(link),
        Detector.Lama or Detector.Sdr => RealModel.Bytes(link),
        _ => 0,
    }) + 16.0 * link.Antennas * link.Streams;

    public override Func<Start, Candidate> CreateWorker()
    {
        var trial = new Trial(link, options.Correlation);
        IDetector[] running = [.. detectors.Select(detector => Create(detector, trial))];
        var (indices, latest) = (new int[link.Streams], new Tally[running.Length]);
        return chunk =>
        {
            var sums = new Tally[running.Length];
            Start start = Quiet(chunk);
            long first = chunk.Index * ChunkSize(link, options), end = Math.Min(first + ChunkSize(link, options), options.Trials);
            for (long number = first; number < end && !chunk.ShouldStop; number++)
            {
                start.Random.Reset(options.Seed, 2 * number);
                trial.Draw(noiseVariance, start.Random);
                for (int place = 0; place < running.Length && !chunk.ShouldStop; place++)
                {
                    start.Random.Reset(options.Seed, 2 * number + 1);
                    latest[place] = Run(running[place], trial, indices, start);
                }
                // A trial counts for all detectors or for none, and not if any was hurried.
                if (chunk.ShouldStop)
                    break;
                for (int place = 0; place < running.Length; place++)
                    sums[place] += latest[place];
            }
            return Deliver(chunk, [], MemoryMarshal.Cast<Tally, double>(sums).ToArray());
        };
    }

    public override void Absorb(Candidate candidate)
    {
        ReadOnlySpan<Tally> sums = MemoryMarshal.Cast<double, Tally>(candidate.Values);
        for (int place = 0; place < totals.Length; place++)
            totals[place] += sums[place];
    }

    public override SolveResult Describe(Candidate best, Outcome outcome)
    {
        if ((long)totals[0].Trials == options.Trials)
            outcome = outcome with { Stop = StopReason.Finished };
        return new SimulationResult(
            [.. detectors.Zip(totals, (detector, sum) => new ErrorRate(snr, detector, link.Bits, sum, outcome.Stop))], outcome);
    }

    private static long ChunkSize(Link link, SimulationOptions options) =>
        Math.Max(link.ChunkSize, options.Trials / MostChunks + 1);

    private Tally Run(IDetector detector, Trial trial, int[] indices, Start start)
    {
        long began = Stopwatch.GetTimestamp();
        detector.SetChannel(trial.Channel, noiseVariance, start);
        detector.Detect(trial.Received, indices, start);
        double seconds = (Stopwatch.GetTimestamp() - began) / (double)Stopwatch.Frequency;
        return Tally.OfTrial(trial.BitErrors(indices), trial.Residual(indices), seconds);
    }

    private IDetector Create(Detector detector, Trial trial) => detector switch
    {
        Detector.Auto => PursuitDetector.Create(link, Method.Auto, options.Polish, options.Restarts),
        Detector.Paper => PursuitDetector.Create(link, Method.Paper, options.Polish, options.Restarts),
        Detector.Ep => new ExpectationPropagation(link, ExpectationPropagation.UsualIterations),
        Detector.Mmse => new ExpectationPropagation(link, 1),
        Detector.Lama => new Lama(link),
        Detector.Sdr => new SemidefiniteRelaxation(link),
        _ => new NoInterference(link, trial),
    };
}
