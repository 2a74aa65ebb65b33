using Expp.Problems.Mimo;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Suites;

/// <summary>The default detector beside its rivals, from small correlated channels to large independent ones.</summary>
internal static class MimoSuite
{
    public static void Channels()
    {
        Table("MIMO detection: bit errors on the same draws, and time for a vector on one core",
            "System", "Correlation", "SNR", "Trials", "`auto`", "`ep`", "`mmse`", "`ml`");
        Compare(2, 2, "256qam", correlation: 0.9, snr: 42, trials: 5000, withMl: true);
        Compare(4, 4, "16qam", correlation: 0.9, snr: 30, trials: 5000, withMl: true);
        Compare(8, 8, "16qam", correlation: 0.2, snr: 18, trials: 3000, withMl: true);
        Compare(8, 8, "64qam", correlation: 0.9, snr: 45, trials: 2000, withMl: true);
        Compare(8, 8, "16qam", correlation: 0.2, snr: 8, trials: 500, withMl: true);
        Compare(16, 16, "64qam", correlation: 0.8, snr: 38, trials: 1000, withMl: false);
        Compare(32, 32, "16qam", correlation: 0.9, snr: 34, trials: 300, withMl: false);
        Compare(32, 32, "16qam", correlation: 0.2, snr: 10, trials: 200, withMl: false);
        Compare(64, 64, "64qam", correlation: 0.7, snr: 34, trials: 100, withMl: false);
        Compare(64, 64, "64qam", correlation: 0.7, snr: 16, trials: 100, withMl: false);
        Compare(80, 80, "8psk", correlation: 0.2, snr: 14, trials: 300, withMl: false);
    }

    private static void Compare(int antennas, int streams, string name, double correlation, double snr, int trials, bool withMl)
    {
        Detector[] rivals = withMl ? [Detector.Ep, Detector.Mmse, Detector.Ml] : [Detector.Ep, Detector.Mmse];
        Detector[] detectors = [Detector.Auto, .. rivals];
        var options = new SimulationOptions { Trials = trials, Correlation = correlation, Detectors = detectors };
        var constellation = Constellation.Parse(name);
        // A short run first keeps compilation out of times that are a few microseconds.
        MimoSimulation.Solve(antennas, streams, constellation, [snr], options with { Trials = trials / 10 });
        IEnumerable<string> cells = MimoSimulation.Solve(antennas, streams, constellation, [snr], options).Rates
            .Select(rate => $"{rate.BitErrors}, {Time(rate.DetectorTime.TotalSeconds / rate.Trials)}");
        string system = $"{antennas} by {streams}, {name}";
        Row([system, $"{correlation}", $"{snr} dB", $"{trials}", .. withMl ? cells : cells.Append("")]);
    }
}
