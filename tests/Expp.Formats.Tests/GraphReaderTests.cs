using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests;

public class GraphReaderTests
{
    /// <summary>The path 1, 2, 3 with weights 5 and 1, in every text format.</summary>
    public static TheoryData<string, string> Paths => new()
    {
        { "f", "# note\n1\t2\t5\n2\t1\t5\n3\t2\t1\n" },
        { "f", "Roads\nTarget,Source,Type,Weight\n2,1,x,5\n3,2,x,1" },
        { "f", "Ends,,Values\nfrom,to,length\n1,2,5\n2,3,1" },
        { "f", "% sym posweighted\n1 2 5 99\n2 3 1 98" },
        { "f", "1 2 {'c': 0, 'weight': 5}\n2 3 {}" },
        { "f", "3 2\n1 2 5\n2 3 1\n" },
        { "f", "c note\np edge 3 2\nn 1 7\ne 1 2 5\ne 2 3\n" },
        { "f.graph", "% note\n3 2 011\n9 2 5\n9 1 5 3 1\n9 2 1\n" },
        { "f", "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n2 1 5\n3 2 1\n" },
        { "f", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n5\n0\n0\n1\n0\n" },
        { "f", ",1,2,3\n2,5,0,1\n1,0,5,0\n3,0,1,0\n" },
        { "f", "<graphml><key id='w' attr.name='weight'><default>5</default></key><graph><node id='1'/>"
            + "<edge source='1' target='2'/>"
            + "<node id='2'/><edge source='2' target='3'><data key='w'>1</data></edge><node id='3'/></graph></graphml>" },
        { "f", "<graphml><key id='d1' for='edge' attr.name='weight' attr.type='long'/>"
            + "<key id='d0' for='edge' attr.name='weight' attr.type='double'/><graph><node id='1'/><node id='2'/><node id='3'/>"
            + "<edge source='1' target='2'><data key='d1'>5</data></edge>"
            + "<edge source='2' target='3'><data key='d0'>1.0</data></edge></graph></graphml>" },
    };

    [Fact]
    public void FormatsThatAreNotReadAreNotTakenForEdges() =>
        Refused(() => GraphReader.Read(Source("# a\nb 5\n# b\nc 1\n", "f.lgl")), "GraphML");

    [Fact]
    public void AnIdSpeltAsAFractionIsPointedOut() =>
        Assert.Contains("'2.0' and '2'", Assert.Single(GraphReader.Read(Source("1,2.0\n2,3.0\n")).Warnings));

    [Theory, MemberData(nameof(Paths))]
    public void EveryFormatGivesTheSameGraph(string name, string text)
    {
        Graph graph = GraphReader.Read(Source(text, name));
        Assert.Equal(["1", "2", "3"], graph.Names);
        Assert.Equal([0, 5, 0, 5, 0, 1, 0, 1, 0], graph.Adjacency.ToDense().Values.ToArray());
        Assert.Equal(2, graph.EdgeCount);
    }

    [Theory]
    [InlineData("007 7\n7 4000000000\n900000000 C#", "7|900000000|007|4000000000|C#")]
    [InlineData("c p\np graphml", "c|p|graphml")]
    [InlineData("p 1\n1 2", "1|2|p")]
    [InlineData("u v\n1 2", "1|2")]
    [InlineData("Node 1,Node 2\nNode 2,\"a, b\"", "Node 1|Node 2|a, b")]
    [InlineData("0 1 1\n1 0 1\n1 1 3", "0|1")]
    [InlineData("0 1 0 0\n1 0 0 0\n0 0 0 0\n0 0 0 0", "0|1|2|3")]
    public void IdsAreNames(string text, string names) => Assert.Equal(names.Split('|'), GraphReader.Read(Source(text)).Names);

    [Theory]
    [InlineData("a b 1\n\nb a 2", "line 3: the edge from 'b' to 'a' has weight 2, but also 1 the other way on line 1")]
    [InlineData("1 2 1\n2 3 -4", "line 2")]
    [InlineData("1 2 1\n2 3\n3 4 1", "line 2")]
    [InlineData("3 3\n1 2 1\n2 3 1", "declares 3 edges")]
    [InlineData("p edge 99999999999 0", "memory")]
    [InlineData("<?xml version='1.0'?><!DOCTYPE g [<!ENTITY e 'x'>]><graphml><graph><node id='&e;'/></graph></graphml>", "XML")]
    public void WrongGraphsAreRefused(string text, string mention) =>
        Refused(() => GraphReader.Read(Source(text), new() { AllowNegativeWeights = false }), mention);

    [Theory]
    [InlineData("{0}", 1, false), InlineData("{0}", 3, true), InlineData("{0}0000", 2, false), InlineData("a-long-{0}", 3, false)]
    public void ALargeListMatchesADictionary(string pattern, int threads, bool directed)
    {
        var random = new Random(2);
        string Name() => pattern.Replace("{0}", $"{1 + random.Next(1 + random.Next(20_000))}");
        var listed = Enumerable.Range(0, 80_000).Select(_ => (From: Name(), To: Name(), Weight: random.Next(1, 9))).ToList();
        var wanted = listed.Concat(listed.Where(edge => !directed && edge.From != edge.To).Select(edge =>
            edge with { From = edge.To, To = edge.From }))
            .GroupBy(edge => (edge.From, edge.To)).ToDictionary(group => group.Key, group => group.Sum(edge => edge.Weight));
        InputSource source = Source(string.Concat(listed.Select(edge => $"{edge.From} {edge.To} {edge.Weight}\r\n")));
        var options = new GraphReadOptions { Repeats = Repeats.Sum, Threads = threads, Directed = directed };
        Graph graph = GraphReader.Read(source, options);
        Assert.Equal(wanted.Count, graph.Adjacency.EntryCount);
        Assert.DoesNotContain(graph.Adjacency.Entries(), entry =>
            wanted[(graph.Names[entry.Row], graph.Names[entry.Column])] != entry.Value);
        Assert.Equal(graph.Names, GraphReader.Read(source, options with { Threads = 4 }).Names);
    }

    [Fact]
    public void ARealSnapFileHasItsPublishedSize()
    {
        Graph graph = GraphReader.Read(InputSource.FromPath(TestFiles.RealData("graphs/email-Enron.txt.gz")));
        Assert.Equal((36_692, 183_831), (graph.Names.Count, graph.EdgeCount));
    }
}
