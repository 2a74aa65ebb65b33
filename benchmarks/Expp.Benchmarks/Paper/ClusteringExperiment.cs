using Expp.Benchmarks.Rivals;
using Expp.Benchmarks.Support;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Clustering;
using Expp.Solving;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Paper;

/// <summary>The paper's table for size-constrained clustering. AM, its rival, is alternating minimisation.</summary>
internal static class ClusteringExperiment
{
    public static void Run(bool quick)
    {
        Table(
            "Size-constrained clustering: sum of squares, accuracy and time",
            "Data", "Published EXPP-II", "Published AM", "Our AM, one start", "`paper`", "`auto`");
        CompareOnTable("iris", published: "93.3%", publishedRival: "92.0%");
        CompareOnTable("glass", published: "48.6%", publishedRival: "37.4%");
        CompareOnTable("balance-scale", published: "67.5%", publishedRival: "60.0%");
        var (images, classes) = quick ? FashionMnist.Read("t10k") : FashionMnist.Read("train", "t10k");
        Compare([$"Fashion-MNIST, {images.Rows} rows", "52.5% on 70000", "48.5%"], images, classes);
    }

    private static void CompareOnTable(string name, string published, string publishedRival)
    {
        Formats.Table table = TableReader.Read(RealData.Open($"clustering/{name}.csv"), new() { TextColumns = ["label"] });
        Compare([name, published, publishedRival], table.Values.ToDense(), table.Text("label").Cells);
    }

    /// <summary>The clusters must have the sizes of the true classes.</summary>
    private static void Compare(string[] firstCells, DenseMatrix data, IReadOnlyList<string> truth)
    {
        using var team = new Team(Environment.ProcessorCount);
        int[] sizes = [.. truth.CountBy(label => label).Select(count => count.Value)];
        var (rival, rivalSeconds) = Clock.Once(() => FlowClustering.Run(data, sizes, team));
        Row([.. firstCells, Cell(rival.SumOfSquares, rival.Labels, rivalSeconds), Ours(Method.Paper), Ours(Method.Auto)]);

        string Ours(Method method)
        {
            ClusteringResult result = SizedClustering.Solve(data, ClusterSizes.Exactly(sizes), new() { Method = method });
            return Cell(result.Objective, result.Labels, result.Elapsed.TotalSeconds);
        }

        string Cell(double sumOfSquares, IReadOnlyList<int> labels, double seconds) =>
            $"{sumOfSquares:g6}, {Percent(LabelAccuracy.Of(labels, truth))}, {Time(seconds)}";
    }
}
