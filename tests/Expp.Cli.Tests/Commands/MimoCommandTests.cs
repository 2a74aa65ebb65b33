using System.IO.Compression;
using System.Numerics;
using System.Text.Json.Nodes;
using Expp.Formats;

namespace Expp.Cli.Tests.Commands;

public sealed class MimoCommandTests : IDisposable
{
    private static readonly string[] Simulate =
        ["mimo", "simulate", "--antennas", "3x2", "--constellation", "qpsk", "--trials", "50"];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void DetectionWritesSymbolsBitsAndLlrs()
    {
        string channel = Save("h.npy", [2, 2], [2, 0, 0, Complex.ImaginaryOne]);
        string received = Save("y.npy", [2, 1], [new(1, -2), new(0.5, -0.25)]);
        JsonObject result = Tool.Solve(
            "mimo", "detect", channel, received, "--constellation", "qpsk", "--noise-variance", "2", "--soft", "--output",
                folder.Root);
        // A QPSK label's first bit is 1 below the real axis, and its second is 1 left of the imaginary axis.
        double root = Math.Sqrt(2);
        double[] llrs = result["llr"]![0].Items<double>();
        Assert.Equal([1, 0, 1, 1], result["bits"]![0].Items<int>());
        Assert.All(llrs.Zip([4 * root, -2 * root, root / 2, root / 4]), pair => Assert.Equal(pair.Second, pair.First, 1e-4));
        Assert.Equal([1, -1], result["symbols"]![0]![0].Items<double>().Select(part => Math.Round(part * root, 9)));
        Assert.Equal([1, 2], Load("symbols.npy").Shape);
        Assert.Equal([1, 0, 1, 1], Load("bits.npy").Values);
        Assert.Equal(llrs, Load("llr.npy").Values.Select(llr => llr.Real));
    }

    [Fact]
    public void AGridKeepsItsAxesAndTakesNoiseAndPriorsFromFiles()
    {
        string channel = Save("h.npy", [1, 1], [1]);
        string received = Save("y.npy", [2, 3, 1], [1, 2, 3, -1, -2, 0]);
        using (ZipArchive archive = ZipFile.Open(folder["more.npz"], ZipArchiveMode.Create))
        {
            archive.CreateEntryFromFile(Save("noise.npy", [2, 1], [4, 8]), "noise.npy");
            archive.CreateEntryFromFile(Save("prior.npy", [2, 3, 1], [0, 0, 0, 0, 0, 5]), "prior.npy");
        }
        JsonObject result = Tool.Solve(
            "mimo", "detect", channel, received, "--constellation", Save("points.npy", [2], [-2, 2]), "--soft",
            "--noise-variance", folder["more.npz"] + ":noise", "--prior", folder["more.npz"] + ":prior",
            "--output", folder["out"]);
        // With points of −2 and 2, the channel adds 8y over the variance to the prior.
        Assert.Equal([2, 4, 6, -1, -2, 5], Load("out/llr.npy").Values.Select(llr => Math.Round(llr.Real, 3)));
        Assert.Equal([2, 3, 1], Load("out/symbols.npy").Shape);
        Assert.Equal([2, 0], result["symbols"]![1]![2]![0].Items<double>());
    }

    [Fact]
    public void TheMappingSetsTheBitsAndAWrongScaleGetsAWarning()
    {
        string[] job = ["mimo", "detect", Save("h.npy", [1, 1], [1]), Save("y.npy", [1], [new(-3, 1)]), "--mapping", "3GPP"];
        JsonObject result = Tool.Solve([.. job, "--constellation", "16qam", "--noise-variance", "0.01"]);
        Assert.Equal([1, 0, 1, 1], result["bits"]![0].Items<int>());
        Assert.Contains("unit energy", Assert.Single(result["warnings"].Items<string>()));
        Assert.Contains("not '0,1'", Tool.Refusal([.. job, "--constellation", "16qam", "--noise-variance", "0,1"]));
        Assert.Contains("complex", Tool.Refusal([.. job, "--constellation", "16qam", "--noise-variance", folder["y.npy"]]));
        string pairs = Save("pairs.npy", [2, 2], [1, 0, -1, 0]);
        Assert.Contains("one list", Tool.Refusal([.. job[..^2], "--constellation", pairs, "--noise-variance", "1"]));
    }

