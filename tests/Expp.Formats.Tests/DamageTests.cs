using System.Text;
using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests;

public class DamageTests
{
    /// <summary>Set EXPP_FUZZ_ROUNDS for a long run.</summary>
    public static int Rounds { get; } = int.TryParse(Environment.GetEnvironmentVariable("EXPP_FUZZ_ROUNDS"), out int rounds)
        ? rounds : 60;

    public static TheoryData<string> BinaryKinds => ["npy", "npy.gz", "npz", "csc", "idx", "mat", "parquet", "xlsx"];

    [Fact]
    public void GzipCutAnywhereIsRefused()
    {
        byte[] first = Gzip("1 2\n2 3\n"u8.ToArray()), whole = [.. first, .. Gzip("3 4\n"u8.ToArray())];
        Assert.Equal(3, GraphReader.Read(InputSource.FromBytes("f", whole)).EdgeCount);
        Assert.Equal(3, GraphReader.Read(InputSource.FromBytes("f", [.. whole, 0, 0, 0])).EdgeCount);
        foreach (int length in Enumerable.Range(2, whole.Length - 2).Where(length => length != first.Length))
            Refused(() => GraphReader.Read(InputSource.FromBytes("f", whole[..length])), "compressed");
    }

    [Theory, MemberData(nameof(BinaryKinds))]
    public void DamagedBinaryIsReadOrRefused(string kind) => Damage("f", Binary(kind), source => TableReader.Read(source));

    [Theory, MemberData(nameof(GraphReaderTests.Paths), MemberType = typeof(GraphReaderTests))]
    [InlineData("f", "Title,,\n,x,y\n0,\"1,5\",2\n#1,3,4\n"), InlineData("f", "p qubo 0 2 1 1\n0 0 -1\n0 1 4"),
        InlineData("f", "1\n2\n3")]
    public void DamagedTextIsReadOrRefused(string name, string text) => Damage(name, Encoding.UTF8.GetBytes(text),
        source => GraphReader.Read(source), source => TableReader.Read(source), source => TableReader.ReadLabels(source, 3),
        source => QuboReader.Read(source), source => QapLib.Read(source), source => PairReader.ReadScores(source, ["1"], ["2"]));

    private static void Damage(string name, byte[] whole, params Func<InputSource, object>[] readers)
    {
        var random = new Random(whole.Length);
        for (int round = 0; round < Rounds; round++)
        {
            byte[] bytes = whole[..(round % 3 == 0 ? random.Next(whole.Length) : whole.Length)];
            for (int change = random.Next(1, 5); change > 0 && bytes.Length > 0; change--)
                bytes[random.Next(bytes.Length)] = round % 2 == 0
                    ? (byte)random.Next(256) : "\n\r\t ,;\"#-.019a"u8[random.Next(14)];
            foreach (Func<InputSource, object> read in readers)
            {
                Exception? error = Record.Exception(() => read(InputSource.FromBytes(name, bytes)));
                if (error is not (null or InputException))
                    Assert.Fail($"Round {round}, {Convert.ToBase64String(bytes)}: {error}");
            }
        }
    }
}
