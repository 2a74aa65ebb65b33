using Expp.Benchmarks.Rivals;
using Expp.Benchmarks.Support;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Clustering;
using Expp.Problems.Onmf;
using Expp.Solving;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Paper;

/// <summary>The paper's tables for size-constrained clustering and for orthogonal NMF.</summary>
internal static class ClusteringExperiments
{
    public static void Sized(bool quick)
    {
        Table(
            "Size-constrained clustering: sum of squares, accuracy and time", "Data", "Published EXPP-II", "Published AM",
            "Our AM, one start", "`paper`", "`auto`");
        foreach (var (name, published, publishedRival) in new[]
        {
            ("iris", "93.3%", "92.0%"), ("glass", "48.6%", "37.4%"), ("balance-scale", "67.5%", "60.0%"),
        })
        {
            Formats.Table table = TableReader.Read(RealData.Open($"clustering/{name}.csv"), new() { TextColumns = ["label"] });
            SizedRow([name, published, publishedRival], table.Values.ToDense(), table.Text("label").Cells);
        }
        var (images, classes) = quick ? FashionMnist.Read("t10k") : FashionMnist.Read("train", "t10k");
        SizedRow([$"Fashion-MNIST, {images.Rows} rows", "52.5% on 70000", "48.5%"], images, classes);
    }

    public static void Onmf(bool quick)
    {
        Table(
            "Orthogonal NMF: residual, accuracy and time", "Data", "Published EXPP-II", "Published EXPP", "`paper`",
            "`paper-dykstra`", "`auto`");
        foreach (var (file, published, publishedDykstra) in new[]
        {
            ("yale.npy", "37.6%", "37.6%"), ("orl15.npy", "46.7%", "42.7%"), ("reuters10.mtx.gz", "52.1%", "64.8%"),
            ("tdt2.mtx.gz", "67.4%", "74.3%"), ("jasper.npz", "90.3%", "94.5%"), ("samson.npz", "92.7%", "95.9%"),
        })
        {
            var (name, data) = (file.Split('.')[0], RealData.Samples($"onmf/{file}"));
            IReadOnlyList<string> truth = TableReader.ReadLabels(RealData.Open($"onmf/{name}.labels.csv"), data.Rows);
            int rank = truth.Distinct().Count();
            string Ours(Method method)
            {
                if (quick && method != Method.Auto && data.Rows * rank > 100_000)
                    return "not in `--quick`";
                OnmfResult result = OrthogonalNmf.Solve(data, rank, new() { Method = method });
                return Cell($"{result.Objective:0.0000}", result.Labels, truth, result.Elapsed.TotalSeconds);
            }
            Row(name, published, publishedDykstra, Ours(Method.Paper), Ours(Method.PaperDykstra), Ours(Method.Auto));
        }
    }

    private static void SizedRow(string[] heading, DenseMatrix data, IReadOnlyList<string> truth)
    {
        using var team = new Team(Environment.ProcessorCount);
        int[] sizes = [.. truth.CountBy(label => label).Select(count => count.Value)];
        var ((labels, sum), seconds) = Clock.Once(() => FlowClustering.Run(data, sizes, team));
        string Ours(Method method)
        {
            ClusteringResult result = SizedClustering.Solve(data, ClusterSizes.Exactly(sizes), new() { Method = method });
            return Cell($"{result.Objective:g6}", result.Labels, truth, result.Elapsed.TotalSeconds);
        }
        Row([.. heading, Cell($"{sum:g6}", labels, truth, seconds), Ours(Method.Paper), Ours(Method.Auto)]);
    }

    private static string Cell(string objective, IReadOnlyList<int> labels, IReadOnlyList<string> truth, double seconds) =>
        $"{objective}, {Percent(LabelAccuracy.Of(labels, truth))}, {Time(seconds)}";
}
