using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests.Models;

public class QuboFileTests
{
    [Theory]
    [InlineData(",a,b,c,dd\nd,1,2,3,4\nc,1,2,3,4\nb,1,2,3,4\na,1,2,3,4", "another order")]
    [InlineData(",a,b,c,d\na,1,2,3,4\nb,,2,3,4\nc,,,3,4\nd,,,,4", "Write 0")]
    [InlineData(",source,target\n0,a,b\n1,b,c", "no line ends in a number")]
    public void ATableThatIsNotQuiteQIsRefusedForItsCause(string text, string cause) =>
        Refused(() => QuboReader.ReadFile(Source(text)), cause);

    [Fact]
    public void ADataFramesIndexMayStandBeforeAnyHeadings()
    {
        QuboFile file = QuboReader.ReadFile(Source(",one,other,cost\n0,a,a,-1\n1,b,b,-2\n2,a,b,3"));
        Assert.Equal(["a", "b"], file.Variables);
        Assert.Equal([-1, 3, 0, -2], file.Matrix.ToDense().Values.ToArray());
    }

    [Theory]
    [InlineData("i,j,value\noak,oak,-4\nc,oak,7\nc,c,-6\nc,c,1\n")]
    [InlineData("oak oak -4\nc oak 7\nc c -6\nc c 1\n")]
    [InlineData("bias;u;v\n-4;oak;oak\n7;c;oak\n-6;c;c\n1;c;c\n")]
    public void EntriesMayNameTheirVariables(string text)
    {
        QuboFile file = QuboReader.ReadFile(Source(text), options: new() { Warning = Assert.Fail });
        Assert.Equal(["oak", "c"], file.Variables!);
        Assert.Equal([(0, 0, -4), (1, 0, 7), (1, 1, -5)], file.Matrix.Entries());
    }

    [Fact]
    public void VariablesThatLookTheSameGetAWarning()
    {
        List<string> warnings = [];
        QuboReader.ReadFile(Source("i,j,value\ncaf\u00e9,oak,1\noak,cafe\u0301,2\n"), options: new() { Warning = warnings.Add });
        Assert.Contains("different variables", Assert.Single(warnings));
    }

    [Fact]
    public void AMatrixKeepsItsHeadingsAndMustBeLabelledInOneOrder()
    {
        const string Labelled = ",p,q,r,s\np,1,0,0,0\nq,0,2,0,0\nr,0,0,3,0\ns,0,0,0,4\n";
        Assert.Equal(["p", "q", "r", "s"], QuboReader.ReadFile(Source(Labelled)).Variables!);
        Refused(() => QuboReader.ReadFile(Source(Labelled.Replace(",p,q", ",q,p"))), "another order");
    }

    [Fact]
    public void AStrayWordAmongNumbersIsNoName() =>
        Refused(() => QuboReader.ReadFile(Source("0 0 1\n1 1 2\nx y 3\n2 2 1\n")), "line 3", "'x'");

    [Theory]
    [InlineData("# offset=-7.5", -7.5, false)]
    [InlineData("c Offset 12", 12, false)]
    [InlineData("# ObjectiveOffset 1e3", 1000, false)]
    [InlineData("# constant: 2, vartype=BINARY", 2, false)]
    [InlineData("# offset = 1,5", 0, true)]
    [InlineData("# made with a constant 3 times the largest weight", 0, false)]
    public void AStatedOffsetIsKeptAndAnUnclearOneIsDoubted(string comment, double offset, bool warns)
    {
        List<string> warnings = [];
        InputSource source = Source($"{comment}\n0 0 2\n0 1 1\n1 1 -3\n1 2 1\n");
        Assert.Equal(offset, QuboReader.ReadFile(source, options: new() { Warning = warnings.Add }).Offset);
        Assert.Equal(warns ? 1 : 0, warnings.Count);
        // The call that returns Q alone must not drop an offset in silence.
        QuboReader.Read(source, options: new() { Warning = warnings.Add });
        Assert.Equal(warns || offset != 0, warnings.Count > 0);
    }

    [Fact]
    public void TwoDifferentOffsetsAreRefused() =>
        Refused(() => QuboReader.ReadFile(Source("# offset=1\n0 0 2\n# offset=2\n")), "line 3", "line 1");
}
