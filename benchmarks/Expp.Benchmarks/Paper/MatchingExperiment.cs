using System.Text.RegularExpressions;
using Expp.Benchmarks.Rivals;
using Expp.Benchmarks.Support;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Matching;
using Expp.Sets;
using Expp.Solving;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Paper;

/// <summary>The paper's comparison of projections, and its graph matching tables.</summary>
internal static class MatchingExperiment
{
    /// <summary>A quick run leaves out GNCCP on more points than this, where it takes minutes.</summary>
    private const int MostQuickPoints = 200;

    public static void Projections()
    {
        Table(
            "Time of one step's projection, on a Gaussian n by n matrix",
            "n", "Onto the hull (EXPP)", "Linear assignment (Frank–Wolfe)", "Column by column (EXPP-II)");
        foreach (int size in (int[])[20, 100, 500])
        {
            double[] point = Synthetic.Gaussians(size * size, seed: size);
            var hull = new PartialPermutationSet(size, size, Formulation.Coupled);
            var columns = new PartialPermutationSet(size, size, Formulation.ColumnWise);
            Row(
                $"{size}",
                Time(Clock.Best(() => hull.Project(point.ToArray()))),
                Time(Clock.Best(() => hull.Round(point.ToArray()))),
                Time(Clock.Best(() => columns.Project(point.ToArray()))));
        }
    }

    public static void Accuracy(bool quick)
    {
        Table(
            "Graph matching on all distances: mean accuracy and time",
            "Data", "Pairs", "Published EXPP-II", "Published GNCCP", "Our GNCCP", "`paper`", "`auto`", "`auto --outliers`");
        Compare("CMU House, 20 points", "^house.*sub20$", published: "77.0%", publishedRival: "74.0%", quick);
        Compare("PASCAL cars", @"^car-\d+$", published: "82.5%", publishedRival: "65.0%", quick);
        Compare("PASCAL motorbikes", @"^motor-\d+$", published: "96.0%", publishedRival: "80.5%", quick);
        Compare("Synthetic, 110 with 10 outliers", "^syn110", published: "76–82% on images", publishedRival: "48–63%", quick);
        Compare("Synthetic, 500 points", "^syn500-noise8", published: "83–92% on images", publishedRival: "40–61%", quick);
    }

    private static void Compare(string name, string filePattern, string published, string publishedRival, bool quick)
    {
        using var team = new Team(Environment.ProcessorCount);
        var files = RealData.Names("matching/points", ".truth.csv").Where(file => Regex.IsMatch(file, filePattern));
        KnownMatching[] pairs = [.. files.Select(file => RealData.Points(file, PointGraph.Distance))];
        string rival = quick && pairs[0].A.Rows > MostQuickPoints
            ? "not in `--quick`"
            : Measure(pairs, pair => new Gnccp(pair.A.ToDense(), pair.B.ToDense(), team).Match().Index());
        MatchingOptions[] ourWays = [new() { Method = Method.Paper }, new(), new() { Outliers = true }];
        Row([name, $"{pairs.Length}", published, publishedRival, rival, .. ourWays.Select(Ours)]);

        string Ours(MatchingOptions options) => Measure(pairs, pair => GraphMatching.Solve(pair.A, pair.B, options).Pairs);
    }

    private static string Measure(KnownMatching[] pairs, Func<KnownMatching, IEnumerable<(int, int)>> match)
    {
        var (accuracy, seconds) = Clock.Once(() => pairs.Average(ShareRight));
        return $"{Percent(accuracy)}, {Time(seconds / pairs.Length)}";

        double ShareRight(KnownMatching pair) => match(pair).Intersect(pair.Truth).Count() / (double)pair.Truth.Count;
    }
}
