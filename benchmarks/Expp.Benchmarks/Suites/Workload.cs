using Expp.Numerics;
using Expp.Problems.Binary;
using Expp.Problems.Clustering;
using Expp.Problems.Densest;
using Expp.Problems.Matching;
using Expp.Problems.Mimo;
using Expp.Problems.Onmf;
using Expp.Problems.Pca;
using Expp.Sets;
using Expp.Solving;

namespace Expp.Benchmarks.Suites;

/// <summary>Solves one problem, with <paramref name="adjust"/> applied to its own options.</summary>
internal delegate SolveResult Workload(Func<SolveOptions, SolveOptions> adjust);

/// <summary>Every problem behind one signature.</summary>
internal static class Workloads
{
    public static Workload Match(Matrix a, Matrix b) =>
        adjust => GraphMatching.Solve(a, b, (MatchingOptions)adjust(new MatchingOptions()));

    public static Workload Qap(Matrix a, Matrix b) =>
        adjust => QuadraticAssignment.Solve(a, b, (QapOptions)adjust(new QapOptions()));

    public static Workload Cut(Matrix graph) => adjust => MaxCut.Solve(graph, adjust(new SolveOptions()));

    public static Workload Bits(Matrix q) => adjust => Qubo.Solve(q, adjust(new SolveOptions()));

    public static Workload Densest(Matrix graph, int k) => adjust => DensestSubgraph.Solve(graph, k, adjust(new SolveOptions()));

    public static Workload Cluster(Matrix data, int clusters) =>
        adjust => SizedClustering.Solve(data, ClusterSizes.Equal(clusters), (ClusteringOptions)adjust(new ClusteringOptions()));

    public static Workload Onmf(Matrix data, int rank) =>
        adjust => OrthogonalNmf.Solve(data, rank, (OnmfOptions)adjust(new OnmfOptions()));

    public static Workload Pca(Matrix data, int components, int nonzeros) =>
        adjust => PrincipalComponents.Solve(data, components, (PcaOptions)adjust(new PcaOptions { Nonzeros = nonzeros }));

    public static Workload Simulation(int antennas, Constellation constellation, double snr, SimulationOptions options) =>
        adjust => MimoSimulation.Solve(antennas, antennas, constellation, [snr], (SimulationOptions)adjust(options));

    public static Workload Own(ObjectiveFunction objective, ConstantModulusSet set) =>
        adjust => Pursuit.Solve(objective, set, (PursuitOptions)adjust(new PursuitOptions { ThreadSafe = true }));

    public static SolveResult Default(this Workload workload) => workload(options => options);
}
