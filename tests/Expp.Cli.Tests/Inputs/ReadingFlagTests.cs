using System.Text;

namespace Expp.Cli.Tests.Inputs;

/// <summary>A flag that a message offers must work, and on every file of the command.</summary>
public sealed class ReadingFlagTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("0\t0\t-1,125\n1\t1\t-1\n", "--decimal comma")]
    [InlineData("My model\n0:0:-1.125\n1:1:-1\n", "--skip-lines 1 --delimiter :")]
    [InlineData("0,1,2\n0,0,-1.125\n1,1,-1\n", "--header")]
    [InlineData("2 3\n1 1 -1\n2 2 -1\n1 2 -0.0625\n", "--format biqmac")]
    [InlineData("p qubo 0 2 2 1\n0 0 -1\n1 1 -1\n0 1 -0.125\n", "--format qbsolv")]
    [InlineData("0 0 -1\n1 1 -1\n0 1 -0.125\n", "--format coo")]
    [InlineData("-1.125,0\n0,-1\n", "--format matrix")]
    [InlineData(",p,q,r,s\np,-1.125,0,9,0\nq,0,-1,0,0\nr,0,0,-1,0\ns,0,0,0,1\n", "--seed 0")]
    public void QubosTakeTheReadingFlags(string text, string flags) =>
        Assert.Equal(-2.125, Objective(["qubo", folder.Write("q.txt", text), .. flags.Split(' ')]));

    [Fact]
    public void ThreeRowsOfThreeAreEntriesWithAWarning() =>
        Assert.Contains("--format matrix", Warning("qubo", folder.Write("q.txt", "0 1 2\n1 0 3\n2 3 0\n")));

    [Fact]
    public void QapLibFilesTakeTheReadingFlags()
    {
        string file = folder.Write("q.dat", "Offices\n2\n0 1,5\n1,5 0\n0 2\n2 0\n");
        Assert.Equal(6, Objective("qap", file, "--skip-lines", "1", "--decimal", "comma"));
        Assert.Contains("two matrix files", Tool.Refusal("qap", file, "--transpose"));
        Assert.Contains("whole number", Tool.Refusal("qap", file, "--skip-lines", "1,5"));
    }

    [Fact]
    public void PairsAreWrittenLikeTheGraphsOrLikeOurTables()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string Cyrillic(string name, string text) => folder.Write(name, Encoding.GetEncoding(1251).GetBytes(text));
        string graph = Cyrillic("g.txt", "да\tнет\t1,5\nнет\tили\t2\n");
        string[] match = ["match", graph, graph, "--encoding", "windows-1251", "--decimal", "comma", "--no-header"];
        Assert.Equal(-1.125,
            Objective([.. match, "--similarity", Cyrillic("s.txt", "да\tда\t1,125\n"), "--output", folder.Root]));
        Assert.Equal(1, (double)Tool.Solve([.. match, "--truth", folder["pairs.csv"]])["accuracy"]!);
    }

    [Fact]
    public void OurOwnScoresKeepTheirPointUnderDecimalComma()
    {
        string graph = folder.Write("g.txt", "x;y;1,5\n"), scores = folder.Write("s.csv", "a,b,score\nx,x,1.5\n");
        Assert.Equal(-1.5, Objective("match", graph, graph, "--decimal", "comma", "--similarity", scores));
    }

    [Fact]
    public void AHeaderFlagMeantForAnotherFileLosesNoLineInSilence()
    {
        string bare = folder.Write("bare.csv", "x,y\ny,z\nz,x\n"), headed = folder.Write("headed.csv", "u,v\nx,y\ny,z\n");
        Assert.Contains("bare.csv: line 1", Warning("match", bare, headed, "--header"));
        Assert.Contains("p.csv: line 1",
            Warning("match", headed, headed, "--header", "--fixed", folder.Write("p.csv", "x,z\ny,y\n")));
    }

    [Theory]
    [InlineData("--label"), InlineData("--truth")]
    public void LabelsThatDifferOnlyInCaseArePointedOut(string flag)
    {
        string data = folder.Write("d.csv", "x,class\n1,red\n2,Red\n9,blue\n8,blue\n");
        Assert.Contains("'red' and 'Red'", Warning("cluster", data, "--clusters", "2", flag, flag == "--label" ? "class" : data));
    }

    [Theory]
    [InlineData("--format mat", "Leave out --format"), InlineData("--transpose", "--points")]
    public void AFlagThatCannotApplyIsBlamed(string flags, string mention)
    {
        string graph = folder.Write("g.txt", "1 2\n");
        Assert.Contains(mention, Tool.Refusal(["match", graph, graph, .. flags.Split(' ')]));
    }

    /// <summary>The fixtures were written by hyparquet-writer. Their x is 1, 2, 30, 41 and their y is 1.5, 2.5, 7, 9.</summary>
    [Theory]
    [InlineData("mixed", "--columns 2,4 --label 3"), InlineData("mixed", "--exclude 5"), InlineData("row-numbers", "--seed 0")]
    [InlineData("row-names", "--label index"), InlineData("bytes", "--exclude raw"), InlineData("bytes", "--columns x,y")]
    public void ParquetColumnsAreCountedAsTheFileHasThem(string name, string flags)
    {
        string file = Path.Combine(TestFiles.Root, "tests", "Expp.Cli.Tests", "Fixtures", $"{name}.parquet");
        Assert.Equal(63.5, Objective(["cluster", file, "--clusters", "2", .. flags.Split(' ')]), 9);
    }

    private static double Objective(params string[] arguments) => (double)Tool.Solve(arguments)["objective"]!;

    private static string Warning(params string[] arguments) => Assert.Single(Tool.Solve(arguments)["warnings"].Items<string>());
}
