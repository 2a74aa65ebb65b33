using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Expp.Cli.Tests.Commands;

public sealed class OnmfCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheTablesHoldTheFactors()
    {
        string file = folder.Write("d.csv", "name,u,v\na,3,0\nb,0,2\nc,4,0\nd,0,0\n");
        JsonObject result = Tool.Solve("onmf", file, "--rank", "2", "--output", folder.Root);
        Assert.Equal([0, 1, 0, 0], result["labels"].Items<int>());
        Assert.Equal([0.6, 1, 0.8, 0], result["weights"].Items<double>().Select(weight => Math.Round(weight, 12)));
        Assert.Equal(["name,label,weight", "a,0,0.6", "b,1,1", "c,0,0.8", "d,0,0"], Rounded("labels.csv"));
        Assert.Equal(["feature,component0,component1", "u,5,0", "v,0,2"], Rounded("components.csv"));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("paper")]
    [InlineData("paper-dykstra")]
    public void EveryMethodFindsTheSampleTopics(string method)
    {
        JsonObject result =
            Tool.Solve("onmf", TestFiles.Sample("notes.csv"), "--rank", "4", "--label", "topic", "--method", method);
        Assert.Equal((method, 1), ((string)result["method"]!, (double)result["accuracy"]!));
    }

    [Fact]
    public void TheSummaryAndThePlotNameTheTopFeatures()
    {
        string file = folder.Write("d.csv", "ant,<b>ee,cat\n1,5,0\n2,10,0\n0,0,3\n");
        string summary = Tool.Run("onmf", file, "--rank", "2", "--plot", folder["plot.svg"]).Output;
        Assert.Contains("Component 0 (2 rows): <b>ee, ant\nComponent 1 (1 row): cat\n", summary);
        Assert.Contains("<b>ee", XDocument.Load(folder["plot.svg"]).Root!.Value);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("7")]
    [InlineData("28")]
    public void EachComponentCanBeDrawnAsAnImage(string width)
    {
        Tool.Solve("onmf", TestFiles.Sample("notes.csv"), "--rank", "3", "--image-width", width, "--plot", folder["plot.svg"]);
        Assert.Equal(3, XDocument.Load(folder["plot.svg"]).Descendants().Count(element => element.Name.LocalName == "image"));
        Assert.Contains("28 features", Tool.Refusal("onmf", TestFiles.Sample("notes.csv"), "--rank", "3", "--image-width", "5"));
    }

    [Fact]
    public void SavedComponentsLabelNewRowsByTheirColumnNames()
    {
        string saved = folder["saved"];
        Tool.Solve("onmf", folder.Write("d.csv", "name,u,v\na,3,0\nb,0,2\nc,4,0\n"), "--rank", "2", "--output", saved);
        string fresh = folder.Write("new.csv", "V,name,u\n4,x,3\n0,y,10\n");
        JsonObject result = Tool.Solve("onmf", fresh, "--apply", saved, "--output", folder.Root);
        Assert.Equal(3 / Math.Sqrt(125), (double)result["objective"]!, 1e-14);
        Assert.Equal(["name,label,weight", "x,1,2", "y,0,2"], Rounded("labels.csv"));
        Assert.Contains("'v'", Tool.Refusal("onmf", folder.Write("short.csv", "u,w\n1,2\n"), "--apply", saved));
        Assert.Contains("--rank", Tool.Refusal("onmf", fresh, "--apply", saved, "--rank", "2"));
        Assert.Contains("without --tfidf", Tool.Refusal("onmf", fresh, "--apply", saved, "--tfidf"));
    }

    [Fact]
    public void NewRowsThatSkipWordZeroKeepTheirWords()
    {
        Tool.Solve("onmf", folder.Write("a.svm", "1 0:2\n1 1:3\n1 2:4\n"), "--rank", "3", "--output", folder["fit"]);
        JsonObject result = Tool.Solve("onmf", folder.Write("b.svm", "1 2:1\n1 1:1\n"), "--apply", folder["fit"]);
        Assert.Equal([2, 1], result["labels"].Items<int>());
    }

    [Fact]
    public void TheWeightingIsSavedWithTheComponents()
    {
        string notes = TestFiles.Sample("notes.csv");
        JsonObject fit = Tool.Solve("onmf", notes, "--rank", "4", "--tfidf", "--standardize", "--output", folder.Root);
        JsonObject again = Tool.Solve("onmf", notes, "--apply", folder.Root);
        Assert.Equal(fit["labels"].Items<int>(), again["labels"].Items<int>());
        Assert.Equal((double)fit["objective"]!, (double)again["objective"]!, 1e-9);
    }

    [Fact]
    public void AModelOfVersionOneKeepsItsMeaning()
    {
        string model = folder.Write("model.json", """
            {"format":"expp-model","version":1,"problem":"onmf","features":["u","v"],"texts":{},
             "vectors":{"idf":[3,2],"deviations":[0.1,0.4]},"components":[[0,1],[2,0]]}
            """);
        // The row becomes (3, 4), then (0.6, 0.8), then (6, 2).
        JsonObject result = Tool.Solve("onmf", folder.Write("d.csv", "u,v\n1,2\n"), "--apply", model);
        Assert.Equal([1], result["labels"].Items<int>());
        Assert.Equal(3, result["weights"].Items<double>()[0], 1e-14);
        Assert.Equal(2 / Math.Sqrt(40), (double)result["objective"]!, 1e-14);
    }

    [Fact]
    public void EachRankOfAListIsSavedInItsOwnFolder()
    {
        string notes = TestFiles.Sample("notes.csv");
        JsonObject[] results =
            Tool.SolveAll("onmf", notes, "--rank", "4,1,2", "--output", folder.Root, "--plot", folder["p.svg"]);
        Assert.Equal([4, 1, 2], results.Select(result => (int)result["rank"]!));
        Assert.Equal(2, (int)Tool.Solve("onmf", notes, "--apply", folder["rank-2"])["rank"]!);
        Assert.Contains("rank-4", Tool.Refusal("onmf", notes, "--apply", folder.Root));
        Assert.Contains("Choosing the rank", XDocument.Load(folder["p.svg"]).Root!.Value);
    }

    [Theory]
    [InlineData("#ant\nred bee\ncat\n")]
    [InlineData("\"x\"\r\n\"#ant\"\r\n\"red bee\"\r\n\"cat\"\r\n")]
    public void ABareMatrixTakesItsNamesFromAList(string list)
    {
        string data = folder.Write("d.csv", "1,5,0\n2,10,0\n0,0,3\n");
        string[] job = ["onmf", data, "--rank", "2", "--feature-names", folder.Write("w.txt", list)];
        Assert.Equal("""[["red bee","#ant"],["cat"]]""", Tool.Solve(job)["topFeatures"]!.ToJsonString());
        Assert.Equal("""[["#ant"],["cat"]]""", Tool.Solve([.. job, "--exclude", "red bee"])["topFeatures"]!.ToJsonString());
    }

    [Theory]
    [InlineData("ant\nbee\ncat\ndog\n", "3 features, but the list has 4 names")]
    [InlineData("ant\nbee\n", "--transpose")]
    [InlineData("0,ant\n1,bee\n2,cat\n", "one name to a line")]
    [InlineData("0\tant\n1\tbee\n2\tcat\n", "line 1")]
    public void AListThatDoesNotFitIsRefused(string list, string complaint)
    {
        string data = folder.Write("d.csv", "1,5,0\n2,1,3\n");
        Assert.Contains(complaint, Tool.Refusal("onmf", data, "--rank", "1", "--feature-names", folder.Write("w.txt", list)));
    }

    [Fact]
    public void AFeatureThatSwampsTheOthersDrawsAWarning()
    {
        string rows = string.Concat(Enumerable.Range(0, 12).Select(row => $"{row % 3},{5000 + 70 * (row % 5)},{row % 2}\n"));
        string file = folder.Write("d.csv", $"u,salary,v\n{rows}");
        Assert.Contains("'salary'", Assert.Single(Tool.Solve("onmf", file, "--rank", "2")["warnings"].Items<string>()));
        Assert.Empty(Tool.Solve("onmf", file, "--rank", "2", "--standardize")["warnings"].Items<string>());
        Assert.Empty(Tool.Solve("onmf", TestFiles.Sample("notes.csv"), "--rank", "2")["warnings"].Items<string>());
    }

    [Fact]
    public void BadInputIsRefused()
    {
        Assert.Contains("width", Tool.Refusal("onmf", folder.Write("n.csv", "u,width\n1,2\n3,-4\n"), "--rank", "2"));
        Assert.Contains("60, not 61", Tool.Refusal("onmf", TestFiles.Sample("notes.csv"), "--rank", "61"));
        Assert.Contains("--rank", Tool.Refusal("onmf", TestFiles.Sample("notes.csv")));
    }

    [Fact]
    public void SparseDataStaysSparseUnderAHeapLimit()
    {
        const int Size = 40_000;
        string entries =
            string.Concat(Enumerable.Range(1, Size).Select(row => $"{row} {1 + row % 3} 9\n{row} {4 + row % 39_990} 1\n"));
        string file =
            folder.Write("y.mtx", $"%%MatrixMarket matrix coordinate real general\n{Size} {Size} {2 * Size}\n{entries}");
        ToolRun Run(string rank) => ToolProcess.Run(
            [ToolProcess.Executable, "onmf", file, "--rank", rank, "--restarts", "1", "--json"],
            ("DOTNET_GCHeapHardLimit", "0x40000000"));
        Assert.Equal(Math.Sqrt(1 / 82.0), (double)Run("3").Results()[0]["objective"]!, 1e-4);
        Assert.Matches(@"at rank 2000 needs [\d.]+ GiB", Run("2000").Errors);
    }

    [Theory]
    [InlineData("Yale_32x32.mat", "15", "--variable=fea", 0.285)]
    [InlineData("samson.npz", "3", "--seed=1", 0.070953)]
    public void RealDataReachesKnownResiduals(string file, string rank, string flag, double wanted) =>
        Assert.InRange((double)Tool.Solve("onmf", TestFiles.RealData($"onmf/{file}"), "--rank", rank, flag)["objective"]!,
            0.99 * wanted, wanted);

    private IEnumerable<string> Rounded(string table) => File.ReadAllLines(folder[table]).Select(line =>
        string.Join(
            ',', line.Split(',').Select(cell => double.TryParse(cell, out double value) ? $"{Math.Round(value, 12)}" : cell)));
}
