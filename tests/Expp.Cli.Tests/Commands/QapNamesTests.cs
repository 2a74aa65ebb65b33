using System.IO.Compression;
using System.Text.Json.Nodes;
using Expp.Formats;

namespace Expp.Cli.Tests.Commands;

public sealed class QapNamesTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ColumnsAndCostsAreFoundByNameAndTheAnswerKeepsTheNames()
    {
        JsonObject result = Tool.Solve(Job("facility,dock,yard,door\nmill,0,50,9\nsaw,7,0,0\n"));
        // The saw sends 2 loads over the 3 from the door to the dock, and neither place costs anything.
        Assert.Equal(6, (double)result["objective"]!);
        Assert.Equal([1, 3], result["permutation"].Items<int>());
        Assert.Equal(["yard"], result["emptyPlaces"].Items<string>());
        Assert.Equal("facility,place\nsaw,door\nmill,dock\n", File.ReadAllText(Path.Combine(folder["out"], "assignment.csv")));
    }

    [Fact]
    public void CostsThatDoNotFitAreRefused()
    {
        Assert.Contains("'yard'", Tool.Refusal(Job("facility,dock,garden,door\nmill,0,50,9\nsaw,7,0,0\n")));
        Assert.Contains("2 facilities by 3 places", Tool.Refusal(Job("1,2\n3,4\n5,6\n")));
        Assert.Contains("'saw'", Tool.Refusal(Job("facility,dock,yard,door\nMill,0,50,9\nSaw,7,0,0\n")));
        Assert.Contains("Transpose", Tool.Refusal(Job("place,mill,saw\ndock,0,7\nyard,50,0\ndoor,9,0\n")));
    }

    [Fact]
    public void AnIndexThatCountsTheRowsStillNamesThem()
    {
        // Read by position, the 9 would lie on the diagonal and cost nothing.
        string flows = folder.Write("flows.csv", ",3,1,2\n1,9,0,0\n2,0,0,0\n3,0,0,0\n");
        string distances = folder.Write("distances.csv", ",a,b,c\n0,0,2,5\n1,2,0,4\n2,5,4,0\n");
        JsonObject result = Tool.Solve("qap", flows, distances);
        Assert.Equal(18, (double)result["objective"]!);
        Assert.Equal(["2", "c"], result["assignment"]![1].Items<string>());
    }

    [Fact]
    public void NamesMayBeNumbers()
    {
        string flows = folder.Write("flows.csv", ",a,b\na,0,1\nb,0,0\n");
        string rooms = folder.Write("rooms.csv", "room,205,101,102\n101,7,0,2\n102,4,3,0\n205,0,7,4\n");
        JsonObject result = Tool.Solve("qap", flows, rooms);
        Assert.Equal(2, (double)result["objective"]!);
        Assert.Equal(["205"], result["emptyPlaces"].Items<string>());
    }

    [Theory]
    [InlineData(",c,a,bb\na,1,0,2\nb,3,4,0\nc,0,5,6\n", "no column is named 'b'")]
    [InlineData(",a,b,c\na,,1,2\nb,3,,4\nc,5,6,\n", "both triangles")]
    [InlineData("from,to,loads\na,b,1\nb,c,2\nc,a,3\n", "flows.csv: the matrix must be square")]
    public void FlowsThatCouldBeMisreadAreRefused(string flows, string words) => Assert.Contains(
        words, Tool.Refusal("qap", folder.Write("flows.csv", flows), folder.Write("distances.csv", "0,4,2\n4,0,3\n2,3,0\n")));

    [Fact]
    public void DistancesInOneTriangleAreWarnedOf()
    {
        string flows = folder.Write("flows.csv", "0,5,1\n2,0,7\n3,1,0\n");
        JsonObject result = Tool.Solve("qap", flows, folder.Write("distances.csv", "0,4,2\n0,0,3\n0,0,0\n"));
        Assert.Contains("one triangle", Assert.Single(result["warnings"].Items<string>()));
    }

    [Fact]
    public void BothMatricesMayComeFromOneFile()
    {
        string file = folder["both.npz"];
        using (ZipArchive archive = ZipFile.Open(file, ZipArchiveMode.Create))
        {
            foreach (var (name, value) in new[] { ("flows", 2.0), ("metres", 7.0) })
            {
                using Stream entry = archive.CreateEntry($"{name}.npy").Open();
                NpyWriter.Write(entry, [2, 2], (ReadOnlySpan<double>)[0, value, value, 0]);
            }
        }
        Assert.Equal(28, (double)Tool.Solve("qap", file, file, "--variable", "flows,metres")["objective"]!);
        Assert.Equal(50, (double)Tool.Solve("match", file, file, "--variable", "flows,metres")["objective"]!);
        JsonObject twice = Tool.Solve("qap", file, file, "--variable", "metres");
        Assert.Contains("same table", Assert.Single(twice["warnings"].Items<string>()));
    }

    private string[] Job(string costs) =>
    [
        "qap",
        folder.Write("flows.csv", ",mill,saw\nsaw,2,0\nmill,0,0\n"),
        folder.Write("distances.csv", ",door,yard,dock\ndoor,0,1,3\nyard,1,0,4\ndock,3,4,0\n"),
        "--costs", folder.Write("costs.csv", costs),
        "--output", folder["out"],
    ];
}
