using System.Text.Json.Nodes;
using Expp.Benchmarks.Support;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Clustering;
using Expp.Problems.Densest;
using Expp.Problems.Matching;
using Expp.Problems.Onmf;
using Expp.Problems.Pca;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Suites;

/// <summary>Quality and time beside SciPy, scikit-learn and igraph, on the same matrices.</summary>
internal sealed class PeerSuite(PythonPeers peers)
{
    public static void Run()
    {
        using var peers = new PythonPeers();
        Table(
            "Beside SciPy, scikit-learn and igraph",
            "Problem", "Measure", "Expp", "Time", "Peer", "Its result", "Its time", "Speed-up");
        var suite = new PeerSuite(peers);
        suite.Matching();
        suite.Qap();
        suite.Densest();
        suite.Clustering();
        suite.Onmf();
        suite.Pca();
    }

    private static void Compare(string name, string measure, Score ours, string peerName, Score peer, string format = "g6") =>
        Row(
            name, measure, ours.Value.ToString(format, null), Time(ours.Seconds),
            peerName, peer.Value.ToString(format, null), Time(peer.Seconds), $"{peer.Seconds / ours.Seconds:0.0}");

    private void Matching()
    {
        Match("yeast, 15% more edges", RealData.Networks("yeast-15"), peerStarts: 1);
        Match("two halves of a fly's brain", RealData.Networks("larva-lr", "edges.gz", directed: true), peerStarts: 1);
        Match("500 points with noise", RealData.Points("syn500-noise8-1", PointGraph.Distance), peerStarts: 10);
        Match("500 points, 50 outliers", RealData.Points("syn500-out50-1", PointGraph.Distance), peerStarts: 10);
        Match("the same, Delaunay", RealData.Points("syn500-out50-1", PointGraph.Delaunay), peerStarts: 10);

        void Match(string name, KnownMatching pair, int peerStarts) => Compare(
            $"match, {name}", "mismatch", Score.Of(GraphMatching.Solve(pair.A, pair.B)),
            $"SciPy FAQ ×{peerStarts}", peers.Measure("match", pair.A, pair.B, peerStarts));
    }

    private void Qap()
    {
        const string Peer = "SciPy FAQ ×10";
        const string AsGap = "0.00%";
        QapGaps[] instances = [.. RealData.Names("qaplib", ".dat").Select(MeasureQap)];
        Score peer = Score.Mean([.. instances.Select(instance => instance.Peer)]);
        Score usual = Score.Mean([.. instances.Select(instance => instance.Usual)]);
        Score longer = Score.Mean([.. instances.Select(instance => instance.Longer)]);
        QapGaps worst = instances.MaxBy(instance => instance.Usual.Value)!;
        Compare($"qap, {instances.Length} QAPLIB instances", "mean gap", usual, Peer, peer, AsGap);
        Compare("qap, the same with `--time-limit 1`", "mean gap", longer, Peer, peer, AsGap);
        Compare($"qap, our worst: {worst.Name}", "gap", worst.Usual, Peer, worst.Peer, AsGap);
    }

    private QapGaps MeasureQap(string name)
    {
        var (flows, distances, bestKnown) = RealData.Qap(name);
        Score peer = peers.Measure("qap", flows, distances, 10);
        Score usual = Score.Of(QuadraticAssignment.Solve(flows, distances));
        Score longer = Score.Of(QuadraticAssignment.Solve(flows, distances, new() { TimeLimit = TimeSpan.FromSeconds(1) }));
        return new QapGaps(name, Gap(peer), Gap(usual), Gap(longer));

        Score Gap(Score found) => found with { Value = found.Value / bestKnown - 1 };
    }

    private void Densest()
    {
        const string Measure = "edges (more is better)";
        const int Planted = 200;
        string path = peers.PathOf("edges.txt");
        File.WriteAllLines(path, Synthetic.Edges(4_000_000, 35_000_000, Planted).Select(edge => $"{edge.From} {edge.To}"));
        var (edges, seconds) = Clock.Once(() =>
        {
            Graph graph = GraphReader.Read(InputSource.FromPath(path), new() { DropSelfLoops = true });
            return DensestSubgraph.Solve(graph.Adjacency, Planted).Objective;
        });
        Compare(
            $"densest, 35 million edges, k = {Planted}, reading included", Measure, new Score(edges, seconds),
            "igraph, top cores", peers.Measure("densest", path, Planted));
        FindClique("brock200_4", 17);
        FindClique("san1000", 15);

        void FindClique(string name, int size)
        {
            SparseMatrix graph = RealData.Graph($"graphs/{name}.csv.gz");
            Compare(
                $"densest, the hidden clique of {name}, k = {size}", Measure, Score.Of(DensestSubgraph.Solve(graph, size)),
                "igraph, all such cliques", peers.Measure("clique", graph, size));
        }
    }

