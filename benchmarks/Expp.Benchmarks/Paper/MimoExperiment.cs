using Expp.Problems.Mimo;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Paper;

/// <summary>The paper's bit error rate curves and times.</summary>
internal static class MimoExperiment
{
    private const int Antennas = 80;

    private static readonly Detector[] Detectors =
        [Detector.Auto, Detector.Paper, Detector.Ep, Detector.Lama, Detector.Mmse, Detector.Sdr, Detector.Bound];

    public static void Run(bool quick)
    {
        var options = new SimulationOptions { Trials = quick ? 200 : 3000, Correlation = 0.2, Detectors = Detectors };
        Table(
            $"MIMO detection, 80 by 80 with correlation 0.2: bit error rate over {options.Trials} trials",
            ["Constellation", "SNR", .. Detectors.Select(detector => $"`{detector}`".ToLowerInvariant())]);
        ErrorRate[] rates = [.. Simulate(order: 8, [12, 14, 16], options), .. Simulate(order: 16, [18, 20, 22], options)];
        Row(["Time for a vector, on one core", "", .. Detectors.Select(MeanTime)]);
        Row(["Published time", "", .. Detectors.Select(PublishedTime)]);

        string MeanTime(Detector detector) =>
            Time(rates.Where(rate => rate.Detector == detector).Average(rate => rate.DetectorTime.TotalSeconds / rate.Trials));
    }

    /// <summary>Prints a row for each SNR, and returns the rates.</summary>
    private static IReadOnlyList<ErrorRate> Simulate(int order, double[] snrs, SimulationOptions options)
    {
        IReadOnlyList<ErrorRate> rates = MimoSimulation.Solve(Antennas, Antennas, Constellation.Psk(order), snrs, options).Rates;
        foreach (IGrouping<double, ErrorRate> point in rates.GroupBy(rate => rate.Snr))
            Row([$"{order}-PSK", $"{point.Key} dB", .. point.Select(rate => $"{rate.Ber:0.0e+0}")]);
        return rates;
    }

    private static string PublishedTime(Detector detector) => detector switch
    {
        Detector.Paper => "26 ms",
        Detector.Lama => "21 ms",
        Detector.Sdr => "1.02 s",
        _ => "",
    };
}
