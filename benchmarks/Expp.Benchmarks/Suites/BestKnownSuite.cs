using Expp.Benchmarks.Support;
using Expp.Formats;
using Expp.Solving;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Suites;

/// <summary>Max-Cut and QUBO, for which SciPy has no solver, against the best values that their collections list.</summary>
internal static class BestKnownSuite
{
    private static readonly (string Name, int BestKnown)[] Graphs =
    [
        ("G1", 11624), ("G11", 564), ("G14", 3064), ("G22", 13359), ("G43", 6660), ("G55", 10299), ("G70", 9591), ("G67", 6950),
        ("G81", 14060),
    ];

    private static readonly (string Name, int BestKnown)[] Qubos =
        [("bqp500-1", -116586), ("be200.8.1", -48534), ("gka3f", -138035)];

    public static void Run()
    {
        Table("Max-Cut and QUBO against best known values", "Instance", "Best known", "Default", "`--time-limit 2`", "`paper`");
        foreach (var (name, best) in Graphs)
            Compare(name, best, Workloads.Cut(RealData.Graph($"maxcut/{name}.txt.gz")));
        foreach (var (name, best) in Qubos)
            Compare(name, best, Workloads.Bits(QuboReader.Read(RealData.Open($"maxcut/{name}.sparse.gz"))));
    }

    private static void Compare(string name, int best, Workload workload)
    {
        SolveResult usual = workload.Default();
        SolveResult longer = workload(options => options with { TimeLimit = TimeSpan.FromSeconds(2) });
        SolveResult paper = workload(options => options with { Method = Method.Paper });
        string time = Time(usual.Elapsed.TotalSeconds);
        Row(name, $"{best}", $"{usual.Objective}, {time}", $"{longer.Objective}", $"{paper.Objective}");
    }
}
