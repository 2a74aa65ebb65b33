using System.Text.Json.Nodes;
using CsCheck;

namespace Expp.Cli.Tests.Commands;

public sealed class MatchCommandTests : IDisposable
{
    private static readonly string[] Fish = ["match", TestFiles.Sample("fish-a.csv"), TestFiles.Sample("fish-b.csv")];
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("distance")]
    [InlineData("kernel")]
    public void TheSampleFishIsMatchedWhole(string kind) =>
        Assert.Equal(
            1, (double)Tool.Solve([.. Fish, "--points", kind, "--truth", TestFiles.Sample("fish-truth.csv")])["accuracy"]!);

    [Fact]
    public void EachEdgeListMayHaveItsOwnEnds()
    {
        string[] job =
        [
            "match", folder.Write("a.csv", "year,payer,payee\n2020,x,y\n2021,y,z\n"),
            folder.Write("b.csv", "from,to\np,q\nq,r\n"), "--unweighted", "--ends",
        ];
        Assert.Contains("then two of B", Tool.Refusal([.. job, "payer,payee"]));
        JsonObject result = Tool.Solve([.. job, "payer,payee,from,to"]);
        Assert.Equal(["y", "q"], result["pairs"]![1].Items<string>());
    }

    [Theory]
    [InlineData("0,1\n0,2\n", 0, "2")]
    [InlineData("0,1\n2,2\n", 1, "1")]
    public void APandasHeaderIsNeverSilentlyAPair(string pairs, int warnings, string partnerOfFirst)
    {
        string path = folder.Write("path.csv", "from,to\n0,1\n1,2\n");
        JsonObject result = Tool.Solve("match", path, path, "--fixed", folder.Write("fixed.csv", pairs));
        Assert.Equal(warnings, result["warnings"]!.AsArray().Count);
        Assert.Equal(["0", partnerOfFirst], result["pairs"]![0].Items<string>());
    }

    [Fact]
    public void ItsOwnPairsReadBackAsFixedPairsAndAsTruth()
    {
        JsonObject first = Tool.Solve([.. Fish, "--points", "delaunay", "--output", folder.Root]);
        JsonObject again = Tool.Solve([
            .. Fish, "--points", "delaunay", "--fixed", folder["pairs.csv"], "--truth", folder["pairs.csv"],
        ]);
        Assert.Equal(((double)first["objective"]!, 1), ((double)again["objective"]!, (double)again["accuracy"]!));
    }

    [Theory]
    [InlineData(new string[0], 20, "qz ry sx", "p")]
    [InlineData(new[] { "--directed" }, 26, "px qy rz", "s")]
    [InlineData(new[] { "--directed", "--subgraph" }, 1, "px qy rz", "s")]
    public void DirectionAndSubgraphChangeTheSum(string[] flags, double objective, string pairs, string unmatched)
    {
        string a = folder.Write("a.txt", "p q 1\nq r 9\nr s 5\n"), b = folder.Write("b.txt", "y z 9\nx y 2\n");
        JsonObject result = Tool.Solve(["match", a, b, .. flags]);
        Assert.Equal(objective, (double)result["objective"]!);
        Assert.Equal(pairs.Split(' '), result["pairs"]!.AsArray().Select(pair => string.Concat(pair.Items<string>())));
        Assert.Equal([unmatched], result["unmatchedA"].Items<string>());
    }

    [Fact]
    public void SimilarityBreaksATie()
    {
        string a = folder.Write("a.txt", "p q\n"), b = folder.Write("b.txt", "x y\n");
        JsonObject result = Tool.Solve("match", a, b, "--similarity", folder.Write("scores.csv", "a,b,score\np,y,0.5\n"));
        Assert.Equal((-0.5, """[["p","y"],["q","x"]]"""), ((double)result["objective"]!, result["pairs"]!.ToJsonString()));
    }

    [Theory]
    [InlineData]
    [InlineData("--header")]
    public void PairsAsTheFirstVersionWroteThemStillOpen(params string[] flags)
    {
        string ring = folder.Write("ring.csv", "from,to\na,b\nb,c\nc,d\nd,=x\n=x,a\n");
        string saved = Path.Combine(TestFiles.Root, "tests", "Expp.Cli.Tests", "Fixtures", "pairs-first-version.csv");
        JsonObject result = Tool.Solve(["match", ring, ring, "--fixed", saved, .. flags]);
        Assert.Equal("a>=x b>d c>c d>b =x>a".Split(' ').Order(), Pairs(result).Order());
        Assert.Empty(result["warnings"]!.AsArray());
    }

    [Fact]
    public void PairsReadBackWhateverTheNames()
    {
        string[] awkward = ["a", "b", "confidence", "#1", "%", "=2", "'=2", "-3", "007", "7", "x,y", "x;y", "x\ty", "\"", "é 字"];
        Gen.Shuffle(awkward, 4).ForEach(40, names =>
        {
            string[] cells = [.. names.Select(name => $"\"{name.Replace("\"", "\"\"").Replace("'=", "''=")}\"")];
            string path = folder.Write(
                "g.csv", $"from,to,weight\n{string.Concat(cells.Zip(cells.Skip(1), [1, 2, 3]).Select(Line))}");
            JsonObject first = Tool.Solve("match", path, path, "--output", folder["out"]);
            JsonObject again = Tool.Solve("match", path, path, "--truth", Path.Combine(folder["out"], "pairs.csv"));
            Assert.Equal(4, Pairs(first).Length);
            Assert.Equal(1, (double)again["accuracy"]!);
            Assert.Equal("4 pairs", (string)again["inputs"]![2]!["contents"]!);
        });

        static string Line((string From, string To, int Weight) edge) => $"{edge.From},{edge.To},{edge.Weight}\n";
    }

    [Fact]
    public void TheWeightOfTheScoresIsUsedAndReported()
    {
        string a = folder.Write("a.txt", "p q\nq r\n");
        string b = folder.Write("b.txt", "x y\ny z\n");
        string[] job = ["match", a, b, "--similarity", folder.Write("scores.csv", ",x,y,z\np,0,900,0\nq,0,0,0\nr,30,0,0\n")];
        JsonObject swamped = Tool.Solve(job);
        Assert.Equal((-926, 4), ((double)swamped["objective"]!, (double)swamped["mismatch"]!));
        Assert.Contains("--similarity-weight auto", Assert.Single(swamped["warnings"].Items<string>()));

        JsonObject weighted = Tool.Solve([.. job, "--similarity-weight", "0.001"]);
        Assert.Equal(["p>z", "q>y", "r>x"], Pairs(weighted));
        Assert.Equal((-0.03, 0.001), ((double)weighted["objective"]!, (double)weighted["similarityWeight"]!));
        Assert.Empty(Tool.Solve([.. job, "--similarity-weight", "auto"])["warnings"]!.AsArray());
        Assert.Contains("'1,5'", Tool.Refusal([.. job, "--similarity-weight", "1,5"]));
        Assert.Contains("needs --similarity", Tool.Refusal("match", a, b, "--similarity-weight", "2"));
    }

    [Fact]
    public void AProofThatTiesSaysSo()
    {
        string path = folder.Write("path.txt", "p q\nq r\n");
        Assert.Contains("proven optimal, but other matchings are just as good", Tool.Run("match", path, path).Output);
        Assert.Equal([0.5, 1, 0.5], Tool.Solve("match", path, path)["confidence"].Items<double>());
    }

    [Fact]
    public void ALargeNetworkIsPlottedByDegree()
    {
        string path = folder.Write("g.txt", string.Concat(Enumerable.Range(2, 1500).Select(node => $"{node} {node / 2}\n")));
        Tool.Solve("match", path, path, "--plot", folder["plot.svg"]);
        Assert.Contains("Quality by degree", File.ReadAllText(folder["plot.svg"]));
    }

    [Fact]
    public void FlagsThatWouldBeIgnoredAreRefused()
    {
        Assert.Contains("--points", Tool.Refusal([.. Fish, "--columns", "x"]));
        Assert.Contains("--directed", Tool.Refusal([.. Fish, "--points", "distance", "--directed"]));
    }

    [Fact]
    public void ARealNetworkIsAligned()
    {
        string Part(string name) => TestFiles.RealData($"matching/networks/highschool-90.{name}");
        JsonObject result = Tool.Solve("match", Part("a.edges"), Part("b.edges"), "--truth", Part("truth.csv"));
        Assert.Equal((1, "provenOptimal"), ((double)result["accuracy"]!, (string)result["stop"]!));
    }

    private static string[] Pairs(JsonObject result) =>
        [.. result["pairs"]!.AsArray().Select(pair => string.Join('>', pair.Items<string>()))];
}
