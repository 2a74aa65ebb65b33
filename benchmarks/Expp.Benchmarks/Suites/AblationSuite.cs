using Expp.Benchmarks.Support;
using Expp.Formats;
using Expp.Problems.Mimo;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Suites;

/// <summary>What the homotopy and the local search each add.</summary>
internal static class AblationSuite
{
    private const int Seeds = 3;
    private const double ShortestSeconds = 0.3;

    private static readonly (bool Polish, bool SkipHomotopy)[] Variants = [(false, false), (true, true), (true, false)];

    public static void Searches()
    {
        Table(
            $"Mean objective over {Seeds} seeds, each variant given the time of a default run", "Problem", "Better is", "Time",
            "Homotopy alone", "Starts and local search alone", "Both");
        var (network, points) = (RealData.Networks("yeast-25"), RealData.Points("syn500-noise8-1", PointGraph.Delaunay));
        Compare("match, yeast with 25% more edges", "lower", Workloads.Match(network.A, network.B));
        Compare("match, 500 points, Delaunay", "lower", Workloads.Match(points.A, points.B));
        foreach (string name in (string[])["sko100a", "tai100a"])
        {
            var (a, b, _) = RealData.Qap(name);
            Compare($"qap, {name}", "lower", Workloads.Qap(a, b));
        }
        foreach (string name in (string[])["G22", "G55"])
            Compare($"maxcut, {name}", "higher", Workloads.Cut(RealData.Graph($"maxcut/{name}.txt.gz")));
        Compare("densest, Slashdot, k = 100", "higher", Workloads.Densest(RealData.Graph("graphs/soc-Slashdot0902.txt.gz"), 100));
        Compare(
            "densest, Deezer, k = 500",
            "higher", Workloads.Densest(RealData.Graph("graphs/deezer_europe_edges.csv.gz"), 500));
        Compare("cluster, Fashion-MNIST test split, 10", "lower", Workloads.Cluster(FashionMnist.Read("t10k").Images, 10));
        Compare("cluster, Yale, 15", "lower", Workloads.Cluster(RealData.Samples("onmf/yale.npy"), 15));
        Compare("onmf, TDT2, 25", "lower", Workloads.Onmf(RealData.Samples("onmf/tdt2.mtx.gz"), 25));
        Compare("onmf, Yale, 15", "lower", Workloads.Onmf(RealData.Samples("onmf/yale.npy"), 15));
        Compare("pca, Fashion-MNIST, 800 non-zeros", "higher", Workloads.Pca(FashionMnist.Unbalanced().Images, 15, 800));
    }

    /// <summary>A detector has no time limit, so the variants without the homotopy get more runs instead.</summary>
    public static void Detection()
    {
        Table(
            "MIMO bit errors over 1,000 trials, and time for a vector", "System", "Homotopy alone",
            "Starts and local search alone, 256 runs", "Both");
        foreach (var (size, name, snr) in new[] { (80, "8psk", 14.0), (32, "16qam", 17.0) })
        {
            Row([$"{size} by {size}, {name}, {snr} dB", .. Variants.Select(variant =>
            {
                var options = new SimulationOptions
                {
                    Trials = 1000,
                    Correlation = 0.2,
                    Detectors = [Detector.Auto],
                    Polish = variant.Polish,
                    SkipHomotopy = variant.SkipHomotopy,
                    Restarts = variant.SkipHomotopy ? 256 : null,
                };
                ErrorRate rate = MimoSimulation.Solve(size, size, Constellation.Parse(name), [snr], options).Rates[0];
                return $"{rate.BitErrors}, {Time(rate.DetectorTime.TotalSeconds / rate.Trials)}";
            })]);
        }
    }

    private static void Compare(string name, string better, Workload workload)
    {
        double seconds = Math.Max(workload.Default().Elapsed.TotalSeconds, ShortestSeconds);
        TimeSpan limit = TimeSpan.FromSeconds(seconds);
        double Mean(bool polish, bool skip) => Enumerable.Range(0, Seeds).Average(seed =>
            workload(options => options with { Seed = seed, Polish = polish, SkipHomotopy = skip, TimeLimit = limit }).Objective);
        Row([name, better, Time(seconds), .. Variants.Select(variant => $"{Mean(variant.Polish, variant.SkipHomotopy):g6}")]);
    }
}
