using Expp.Numerics;
using static Expp.Formats.Tests.Inputs;

namespace Expp.Formats.Tests.Graphs;

/// <summary>Each file is read rightly in silence, or with a warning whose flag leads to the other reading.</summary>
public class GraphGuessTests
{
    private const string GraphML = "<graphml><key id='n' for='node' attr.name='name'/>"
        + "<key id='w' for='edge' attr.name='weight'/><key id='W' for='edge' attr.name='Weight'/>"
        + "<graph edgedefault='undirected'>";

    [Theory]
    [InlineData("deal,seller,buyer", "{0},n{1},n{2}", true)]
    [InlineData("deal,seller,buyer", "D{0},n{1},n{2}", true)]
    [InlineData("pupil,club,teacher", "{0},n{1},t{2}", false)]
    public void AColumnThatTellsTheLinesApartMayBeNoEnd(string header, string line, bool isDoubtful)
    {
        IEnumerable<string> lines = Enumerable.Range(1, 12).Select(row => string.Format(null, line, row, row % 3, row % 5));
        Graph graph = GraphReader.Read(Source(string.Join('\n', lines.Prepend(header))), new() { Header = true });
        Assert.Equal(isDoubtful, graph.Warnings.Any(warning => warning.Contains("--ends 2,3")));
    }

