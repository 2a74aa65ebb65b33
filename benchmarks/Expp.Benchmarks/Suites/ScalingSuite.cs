using System.Diagnostics;
using Expp.Benchmarks.Support;
using Expp.Numerics;
using Expp.Problems.Mimo;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Suites;

/// <summary>How time and memory grow with the problem, and how time falls with threads. The problems are synthetic.</summary>
internal static class ScalingSuite
{
    /// <summary>Each size runs in a process of its own, so that its peak memory is its own.</summary>
    public const string ChildCommand = "scaling-child";

    private static readonly (string Name, string Size, Func<int, Workload> Create)[] Problems =
    [
        ("cluster", "100,000 rows of 20, 20 clusters", factor =>
            Workloads.Cluster(Synthetic.Blobs(100_000 * factor, 20, 20), 20)),
        ("onmf", "20,000 rows of 100, rank 10", factor => Workloads.Onmf(Synthetic.Blobs(20_000 * factor, 100, 10), 10)),
        ("pca", "20,000 rows of 200, 10 components", factor => Workloads.Pca(Synthetic.Blobs(20_000 * factor, 200, 20), 10, 200)),
        ("densest", "500,000 edges, k = 100", factor => Workloads.Densest(Graph(50_000 * factor, 500_000 * factor, 100), 100)),
        ("maxcut", "100,000 edges", factor => Workloads.Cut(Graph(20_000 * factor, 100_000 * factor, 0))),
        ("qubo", "100,000 entries", factor => Workloads.Bits(Signed(Graph(10_000 * factor, 50_000 * factor, 0)))),
        ("match", "200 nodes, 1,000 edges", factor =>
            Workloads.Match(Graph(200 * factor, 1000 * factor, 0), Graph(200 * factor, 950 * factor, 50))),
        ("qap", "50 items", factor =>
            Workloads.Qap(Synthetic.Blobs(50 * factor, 50 * factor, 3), Synthetic.Blobs(50 * factor, 50 * factor, 5))),
        ("mimo", "2,000 trials, 32 by 32, 8-PSK", factor =>
            adjust =>
                MimoSimulation.Solve(
                    32, 32, Constellation.Psk(8), [16],
                    (SimulationOptions)adjust(new SimulationOptions { Trials = 2000 * factor, Detectors = [Detector.Auto] }))),
    ];

    public static void Sizes()
    {
        Table(
            "Default runs at a usual size and at ten times that", "Command", "Usual size", "Time", "Peak memory", "Time at ×10",
            "Memory at ×10", "Time ratio", "Memory ratio");
        foreach (var (name, size, _) in Problems)
        {
            double[] Measure(int factor) =>
                [
                    .. ChildProcess
                        .Run(Environment.ProcessPath!, ChildCommand, name, $"{factor}")
                        .Split(' ')
                        .Select(word => double.Parse(word, null)),
                ];
            var (usual, large) = (Measure(1), Measure(10));
            Row(
                name, size, Time(usual[0]), $"{usual[1]} MiB", Time(large[0]), $"{large[1]} MiB", $"{large[0] / usual[0]:0.0}",
                $"{large[1] / usual[1]:0.0}");
        }
    }

    public static int RunChild(string name, int factor)
    {
        double seconds = Create(name, factor).Default().Elapsed.TotalSeconds;
        using var process = Process.GetCurrentProcess();
        Console.Write($"{seconds} {process.PeakWorkingSet64 >> 20}");
        return 0;
    }

    public static void Threads()
    {
        Table(
            "Two threads against one, each the best of four runs", "Command", "Size", "Starts", "One thread", "Two", "Speed-up");
        foreach (var (name, factor, starts) in new (string, int, int?)[]
        {
            ("qap", 2, 256), ("maxcut", 1, 4), ("mimo", 2, null), ("cluster", 1, null), ("onmf", 2, null), ("pca", 1, null),
            ("densest", 4, null), ("match", 5, 1), ("cluster", 4, 1), ("onmf", 5, 1), ("pca", 10, 1), ("maxcut", 2, 1),
            ("maxcut", 10, 1),
        })
        {
            Workload workload = Create(name, factor);
            double Seconds(int threads) =>
                workload(options => options with { Threads = threads, Restarts = starts }).Elapsed.TotalSeconds;
            // Taking turns spreads a busy spell of the machine over both.
            (double One, double Two)[] runs = [.. Enumerable.Range(0, 4).Select(_ => (Seconds(1), Seconds(2)))];
            var (one, two) = (runs.Min(run => run.One), runs.Min(run => run.Two));
            Row(
                name, $"×{factor}", $"{starts?.ToString(provider: null) ?? "default"}", Time(one), Time(two),
                $"{one / two:0.00}");
        }
    }

    private static Workload Create(string name, int factor) => Problems.Single(problem => problem.Name == name).Create(factor);

    private static SparseMatrix Graph(int nodes, int edges, int planted)
    {
        SparseMatrix counted = SparseMatrix.FromEdges(nodes, Synthetic.Edges(nodes, edges, planted));
        return new SparseMatrix(nodes, nodes, counted.RowStarts, counted.Indices, null);
    }

    private static SparseMatrix Signed(SparseMatrix graph)
    {
        var random = new RandomStream(3);
        return new(
            graph.Rows, graph.Columns, graph.RowStarts, graph.Indices,
            [.. graph.Indices.Select(_ => random.NextGaussian())]);
    }
}