    private void Clustering()
    {
        const string Measure = "sum of squares";
        DenseMatrix images = FashionMnist.Read("train", "t10k").Images;
        Compare(
            "cluster, Fashion-MNIST, 10 equal sizes", Measure, Cluster(images, ClusterSizes.Equal(10)),
            "KMeans ×10, free sizes", peers.Measure("cluster", images, 10));

        Matrix flowers = RealData.Samples("clustering/iris.csv");
        Compare(
            "cluster, Iris, 3 equal sizes", Measure, Cluster(flowers, ClusterSizes.Equal(3)),
            "KMeans ×10, free sizes", peers.Measure("cluster", flowers, 3));

        Matrix blocks = RealData.Samples("clustering/page.csv.gz");
        Compare(
            "cluster, Page Blocks, 100 free sizes", Measure, Cluster(blocks, ClusterSizes.Between(100)),
            "KMeans ×10", peers.Measure("cluster", blocks, 100));

        Matrix census = RealData.Samples("clustering/census.csv.gz");
        Compare(
            "cluster, census records in groups of 3 or more", Measure,
            Cluster(census, ClusterSizes.AnyNumber(3), new() { Standardize = true }),
            "MDAV, our version in NumPy", peers.Measure("mdav", census, 3));
        Compare(
            "cluster --alike, the same in 6 groups", "sum of squares between",
            Cluster(census, ClusterSizes.Equal(6), new() { Alike = true }),
            "Best of 10,000 random splits", peers.Measure("rerandomise", census, 6));

        Matrix city = RealData.Samples("territories/SJC1.csv.gz");
        int[] rows = [.. Enumerable.Range(0, city.Rows)];
        var places = DenseMatrix.FromRows([.. rows.Select(row => new[] { city[row, 0], city[row, 1] })]);
        var capacity = new ClusteringOptions { Loads = [.. rows.Select(row => city[row, 2])], MaxLoad = 720 };
        Compare(
            "cluster, 100 city blocks in 10 loads of at most 720", Measure, Cluster(places, ClusterSizes.Between(10), capacity),
            "KMeans, then Lloyd with SciPy's MILP", peers.Measure("capacitated", city, 10, 720));

        static Score Cluster(Matrix data, ClusterSizes sizes, ClusteringOptions? options = null) =>
            Score.Of(SizedClustering.Solve(data, sizes, options));
    }

    private void Onmf()
    {
        Factorise("TDT2", "onmf/tdt2.mtx.gz", rank: 25, tfidf: false);
        Factorise("Jasper Ridge", "onmf/jasper.npz", rank: 4, tfidf: false);
        Factorise("Reuters under TF-IDF", "onmf/reuters10.mtx.gz", rank: 10, tfidf: true);

        void Factorise(string name, string file, int rank, bool tfidf)
        {
            Matrix data = RealData.Samples(file);
            Score ours = Score.Of(OrthogonalNmf.Solve(data, rank, new OnmfOptions { Tfidf = tfidf }));
            // The peer reads a sparse file itself, so that its data stays sparse too.
            object input = data is SparseMatrix ? RealData.PathOf(file) : data;
            Score peer = tfidf ? peers.Measure("onmf", input, rank, "tfidf") : peers.Measure("onmf", input, rank);
            Compare($"onmf, {name}, rank {rank}", "residual", ours, "NMF, row maximum", peer, "0.0000");
        }
    }

    /// <summary>The peer takes a penalty, so it goes first, and we then get as many non-zeros as it used.</summary>
    private void Pca()
    {
        const int ImageComponents = 15;
        const double ImagePenalty = 8.5;
        DenseMatrix images = FashionMnist.Unbalanced().Images;
        JsonNode peer = peers.Run("pca", images, ImageComponents, ImagePenalty);
        PcaResult ours = PrincipalComponents.Solve(images, ImageComponents, new() { Nonzeros = (int)peer["nonzeros"]! });
        Compare(
            $"pca, Fashion-MNIST, {peer["nonzeros"]} non-zeros", "share of PCA (more is better)",
            Score.Of(ours) with { Value = ours.ShareOfPca }, "SparsePCA", Score.Of(peer), "0.000");

        const int GeneComponents = 4;
        const double GenePenalty = 8;
        Matrix genes = RealData.Samples("pca/nakayama.csv.gz");
        peer = peers.Run("genes", genes, GeneComponents, GenePenalty);
        var distinct = new PcaOptions { Nonzeros = (int)peer["nonzeros"]!, Standardize = true, Distinct = true };
        ours = PrincipalComponents.Solve(genes, GeneComponents, distinct);
        Compare(
            $"pca --distinct, 22,283 genes, {peer["nonzeros"]} non-zeros", "adjusted variance (more is better)",
            Score.Of(ours) with { Value = ours.AdjustedVariance.Sum() }, "SparsePCA", Score.Of(peer), "0.0");
    }

    /// <summary>One instance's gaps to its best known value: the peer's, our default's, and ours in one second.</summary>
    private sealed record QapGaps(string Name, Score Peer, Score Usual, Score Longer);
}
