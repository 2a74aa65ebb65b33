using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests.Tables;

public sealed class LabelJoinTests
{
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("id,x\nr,1.5\ns,2.5\nt,3.5", "id,kind\nt,c\nr,a\ns,b")]
    [InlineData("note,x\nr,1.5\ns,2.5\nt,3.5", "name,label\nt,c\nu,d\nr,a\ns,b")]
    [InlineData("id,x\nr,1.5\ns,2.5\nt,3.5", ",id,label\n0,t,c\n1,r,a\n2,s,b")]
    [InlineData("id,x\n3,1.5\n1,2.5\n2,3.5", "id,label\n1,b\n2,c\n3,a")]
    [InlineData("patient_id,x\n7,1.5\n8,2.5\n9,3.5", "id,label\n9,c\n7,a\n8,b")]
    [InlineData("rank,x\n3,1.5\n1,2.5\n2,3.5", "id,label\n1,a\n2,b\n3,c")]
    [InlineData("x,y\n1.5,0\n2.5,1\n3.5,0", "id,label\nt,a\nr,b\ns,c")]
    public void EachRowGetsItsOwnLabel(string data, string labels)
    {
        Assert.Equal(["a", "b", "c"], Read(data, labels));
        Assert.Empty(warnings);
    }

    [Fact]
    public void ARowWithoutALabelIsNamed() =>
        Refused(() => Read("id,x\nr,1.5\ns,2.5\nt,3.5", "id,label\nr,a\nz,b\nt,c"), "no label for the row 's'");

    [Fact]
    public void AnIndexThatOnlyCountsTheLinesIsNoName()
    {
        Assert.Equal(["a", "b", "c"], Read("id,x\n2,1.5\n0,2.5\n1,3.5", ",label\n0,a\n1,b\n2,c"));
        Assert.Contains("in the order given", Assert.Single(warnings));
    }

    private IReadOnlyList<string> Read(string data, string labels) =>
        TableReader.ReadLabels(Source(labels), TableReader.Read(Source(data)), new() { Warning = warnings.Add }, default);
}
