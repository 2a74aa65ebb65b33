using System.Text.Json.Nodes;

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
}
