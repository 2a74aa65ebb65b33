using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Expp.Cli.Tests.Commands;

/// <summary>Saved models, lists of sizes, and the inputs that get a hint.</summary>
public class PcaFollowUpCommandTests
{
    private static readonly string Survey = TestFiles.Sample("survey.csv");

    private static readonly string FirstVersion =
        Path.Combine(TestFiles.Root, "tests", "Expp.Cli.Tests", "Fixtures", "pca-model-version-1.json");

    [Fact]
    public void AModelOfTheFirstVersionScoresColumnsByName()
    {
        using var folder = new ScratchFolder();
        string rows = folder.Write("new.csv", "Weight,site,height,id\n65,1,180,3\n50,2,170,1\n");
        JsonObject result = Tool.Solve("pca", rows, "--apply", FirstVersion, "--output", folder["out"]);
        Assert.Equal([1.4, 2, -1.6, 0], Scores(folder["out"], 2));
        // The sites are the saved groups, and the second keeps less.
        Assert.Equal(1.6 * 1.6, (double)result["objective"]!, 1e-12);
        Assert.Empty(result["warnings"]!.AsArray());
    }

    [Fact]
    public void SavedComponentsGiveTheirOwnRowsTheSameScores()
    {
        using var folder = new ScratchFolder();
        JsonObject fitted = Tool.Solve("pca", Survey, "--standardize", "--components", "2", "--nonzeros", "7",
            "--group", "region", "--fairness", "loss", "--restarts", "2", "--output", folder["fit"]);
        JsonObject applied = Tool.Solve("pca", Survey, "--apply", folder["fit"], "--output", folder["new"]);
        Assert.Equal(Scores(folder["fit"], 2), Scores(folder["new"], 2));
        Assert.Equal((double)fitted["objective"]!, (double)applied["objective"]!, 1e-9);
    }

