using System.Diagnostics;
using Expp.Benchmarks.Support;
using Expp.Problems.Mimo;
using static Expp.Benchmarks.Support.Markdown;
using static Expp.Benchmarks.Support.Synthetic;

namespace Expp.Benchmarks.Suites;

/// <summary>How time and memory grow with the problem, and how time falls with threads. The problems are synthetic.</summary>
internal static class ScalingSuite
{
    /// <summary>Each size runs in a process of its own, so that its peak memory is its own.</summary>
    public const string ChildCommand = "scaling-child";

    /// <summary>One thread and two take turns this often, which spreads a busy spell of the machine over both.</summary>
    private const int Turns = 4;

    private static readonly (string Command, string Size)[] UsualSizes =
    [
        ("cluster", "100,000 rows of 20, 20 clusters"),
        ("onmf", "20,000 rows of 100, rank 10"),
        ("pca", "20,000 rows of 200, 10 components"),
        ("densest", "500,000 edges, k = 100"),
        ("maxcut", "100,000 edges"),
        ("qubo", "100,000 entries"),
        ("match", "200 nodes, 1,000 edges"),
        ("qap", "50 items"),
        ("mimo", "2,000 trials, 32 by 32, 8-PSK"),
    ];

    public static void Sizes()
    {
        Table(
            "Default runs at a usual size and at ten times that",
            "Command", "Usual size", "Time", "Peak memory", "Time at ×10", "Memory at ×10", "Time ratio", "Memory ratio");
        foreach (var (command, size) in UsualSizes)
        {
            Cost usual = MeasureInChild(command, factor: 1);
            Cost large = MeasureInChild(command, factor: 10);
            Row(
                command, size, Time(usual.Seconds), $"{usual.Mebibytes} MiB", Time(large.Seconds), $"{large.Mebibytes} MiB",
                $"{large.Seconds / usual.Seconds:0.0}", $"{large.Mebibytes / usual.Mebibytes:0.0}");
        }
    }

    /// <summary>Solves one problem, and prints its seconds and its peak memory for the parent to read.</summary>
    public static int RunChild(string command, int factor)
    {
        double seconds = Create(command, factor).Default().Elapsed.TotalSeconds;
        using var process = Process.GetCurrentProcess();
        Console.Write($"{seconds} {process.PeakWorkingSet64 >> 20}");
        return 0;
    }

    public static void Threads()
    {
        Table(
            "Two threads against one, each the best of four runs", "Command", "Size", "Starts", "One thread", "Two", "Speed-up");
        CompareThreads("qap", factor: 2, starts: 256);
        CompareThreads("maxcut", factor: 1, starts: 4);
        CompareThreads("mimo", factor: 2);
        CompareThreads("cluster", factor: 1);
        CompareThreads("onmf", factor: 2);
        CompareThreads("pca", factor: 1);
        CompareThreads("densest", factor: 4);
        CompareThreads("match", factor: 5, starts: 1);
        CompareThreads("cluster", factor: 4, starts: 1);
        CompareThreads("onmf", factor: 5, starts: 1);
        CompareThreads("pca", factor: 10, starts: 1);
        CompareThreads("maxcut", factor: 2, starts: 1);
        CompareThreads("maxcut", factor: 10, starts: 1);
    }

    private static Cost MeasureInChild(string command, int factor)
    {
        string[] printed = ChildProcess.Run(Environment.ProcessPath!, ChildCommand, command, $"{factor}").Split(' ');
        return new Cost(double.Parse(printed[0], null), double.Parse(printed[1], null));
    }

    private static void CompareThreads(string command, int factor, int? starts = null)
    {
        Workload workload = Create(command, factor);
        double one = double.PositiveInfinity;
        double two = double.PositiveInfinity;
        for (int turn = 0; turn < Turns; turn++)
        {
            one = Math.Min(one, Seconds(threads: 1));
            two = Math.Min(two, Seconds(threads: 2));
        }
        Row(command, $"×{factor}", starts is null ? "default" : $"{starts}", Time(one), Time(two), $"{one / two:0.00}");

        double Seconds(int threads) =>
            workload(options => options with { Threads = threads, Restarts = starts }).Elapsed.TotalSeconds;
    }

    /// <summary>A problem of this many times its usual size.</summary>
    private static Workload Create(string command, int factor) => command switch
    {
        "cluster" => Workloads.Cluster(Blobs(100_000 * factor, 20, centers: 20), clusters: 20),
        "onmf" => Workloads.Onmf(Blobs(20_000 * factor, 100, centers: 10), rank: 10),
        "pca" => Workloads.Pca(Blobs(20_000 * factor, 200, centers: 20), components: 10, nonzeros: 200),
        "densest" => Workloads.Densest(Graph(50_000 * factor, 500_000 * factor, planted: 100), k: 100),
        "maxcut" => Workloads.Cut(Graph(20_000 * factor, 100_000 * factor)),
        "qubo" => Workloads.Bits(Qubo(10_000 * factor, 50_000 * factor)),
        "match" => Workloads.Match(Graph(200 * factor, 1000 * factor), Graph(200 * factor, 950 * factor, planted: 50)),
        "qap" => Workloads.Qap(Blobs(50 * factor, 50 * factor, centers: 3), Blobs(50 * factor, 50 * factor, centers: 5)),
        "mimo" => Workloads.Simulation(
            antennas: 32, Constellation.Psk(8), snr: 16, new() { Trials = 2000 * factor, Detectors = [Detector.Auto] }),
        _ => throw new ArgumentException($"There is no problem '{command}'."),
    };

    private sealed record Cost(double Seconds, double Mebibytes);
}
