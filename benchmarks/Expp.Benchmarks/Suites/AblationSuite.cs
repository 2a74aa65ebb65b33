using Expp.Benchmarks.Support;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Mimo;
using Expp.Sets;
using Expp.Solving;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Suites;

/// <summary>What the homotopy and the local search each add.</summary>
internal static class AblationSuite
{
    private const int Seeds = 3;

    /// <summary>Each variant gets the time of a default run, and at least this many seconds.</summary>
    private const double ShortestSeconds = 0.3;

    /// <summary>A detector has no time limit, so the variant without the homotopy gets this many runs instead.</summary>
    private const int RunsWithoutHomotopy = 256;

    /// <summary>The homotopy alone, the starts and the local search alone, and both.</summary>
    private static readonly Func<SolveOptions, SolveOptions>[] Variants =
    [
        options => options with { Polish = false },
        options => options with { SkipHomotopy = true },
        options => options,
    ];

    public static void Searches()
    {
        Table(
            $"Mean objective over {Seeds} seeds, each variant given the time of a default run",
            "Problem", "Better is", "Time", "Homotopy alone", "Starts and local search alone", "Both");
        CompareAssignments();
        CompareGraphs();
        CompareTables();
        var signs = new SignSet(500);
        Compare("own objective, 500 signs from 250 equations", "lower", Workloads.Own(OwnObjectives.SignFit(250, 500), signs));
        Compare("own objective, 500 signs, worst of 50 cases", "lower", Workloads.Own(OwnObjectives.WorstCase(50, 500), signs));
    }

    public static void Detection()
    {
        Table(
            "MIMO bit errors over 1,000 trials, and time for a vector",
            "System", "Homotopy alone", $"Starts and local search alone, {RunsWithoutHomotopy} runs", "Both");
        CompareDetection(antennas: 80, "8psk", snr: 14);
        CompareDetection(antennas: 32, "16qam", snr: 17);
    }

    private static void CompareAssignments()
    {
        KnownMatching network = RealData.Networks("yeast-25");
        Compare("match, yeast with 25% more edges", "lower", Workloads.Match(network.A, network.B));
        KnownMatching points = RealData.Points("syn500-noise8-1", PointGraph.Delaunay);
        Compare("match, 500 points, Delaunay", "lower", Workloads.Match(points.A, points.B));
        foreach (string name in (string[])["sko100a", "tai100a"])
        {
            var (flows, distances, _) = RealData.Qap(name);
            Compare($"qap, {name}", "lower", Workloads.Qap(flows, distances));
        }
    }

    private static void CompareGraphs()
    {
        foreach (string name in (string[])["G22", "G55"])
            Compare($"maxcut, {name}", "higher", Workloads.Cut(RealData.Graph($"maxcut/{name}.txt.gz")));
        Compare("qubo, gka3f", "lower", Workloads.Bits(QuboReader.Read(RealData.Open("maxcut/gka3f.sparse.gz"))));
        SparseMatrix slashdot = RealData.Graph("graphs/soc-Slashdot0902.txt.gz");
        Compare("densest, Slashdot, k = 100", "higher", Workloads.Densest(slashdot, 100));
        SparseMatrix deezer = RealData.Graph("graphs/deezer_europe_edges.csv.gz");
        Compare("densest, Deezer, k = 500", "higher", Workloads.Densest(deezer, 500));
        SparseMatrix even = Synthetic.EvenGraph(nodes: 20_000, edges: 200_000);
        foreach (int size in (int[])[500, 2000])
            Compare($"densest, random graph of 20,000 nodes, k = {size}", "higher", Workloads.Densest(even, size));
    }

    private static void CompareTables()
    {
        Matrix faces = RealData.Samples("onmf/yale.npy");
        Compare("cluster, Fashion-MNIST test split, 10", "lower", Workloads.Cluster(FashionMnist.Read("t10k").Images, 10));
        Compare("cluster, Yale, 15", "lower", Workloads.Cluster(faces, 15));
        Compare("onmf, TDT2, 25", "lower", Workloads.Onmf(RealData.Samples("onmf/tdt2.mtx.gz"), 25));
        Compare("onmf, Yale, 15", "lower", Workloads.Onmf(faces, 15));
        Compare("pca, Fashion-MNIST, 800 non-zeros", "higher", Workloads.Pca(FashionMnist.Unbalanced().Images, 15, 800));
    }

    private static void Compare(string name, string better, Workload workload)
    {
        double seconds = Math.Max(workload.Default().Elapsed.TotalSeconds, ShortestSeconds);
        Row([name, better, Time(seconds), .. Variants.Select(variant => $"{MeanObjective(variant):g6}")]);

        double MeanObjective(Func<SolveOptions, SolveOptions> variant) => Enumerable.Range(0, Seeds).Average(seed =>
            workload(options => variant(options) with { Seed = seed, TimeLimit = TimeSpan.FromSeconds(seconds) }).Objective);
    }

    private static void CompareDetection(int antennas, string name, double snr)
    {
        var constellation = Constellation.Parse(name);
        var usual = new SimulationOptions { Trials = 1000, Correlation = 0.2, Detectors = [Detector.Auto] };
        Row([$"{antennas} by {antennas}, {name}, {snr} dB", .. Variants.Select(Measure)]);

        string Measure(Func<SolveOptions, SolveOptions> variant)
        {
            var options = (SimulationOptions)variant(usual);
            if (options.SkipHomotopy)
                options = options with { Restarts = RunsWithoutHomotopy };
            ErrorRate rate = MimoSimulation.Solve(antennas, antennas, constellation, [snr], options).Rates[0];
            return $"{rate.BitErrors}, {Time(rate.DetectorTime.TotalSeconds / rate.Trials)}";
        }
    }
}