    [Fact]
    public void ApplyRefusesALaterVersionAMissingColumnAndFlagsOfAFit()
    {
        using var folder = new ScratchFolder();
        string rows = folder.Write("new.csv", "id,height\n1,2\n3,4\n");
        string saved = File.ReadAllText(FirstVersion);
        string later = folder.Write("later.json", saved.Replace("\"version\":1", "\"version\":2", StringComparison.Ordinal));
        Assert.Contains("Upgrade", Tool.Refusal("pca", rows, "--apply", later), StringComparison.Ordinal);
        Assert.Contains("'weight'", Tool.Refusal("pca", rows, "--apply", FirstVersion), StringComparison.Ordinal);
        Assert.Contains(
            "--nonzeros", Tool.Refusal("pca", rows, "--apply", FirstVersion, "--nonzeros", "2"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("pca", "--components")]
    [InlineData("onmf", "--rank")]
    public void ALibsvmFileMayLackSavedFeaturesAndHaveOthers(string problem, string count)
    {
        using var folder = new ScratchFolder();
        Tool.Solve(problem, folder.Write("a.svm", "0 1:2 3:1\n0 2:1 4:5\n0 1:1 3:3\n"), count, "2", "--output", folder["fit"]);
        double ObjectiveOn(string name, string text)
        {
            JsonObject result = Tool.Solve(problem, folder.Write(name, text), "--apply", folder["fit"]);
            Assert.Empty(result["warnings"]!.AsArray());
            return (double)result["objective"]!;
        }
        double whole = ObjectiveOn("whole.csv", "2,0,7,0\n0,1,0,0\n");
        Assert.Equal(whole, ObjectiveOn("fewer.svm", "0 1:2 3:7\n0 2:1\n"), 1e-12);
        Assert.Equal(whole, ObjectiveOn("more.svm", "0 1:2 3:7\n0 2:1 6:9\n"), 1e-12);
    }

    [Theory]
    [InlineData(",a,b,c\na,1,,\nb,0.5,1,\nc,0.3,0.1,1\n", "--exclude", "b")]
    [InlineData(",a,b,c\na,1,0.5,0.3\nb,0.5,1,0.1\nc,0.3,0.1,1\n", "--columns", "c,a")]
    public void ChoosingFeaturesOfACovarianceChoosesItsRowsToo(string text, params string[] choice)
    {
        using var folder = new ScratchFolder();
        JsonObject result = Tool.Solve(["pca", folder.Write("c.csv", text), "--covariance", "--components", "1", .. choice]);
        Assert.Equal(1.3, (double)result["objective"]!, 1e-12);
    }

    [Theory]
    [InlineData("components-3", "Components", "--components", "1,3")]
    [InlineData("nonzeros-6", "Non-zero loadings allowed", "--components", "2", "--nonzeros", "3,6")]
    [InlineData("l1-0.2", "Weight of the l1 penalty", "--components", "2", "--l1", "2.0,0.2")]
    public void AListSavesEachResultInItsFolderAndPlotsThemTogether(string lastFolder, string axis, params string[] flags)
    {
        using var folder = new ScratchFolder();
        JsonObject[] results =
            Tool.SolveAll(["pca", Survey, "--restarts", "4", "--output", folder["out"], "--plot", folder["p.svg"], .. flags]);
        Assert.True((double)results[0]["objective"]! < (double)results[1]["objective"]!);
        JsonObject applied = Tool.Solve("pca", Survey, "--apply", folder[$"out/{lastFolder}"]);
        Assert.Equal((double)results[1]["objective"]!, (double)applied["objective"]!, 1e-9);
        Assert.Contains(axis, XDocument.Load(folder["p.svg"]).Root!.Value, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("site,sex", "n / f", 4)]
    [InlineData("town, county", "x", 2)]
    public void GroupsComeFromSeveralColumnsOrFromOneWithACommaInItsName(string columns, string first, int count)
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("d.csv", "site,sex,\"town, county\",a,b\nn,f,x,1,2\nn,m,x,4,1\ns,f,y,0,7\ns,m,y,5,5\n");
        JsonArray groups = Tool.Solve("pca", file, "--components", "1", "--group", columns)["groups"]!.AsArray();
        Assert.Equal((first, count), ((string)groups[0]!["name"]!, groups.Count));
    }

    [Theory]
    [InlineData(",a,b,c\na,1,,\nb,0.5,1,\nc,0.5,0.5,1\n")]
    [InlineData("a,b,c\n1,0.5,0.5\n,1,0.5\n,,1\n")]
    [InlineData("1\n0.5,1\n0.5,0.5,1\n")]
    public void HalfACorrelationTableIsRead(string text)
    {
        using var folder = new ScratchFolder();
        JsonObject result = Tool.Solve("pca", folder.Write("c.csv", text), "--covariance", "--components", "0.6");
        Assert.Equal(2, (double)result["objective"]!, 1e-12);
        Assert.Empty(result["warnings"]!.AsArray());
    }

    [Theory]
    [InlineData("--covariance", "a,b,c\n1,0.5,0.2\n0.5,1,0.1\n0.2,0.1,1\n")]
    [InlineData("--standardize", "a,b,c\n1,0,0\n0,1000,0\n0,0,1\n", "--covariance")]
    [InlineData("--distinct", "a,b,c\n1,0.99,0.99\n0.99,1,0.99\n0.99,0.99,1\n", "--covariance", "--nonzeros", "3")]
    public void AHintNamesItsFlagAndThatFlagEndsIt(string flag, string text, params string[] flags)
    {
        using var folder = new ScratchFolder();
        string[] job = ["pca", folder.Write("c.csv", text), "--components", "2", .. flags];
        Assert.Contains(flag, Assert.Single(Tool.Solve(job)["warnings"].Items<string>()), StringComparison.Ordinal);
        Assert.Empty(Tool.Solve([.. job, flag])["warnings"]!.AsArray());
    }

    private static double[] Scores(string folder, int components) =>
    [
        .. File.ReadLines(Path.Combine(folder, "scores.csv")).Skip(1)
            .SelectMany(line => line.Split(',')[^components..])
            .Select(cell => Math.Round(double.Parse(cell, CultureInfo.InvariantCulture), 9) + 0.0),
    ];
}