    [Fact]
    public void ThePlotExplainsAPointWithNoErrors()
    {
        Tool.SolveAll([.. Simulate, "--snr", "0,60", "--errors", "5", "--plot", folder["ber.svg"]]);
        Assert.Contains("hollow marker", File.ReadAllText(folder["ber.svg"]));
    }

    [Fact]
    public void ShapesThatDisagreeAreRefused() => Assert.Contains("H has shape (2, 3) and Y has shape (3)", Tool.Refusal(
        "mimo", "detect", Save("h.npy", [2, 3], new Complex[6]), Save("y.npy", [3], new Complex[3]), "--constellation", "8psk",
            "--noise-variance", "1"));

    [Fact]
    public void ASimulationHasOneResultForEachSnrAndDetector()
    {
        JsonObject[] results =
            Tool.SolveAll([.. Simulate, "--snr", "-0.1:0.1:0.2,7", "--detectors", "sdr,AUTO", "--output", folder.Root]);
        Assert.Equal([-0.1, 0, 0.1, 0.2, 7], results.Select(result => (double)result["snr"]!).Distinct());
        Assert.Equal(["sdr", "auto"], results[..2].Select(result => (string)result["detector"]!));
        Assert.All(results, result => Assert.Equal((double)result["bitErrors"]! / 200, (double)result["ber"]!));
        string[] table = File.ReadAllLines(folder["ber.csv"]);
        Assert.Equal(11, table.Length);
        Assert.StartsWith($"7,auto,50,{results[^1]["vectorErrors"]},{results[^1]["bitErrors"]},200,", table[^1]);
    }

    [Fact]
    public void ARangeThroughZeroHasNoNegativeZero() =>
        Assert.False(double.IsNegative((double)Tool.SolveAll([.. Simulate, "--snr", "-4:4:0"])[^1]["snr"]!));

    [Fact]
    public void AnSnrThatWasNotReachedHasNoRate() => Assert.All(
        Tool.Run(new CancellationToken(true), [.. Simulate, "--snr", "3", "--json"]).Results(130),
        result => Assert.Equal(("cancelled", 0, null), ((string)result["stop"]!, (int)result["bits"]!, result["ber"])));

    [Theory]
    [InlineData("5:0:9")]
    [InlineData("9:1:5")]
    [InlineData("0:20:5")]
    [InlineData("0:0.0001:9")]
    [InlineData("1:2:3:4")]
    [InlineData("3,")]
    [InlineData("nan")]
    public void ABadRangeIsRefused(string range) =>
        Assert.Contains($"not '{range}'", Tool.Refusal([.. Simulate, "--snr", range]));

    [Fact]
    public void BadNamesAndSizesAreRefused()
    {
        Assert.Contains("not 'ep,sic'", Tool.Refusal([.. Simulate, "--snr", "1", "--detectors", "ep,sic"]));
        Assert.Contains("not '4'", Tool.Refusal("mimo", "simulate", "--antennas", "4", "--constellation", "qpsk", "--snr", "1"));
        Assert.Contains("'ook'", Tool.Refusal("mimo", "simulate", "--antennas", "4x4", "--constellation", "ook", "--snr", "1"));
        Assert.Contains(
            "memory", Tool.Refusal("mimo", "simulate", "--antennas", "2000000x2000000", "--constellation", "qpsk", "--snr", "1"));
    }

    private string Save(string name, int[] shape, Complex[] values)
    {
        using FileStream file = File.Create(folder[name]);
        NpyWriter.Write(file, shape, values);
        return folder[name];
    }

    private ComplexArray Load(string name) => ArrayReader.ReadComplex(InputSource.FromPath(folder[name]));
}