    [Theory]
    [InlineData("\"from\" \"to\"\n\"1\" 10 20\n\"2\" 20 30", "10-20:1 20-30:1")]
    [InlineData("\"a\" \"b\"\n\"4\" \"ann\" \"bob\"\n\"9\" \"bob\" \"cy\"", "ann-bob:1 bob-cy:1")]
    [InlineData("# source, target, time, weight\n0,1,1999,2\n1,2,2000,3", "0-1:2 1-2:3")]
    [InlineData("# u v time weight\n0 1 7 2\n1 2 8 3", "0-1:2 1-2:3")]
    [InlineData("# my small graph\n0 1 2\n1 2 3", "0-1:2 1-2:3")]
    [InlineData("#node1\tnode2\tid\tscore\nA\tB\tx\t0.5\nB\tC\ty\t2", "A-B:0.5 B-C:2")]
    [InlineData("\"V1\",\"V2\"\nann,bob\nbob,cy", "ann-bob:1 bob-cy:1")]
    [InlineData("v1 v2\nv3 v4\nv4 v5", "v1-v2:1 v3-v4:1 v4-v5:1")]
    [InlineData("source,target,weight\n#ai,#ml,3\nann,#ai,1", "#ai-#ml:3 #ai-ann:1")]
    [InlineData("1 2\n#2 3\n# note\n3 4", "1-2:1 3-4:1")]
    [InlineData("% sym positive\n% 3 4 4\n1 2\n2 3 4\n3 4 2 1082040961", "1-2:1 2-3:4 3-4:2")]
    [InlineData("1,2,5,1289241911\n2,3,6,1289241941", "1-2:5 2-3:6")]
    [InlineData("1 2 1000000000\n2 3 2000000000", "1-2:1000000000 2-3:2000000000")]
    [InlineData("time,sender,receiver\n1353303380,a,b\n1353303400,b,c", "a-b:1 b-c:1")]
    [InlineData("kind,pre_id,post_id,area,synapses\nx,1,2,AL,7\ny,2,3,AL,8", "1-2:7 2-3:8")]
    [InlineData("p,q,valid_from,valid_to,paid\na,b,May,June,7\nb,c,May,July,8", "a-b:7 b-c:8")]
    [InlineData("1.1 1.2\n1.2 1.3\n1.3 1.1", "1.1-1.2:1 1.1-1.3:1 1.2-1.3:1")]
    [InlineData("ZA NA\nNA BW", "NA-BW:1 ZA-NA:1")]
    [InlineData("%%MatrixMarket matrix coordinate pattern symmetric\n%3 3 2\n2 1\n3 2", "1-2:1 2-3:1")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n% 9 9 9\n3 3 2\n2 1 1.5D+00\n3 2 2.d0", "1-2:1.5 2-3:2")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n3 3 3\n2 3 1\n1 2 4\n2 1 4", "1-2:4 2-3:1")]
    [InlineData(",a,b,c\na,0,,\nb,2,0,\nc,0,-3,0", "a-b:2 b-c:-3")]
    [InlineData(",a,b,c\na,,,\nb,2,,\nc,0,-3,", "a-b:2 b-c:-3")]
    [InlineData(",a,b,c\na,,2,0\nb,,,-3\nc,,,", "a-b:2 b-c:-3")]
    [InlineData("a b c\na NA 2 0\nb 2 NA -3\nc 0 -3 NA", "a-b:2 b-c:-3")]
    [InlineData("nan nan nan nan\n2 nan nan nan\n0 3 nan nan\n0 0 4 nan", "0-1:2 1-2:3 2-3:4")]
    [InlineData(",a,b,c\na,False,True,False\nb,True,False,True\nc,False,True,False", "a-b:1 b-c:1")]
    [InlineData("0,1\nann,bob\nbob,cy", "ann-bob:1 bob-cy:1")]
    [InlineData("0,1\n1,2\n2,3\n3,4", "0-1:1 1-2:1 2-3:1 3-4:1")]
    [InlineData("0,1,2\n0,2,5\n1,2,3", "0-1:2 0-2:5 1-2:3")]
    [InlineData(",a,b\na,0,0.3\nb,0.30000000000000004,0", "a-b:0.3")]
    [InlineData(GraphML + "<node id='n0'><data key='n'>ann</data></node><node id='n1'><data key='n'>bob</data></node>"
        + "<edge source='n0' target='n1'><data key='w'>2</data><data key='W'>50</data></edge></graph></graphml>", "ann-bob:2")]
    [InlineData(GraphML + "<node id='a'/><node id='b'/><edge source='a' target='b'><data key='w'>2</data><graph><node id='c'/>"
        + "<edge source='b' target='c'><data key='w'>9</data></edge></graph></edge></graph></graphml>", "a-b:2 b-c:9")]
    public void AnOrdinaryFileIsReadWithoutAWarning(string text, string edges)
    {
        Graph graph = GraphReader.Read(Source(text));
        Assert.Equal(edges, Edges(graph));
        Assert.Empty(graph.Warnings);
    }

    [Theory]
    [InlineData("1 2 1082040961\n2 3 1082155839", "--variable 3")]
    [InlineData("1 2 1999\n2 3 2004\n3 4 2001", "--unweighted")]
    [InlineData("1 2 5 7\n2 3 6 8", "--variable 4")]
    [InlineData("from,to,time\na,b,12\nb,c,30", "--variable time")]
    [InlineData("from,to,layer_id\na,b,1\nb,c,2", "--unweighted")]
    [InlineData("1353303380 1170 1644\n1353303400 1170 1613", "--ends 2,3")]
    [InlineData("10 binds 20\n20 binds 30", "--ends 1,3")]
    [InlineData("hero,comic\nann,bob\nbob,cy\ncy,ann", "--header")]
    [InlineData("0,1\n7,9\n3,7", "do not go on from it")]
    [InlineData("0,1,2\n0,2,0.5\n1,2,2.0", "unlike 2")]
    [InlineData("0,1\n1,2\n1,3\n1,4\n2,3\n2,4\n2,5\n3,4\n3,5\n4,5", "node 0 never occurs again")]
    [InlineData("0,1,5\n1,1,6\n2,2,7\n3,2,8\n4,3,9\n5,3,4\n6,4,5\n7,4,6\n8,5,7\n9,5,8", "--ends 2,3")]
    [InlineData("4 3\n0 1\n1 2\n2 3", "--skip-lines 1")]
    [InlineData("3 3 2\n1 2 5\n2 3 6", "--skip-lines 1")]
    [InlineData("source,target\n#ai,ann\nann,bob", "--no-comments")]
    [InlineData("a b {'capacity': 3}\nb c {'capacity': 4}", "--variable capacity")]
    [InlineData("id,x,y\np,1,2\nq,3,4", "--points")]
    [InlineData("0.5 1.25\n3.5 2.75", "--points")]
    [InlineData("0 2 3\n2 0 3\n3 3 0", "--format adjacency")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n1 2 1", "--repeats max")]
    [InlineData("ann,bob\nbob,NA\nann,cy", "missing")]
    [InlineData("a b,c\na\u00A0b,c", "different nodes")]
    public void APlausibleOtherReadingIsPointedOut(string text, string mention) =>
        Assert.Contains(GraphReader.Read(Source(text)).Warnings, warning => warning.Contains(mention));

    [Theory]
    [InlineData("% sym unweighted\n% 5 4 4\n1 2\n2 3\n3 4", "declares 5 edges")]
    [InlineData("1 2 5 7\n2 3 6 8\n3 4 1 9\n4 1 2 9", "--format edges")]
    [InlineData("source,target\na,b\n#N/A,b", "line 3")]
    [InlineData(",a,b\na,0,0.3\nb,0.3001,0", "--repeats")]
    [InlineData(",a,b,c\na,0,1,\nb,1,0,2\nc,3,2,0", "line 2, column 'c'")]
    [InlineData(",a,b,c\na,1,,\nb,,1,\nc,,,1", "empty")]
    [InlineData("a,b,c,d,e\n1\n2,3\n4,5,6\n7,8,9,1", "empty")]
    [InlineData(",3,3\n0,6,3\n0,7,4\n1,6,1\n1,7,2", "line 1")]
    [InlineData("0,1,2\n0,1,5\n1,2,3", "--header")]
    [InlineData("a b 100000000000\nb a 100000000001", "--repeats")]
    [InlineData("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n1 1 3", "diagonal")]
    public void AFileThatCannotBeRightIsRefused(string text, string mention) =>
        Refused(() => GraphReader.Read(Source(text)), mention);

    [Fact]
    public void TheOptionsSettleEachGuess()
    {
        static void Check(string edges, string text, GraphReadOptions options)
        {
            Graph graph = GraphReader.Read(Source(text), options);
            Assert.Equal(edges, Edges(graph));
            Assert.Empty(graph.Warnings);
        }
        Check("1-2:1082040961", "1 2 1082040961", new() { Variable = "3" });
        Check("1-2:1", "1 2 1082040961", new() { Unweighted = true });
        Check("1-2:1", "2 1\n1 2 7", new() { Unweighted = true });
        Check("10-20:1 20-30:1", "10 pp 20\n20 pp 30", new() { Ends = ["1", "3"] });
        Check("0-1:1 1-2:1 2-3:1", "4 3\n0 1\n1 2\n2 3", new() { SkipLines = 1 });
        Check("#ai-ann:1 ann-bob:1", "source,target\n#ai,ann\nann,bob", new() { Comments = false });
        Check("ann-#ai:1", "source,target\n#ai,#ml\nann,#ai", new() { Comments = true });
        Check("a-b:3 b-c:1", "a b {'capacity': 3, 'weight': 9}\nb c {}", new() { Variable = "capacity" });
        Check("n0-n1:1", GraphML + "<node id='n0'><data key='n'>ann</data></node><node id='n1'><data key='n'>bob</data></node>"
            + "<edge source='n0' target='n1'/></graph></graphml>", new() { NodeNames = "id" });
        Refused(() => GraphReader.Read(Source("a b {'capacity': 3}"), new() { Variable = "cost" }), "capacity");
    }

    [Fact]
    public void AHeaderOfPandasShowsAmongEdgesThatAreListedBothWays()
    {
        string star = string.Concat(Enumerable.Range(2, 30).Select(leaf => $"0,{leaf}\n{leaf},0\n"));
        Assert.Contains("both ways", Assert.Single(GraphReader.Read(Source($"0,1\n{star}")).Warnings));
        Assert.Empty(GraphReader.Read(Source($"0,1\n{star}1,0")).Warnings);
        Assert.Empty(GraphReader.Read(Source($"0,1\n{star}"), new() { Header = true }).Warnings);
    }

    [Fact]
    public void ALineTypedWithSpacesAmongTabsIsAnEdge()
    {
        Graph graph = GraphReader.Read(Source(string.Concat(Enumerable.Repeat("1\t2\n", 200)) + "3 4\n"));
        Assert.Equal("1-2:1 3-4:1", Edges(graph));
        Assert.Contains("Split 1 line at spaces instead of tabs.", graph.Notes);
    }

    [Fact]
    public void MetisFollowsItsOwnReader()
    {
        Assert.Equal("1-2:1 2-3:1", Edges(GraphReader.Read(Source("3 2 10 0\n5 2\n6 1 3\n7 2\n", "f.mgraph"))));
        Assert.Contains("lines for 2", Assert.Single(GraphReader.Read(Source("5 1\n2\n1\n", "f.graph")).Warnings));
        Assert.Empty(GraphReader.Read(Source("3 1\n2\n1\n\n", "f.graph")).Warnings);
    }

    [Fact]
    public void ACorrelationMatrixInSinglePrecisionIsSymmetric()
    {
        const float Weight = 0.3f;
        var source = InputSource.FromBytes("f", Npy([2, 2], 0, Weight, MathF.BitIncrement(Weight), 0));
        SparseMatrix adjacency = GraphReader.Read(source).Adjacency;
        Assert.Equal((Weight, Weight), (adjacency[0, 1], adjacency[1, 0]));
    }

    [Fact]
    public void TheRemarksOnALargeListDoNotDependOnTheThreads()
    {
        IEnumerable<string> lines = Enumerable.Range(0, 60_000).Select(edge => $"{(edge % 9000 == 8999 ? "#" : "")}a{edge},a0\n");
        InputSource source = Source(string.Concat(lines));
        InputReport one = GraphReader.Read(source, new() { Threads = 1 }).Report;
        InputReport four = GraphReader.Read(source, new() { Threads = 4 }).Report;
        Assert.Contains("line 9000,", Assert.Single(one.Warnings));
        Assert.Equal(one.Warnings, four.Warnings);
        Assert.Equal(["Passed over 6 comments among the lines."], four.Notes);
    }

    private static string Edges(Graph graph) => string.Join(' ', graph.Adjacency.Entries()
        .Where(edge => edge.Row <= edge.Column)
        .Select(edge => FormattableString.Invariant($"{graph.Names[edge.Row]}-{graph.Names[edge.Column]}:{edge.Value}"))
        .Order(StringComparer.Ordinal));
}
