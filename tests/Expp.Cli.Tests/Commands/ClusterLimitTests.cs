using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Expp.Cli.Tests.Commands;

public sealed class ClusterLimitTests : IDisposable
{
    private const string Line = "id,x,demand,visits\na,0,5,1\nb,1,5,3\nc,10,1,1\nd,11,1,1\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("--max-size 2 --exclude demand,visits", "0,0,1,1", 1)]
    [InlineData("--min-size 2 --weight visits --exclude demand", "0,0,1,1", 1.25)]
    [InlineData("--load demand --max-load 6 --exclude visits", "0,1,0,1", 100)]
    [InlineData("--load demand --clusters 2 --exclude visits", "0,1,0,1", 100)]
    [InlineData("--load demand --min-load 2 --exclude visits", "0,1,2,2", 0.5)]
    [InlineData("--load demand --max-load 7 --clusters 2 --exclude visits", "0,1,1,1", 182.0 / 3)]
    public void EachFlagReachesTheLibrary(string flags, string labels, double objective)
    {
        JsonObject result = Tool.Solve(["cluster", folder.Write("d.csv", Line), .. flags.Split(' ')]);
        Assert.Equal(labels, string.Join(',', result["labels"].Items<int>()));
        Assert.Equal(objective, (double)result["objective"]!, 1e-9);
        Assert.Equal(["x"], result["features"].Items<string>());
        Assert.Empty(result["warnings"].Items<string>());
    }

    [Theory]
    [InlineData("id", "a,b,kind\na,c,together\n")]
    [InlineData("pupil", "b;a;Apart\nb;d;TOGETHER\n")]
    [InlineData("pupil", "kind,first,second,why\ncannot-link,0,1,quarrel\nmust-link,0,2,\n")]
    public void LinksNameRowsByIdOrByNumber(string heading, string links)
    {
        string data = folder.Write("d.csv", $"{heading},x\na,0\nb,1\nc,10\nd,11\n");
        JsonObject result = Tool.Solve("cluster", data, "--clusters", "2", "--links", folder.Write("links.csv", links));
        Assert.Equal([0, 1, 0, 1], result["labels"].Items<int>());
    }

    [Theory]
    [InlineData("--columns x")]
    [InlineData("--exclude student_id")]
    public void LinksUseAColumnThatIsHeadedLikeAnId(string flags)
    {
        string data = folder.Write("d.csv", "student_id,name,x\n1,a,0\n2,b,1\n3,c,10\n4,d,11\n");
        string links = folder.Write("links.csv", "1,2,apart\nb,d,together\n");
        JsonObject result = Tool.Solve(["cluster", data, "--clusters", "2", "--links", links, .. flags.Split(' ')]);
        Assert.Equal([0, 1, 0, 1], result["labels"].Items<int>());
    }

    [Fact]
    public void NamedCentersAndUnusedNumbersReachTheLabels()
    {
        string data = folder.Write("d.csv", "customer_id,x\n1000,0\n1001,9\n");
        string output = Path.Combine(Path.GetDirectoryName(data)!, "out");
        string centers = folder.Write("c.csv", "id,x\n7,9\n3,0\n");
        JsonObject result = Tool.Solve("cluster", data, "--centers", centers, "--output", output);
        Assert.Contains("not used", Assert.Single(result["warnings"].Items<string>()));
        string[] lines = File.ReadAllLines(Path.Combine(output, "labels.csv"));
        Assert.Equal(["label,distance,center,customer_id", "1,0,3,1000", "0,0,7,1001"], lines);
    }

    [Fact]
    public void OneTriangleOfDistancesWillDo()
    {
        string data = folder.Write("d.csv", ",a,b,c,d\na,0,1,9,9\nb,,0,9,9\nc,,,0,2\nd,,,,0\n");
        Assert.Equal(2.5, (double)Tool.Solve("cluster", data, "--distances", "--clusters", "2")["objective"]!, 1e-12);
    }

