using Expp.Benchmarks.Support;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Onmf;
using Expp.Solving;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Paper;

/// <summary>The paper's tables for orthogonal NMF. The rank is the number of true classes.</summary>
internal static class OnmfExperiment
{
    /// <summary>A quick run leaves out the paper's methods where the factor has more entries than this.</summary>
    private const int LargestQuickFactor = 100_000;

    public static void Run(bool quick)
    {
        Table(
            "Orthogonal NMF: residual, accuracy and time",
            "Data", "Published EXPP-II", "Published EXPP", "`paper`", "`paper-dykstra`", "`auto`");
        Compare("yale.npy", published: "37.6%", publishedDykstra: "37.6%", quick);
        Compare("orl15.npy", published: "46.7%", publishedDykstra: "42.7%", quick);
        Compare("reuters10.mtx.gz", published: "52.1%", publishedDykstra: "64.8%", quick);
        Compare("tdt2.mtx.gz", published: "67.4%", publishedDykstra: "74.3%", quick);
        Compare("jasper.npz", published: "90.3%", publishedDykstra: "94.5%", quick);
        Compare("samson.npz", published: "92.7%", publishedDykstra: "95.9%", quick);
    }

    private static void Compare(string file, string published, string publishedDykstra, bool quick)
    {
        string name = file.Split('.')[0];
        Matrix data = RealData.Samples($"onmf/{file}");
        IReadOnlyList<string> truth = TableReader.ReadLabels(RealData.Open($"onmf/{name}.labels.csv"), data.Rows);
        int rank = truth.Distinct().Count();
        Row(name, published, publishedDykstra, Ours(Method.Paper), Ours(Method.PaperDykstra), Ours(Method.Auto));

        string Ours(Method method)
        {
            bool isSlow = method != Method.Auto && data.Rows * rank > LargestQuickFactor;
            if (quick && isSlow)
                return "not in `--quick`";
            OnmfResult result = OrthogonalNmf.Solve(data, rank, new() { Method = method });
            double accuracy = LabelAccuracy.Of(result.Labels, truth);
            return $"{result.Objective:0.0000}, {Percent(accuracy)}, {Time(result.Elapsed.TotalSeconds)}";
        }
    }
}
