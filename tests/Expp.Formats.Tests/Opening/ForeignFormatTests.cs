using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests.Opening;

public class ForeignFormatTests
{
    [Theory]
    [InlineData("nodedef>name VARCHAR,label VARCHAR\na,A\nedgedef>node1,node2\na,b", "GDF")]
    [InlineData("% note\n*Vertices 2\n*Edges\n1 2", "Pajek")]
    [InlineData("Creator \"igraph\"\nVersion 1\ngraph\n[", "GML")]
    [InlineData("graph [\n  node [", "GML")]
    [InlineData("strict graph {\na -- b\n}", "DOT")]
    [InlineData("digraph G\n{\n}", "DOT")]
    [InlineData("/* by igraph */\ngraph {\n0 -- 1;", "DOT")]
    [InlineData("# a\nb 5\n# b\nc 1", "LGL")]
    [InlineData("<table border=\"1\">\n<tr>", "HTML")]
    [InlineData("DL N=3\nDATA:\n1 2", "UCINET")]
    [InlineData("LEDA.GRAPH\nstring\nint", "LEDA")]
    [InlineData("{\"nodes\": [1, 2]}", "JSON")]
    [InlineData("@relation r\n@attribute x numeric\n@data\n1", "ARFF")]
    [InlineData("NAME : t\nTYPE : TSP\n1 2 3", "TSPLIB")]
    [InlineData("# Created by Octave\n# name: A\n# type: matrix\n 1 2\n# name: B\n# type: matrix\n 5 6", "Octave")]
    [InlineData("# Created by Octave\n# name: A\n# type: sparse matrix\n1 1 5", "Octave")]
    [InlineData("a 2\nb {}\nc {}\nb 0\nc 0", "adjacency list")]
    [InlineData("ARROW1\0\0", "Arrow")]
    [InlineData("X\n\0\0\0\u0003", ".rds")]
    [InlineData("SQLite format 3\0", "SQLite")]
    public void AFormatThatIsNotReadIsRefusedByName(string text, string name)
    {
        Refused(() => GraphReader.Read(Source(text)), name);
        Refused(() => TableReader.Read(Source(text)), name);
    }

    [Theory]
    [InlineData("f.sif", "a binds b"), InlineData("f.txt", "10 pp 20\n20 pp 30")]
    public void SifIsKnownByItsNameOrItsRelations(string name, string text) =>
        Refused(() => GraphReader.Read(Source(text, name)), "SIF");

    [Theory]
    [InlineData("graph a\na b"), InlineData("graph a {}\na b {}"), InlineData("dl a\na b"), InlineData("strict a\na b")]
    [InlineData("# one\na b\n# two\nb c"), InlineData("# name: toy\n# type: undirected\na b\nb c")]
    [InlineData("creator a\na b"), InlineData("digraph a {'weight': 2}\na b {'weight': 1}")]
    public void ANodeMayBeNamedLikeAKeyword(string text) => Assert.Equal(2, GraphReader.Read(Source(text)).EdgeCount);
}