    [Theory]
    [InlineData("id,x\n7,0\n8,1\n9,5\n", "0,1,apart\n", "no row '0'")]
    [InlineData("id,x\n7,0\n8,1\n9,5\n", "a,b,kind\n# note\n#N/A,8,apart\n", "no row '#N/A'")]
    [InlineData("id,x\n7,0\n8,1\n9,5\n", "#N/A,8,apart\n7,9,apart\n", "no row '#N/A'")]
    [InlineData("id,x\nu,0\nu,1\nv,5\n", "u,v,apart\n", "2 rows are called 'u'")]
    [InlineData("x,y\n0,0\n1,1\n5,5\n", "a,b,kind\n0,3,apart\n", "numbered from 0 to 2")]
    [InlineData("x,y\n0,0\n1,1\n5,5\n", "0,1,near\n", "together or apart, not 'near'")]
    [InlineData("x,y\n0,0\n1,1\n5,5\n", "a,b\n0,1\n", "a,b,kind")]
    public void LinksThatCouldBeMisreadAreRefused(string table, string links, string message) => Assert.Contains(
        message, Tool.Refusal(
            "cluster", folder.Write("d.csv", table), "--clusters", "2", "--links", folder.Write("l.csv", links)));

    [Fact]
    public void CentresOnTheGlobeReadBackWithNoFlag()
    {
        string places = folder.Write("d.csv", "lon,lat,demand\n179,0,1\n-179,0,1\n170,0,1\n171,0,1\n");
        Tool.Solve(
            "cluster", places, "--clusters", "2", "--geo", "lat,lon", "--output", folder["out"], "--plot", folder["p.svg"]);
        Assert.Contains(XDocument.Load(folder["p.svg"]).Descendants(), element => element.Value == "176°E");
        string others = folder.Write("new.csv", "lon,lat,demand\n-178,0,2\n-179,0,2\n");
        string[] assign = ["cluster", others, "--centers", Path.Combine(folder["out"], "centers.csv"), "--load", "demand"];
        Assert.Equal([0, 0], Tool.Solve([.. assign, "--max-load", "4"])["labels"].Items<int>());
        Assert.Equal([0, 1], Tool.Solve([.. assign, "--max-load", "3", "--geo", "lat,lon"])["labels"].Items<int>());
    }

    [Fact]
    public void ATableOfDistancesIsMatchedByNameAndGivesMedoids()
    {
        string table = folder.Write("d.csv", "town,d,a,b,c\na,9,0,1,2\nb,8,1,0,1\nc,7,2,1,0\nd,0,9,8,7\n");
        JsonObject result =
            Tool.Solve("cluster", table, "--distances", "--sizes", "3,1", "--output", folder["out"], "--plot", folder["p.svg"]);
        Assert.Equal(2, (double)result["objective"]!);
        Assert.Equal([1, 3], result["medoids"].Items<int>());
        Assert.Equal("cluster,size,radius,sum_of_squares,medoid\n0,3,1,2,b\n1,1,0,0,d\n",
            File.ReadAllText(Path.Combine(folder["out"], "clusters.csv")));
    }

    [Theory]
    [InlineData("score,school")]
    [InlineData("school")]
    public void GroupsThatAreAlikeShareOutACategory(string columns)
    {
        string pupils = folder.Write("d.csv", "score,school\n1,n\n1,n\n9,s\n9,s\n");
        JsonObject result =
            Tool.Solve("cluster", pupils, "--alike", "--max-size", "3", "--columns", columns, "--plot", folder["p.svg"]);
        int[] labels = [.. result["labels"].Items<int>()];
        Assert.True(labels[0] != labels[1] && labels[2] != labels[3]);
        Assert.Equal(0, (double)result["objective"]!, 1e-12);
        Assert.Contains(XDocument.Load(folder["p.svg"]).Descendants(), element => element.Value == "school: n");
    }

    [Theory]
    [InlineData("a,b,c\n0,1,2\n1,0,3\n2,3,0\n", "--distances")]
    [InlineData("Latitude,Longitude\n50,4\n51,5\n", "--geo Latitude,Longitude")]
    [InlineData("x,kg\n1,100\n2,900\n1,300\n2,700\n1,500\n2,100\n1,900\n2,300\n1,700\n2,500\n", "--load kg")]
    public void DataThatSuggestsAnotherFlagGetsAWarning(string table, string flag) => Assert.Contains(
        flag, Assert.Single(Tool.Solve("cluster", folder.Write("d.csv", table), "--clusters", "2")["warnings"].Items<string>()));
}
