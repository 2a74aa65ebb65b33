using System.Xml;
using System.Xml.Linq;
using Expp.Cli.Plots;
using OxyPlot;
using OxyPlot.Axes;

namespace Expp.Cli.Tests.Plots;

public sealed class SharedPlotTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheTraceIsDrawnOnlyWhenAskedFor()
    {
        string[] job = ["qap", TestFiles.Sample("offices.dat"), "--restarts", "1", "--plot", folder["plot.svg"]];
        Tool.Solve(job);
        Assert.DoesNotContain("Distance to the set", File.ReadAllText(folder["plot.svg"]));
        Tool.Solve([.. job, "--plot-trace"]);
        Assert.Contains("Distance to the set", File.ReadAllText(folder["plot.svg"]));
    }

    [Fact]
    public void AMissingTraceIsPointedOut()
    {
        File.WriteAllText(folder["edge.txt"], "a b\n");
        var result = Tool.Solve("maxcut", folder["edge.txt"], "--plot", folder["plot.svg"], "--plot-trace");
        bool isDrawn = File.ReadAllText(folder["plot.svg"]).Contains("Distance to the set");
        Assert.NotEqual(isDrawn, result.ToString().Contains("nothing to draw"));
    }

    [Fact]
    public void NeighboursOnAGridNeverShareAColour()
    {
        DataPoint[] places = [.. Enumerable.Range(0, 100).Select(index => new DataPoint(index % 10, index / 10))];
        OxyColor[] colours = Palette.ForNeighbours(places);
        for (int first = 0; first < places.Length; first++)
        {
            for (int second = 0; second < first; second++)
                Assert.True(colours[first] != colours[second] || (places[first] - places[second]).Length > 2);
        }
    }

    [Fact]
    public void ARingIsLaidOutAsACircle()
    {
        DataPoint[] places = GraphLayout.Of(20, Enumerable.Range(0, 20).Select(node => (node, (node + 1) % 20)));
        var centre = new DataPoint(places.Average(place => place.X), places.Average(place => place.Y));
        double[] radii = Array.ConvertAll(places, place => (place - centre).Length);
        Assert.InRange(radii.Min() / radii.Max(), 0.95, 1);
    }

    [Fact]
    public void LabelsThatWouldOverlapAreLeftOut()
    {
        PlotModel panel = Panel.WithAxes("", null, null);
        panel.Series.Add(Panel.Dots([new(0, 0), new(1, 1), new(2, 2)], Palette.Ink, 3));
        panel.Annotations.Add(new PointLabels([("first", new(1, 1)), ("second", new(1, 1))]) { IsCentred = true });
        string[] texts = Texts(new Figure([panel], []));
        Assert.Contains("first", texts);
        Assert.DoesNotContain("second", texts);
    }

    [Fact]
    public void LegendEntriesHaveRoomInAWideFont()
    {
        PlotModel panel = Panel.WithAxes("", null, null);
        for (int group = 0; group < 2; group++)
            panel.Series.Add(Panel.Dots([new(group, group)], Palette.Colour(group), 3, $"{group} (size 40)"));
        IEnumerable<XElement> entries = TextElements(new Figure([panel], [])).Where(text => text.Value.Contains("(size"));
        double[] starts = [.. entries.Select(text => XmlConvert.ToDouble(text.Attribute("transform")!.Value.Split('(', ',')[1]))];
        // "0 (size 40)" takes about 64 pixels in DejaVu Sans, and the next entry's mark 16.
        Assert.InRange(starts[1] - starts[0], 80, 120);
    }

    [Fact]
    public void UsersTextStaysTextEverywhereInAFigure()
    {
        string[] names = ["<a>&", "b_{1}", "long name of a feature"];
        double[,] values = { { 1, -0.5, 0 }, { 0, 0.2, 0.7 }, { -1, 0, 0.3 } };
        PlotModel heat = Charts.Heat("Heat", values, Named(AxisPosition.Bottom), Named(AxisPosition.Left), "Size");
        PlotModel bars = Charts.Bars("Bars", "Size", Named(AxisPosition.Left), ("one", Palette.Colour(0), [1, 2, 3]));
        string[] texts = Texts(new Figure([heat, bars], []) { Title = "</text>\u0001", Caption = "x & y", ColumnWidths = [500] });
        Assert.Equal(3, texts.Count(text => text == names[0]));
        Assert.Contains("</text>", texts);
        Assert.Contains("x & y", texts);

        Axis Named(AxisPosition position) => Panel.NamedAxis(position, names, null);
    }

    private static string[] Texts(Figure figure) => [.. TextElements(figure).Select(text => text.Value)];

    private static IEnumerable<XElement> TextElements(Figure figure)
    {
        using var svg = new MemoryStream();
        figure.Write(svg);
        svg.Position = 0;
        return XDocument.Load(svg).Descendants().Where(element => element.Name.LocalName == "text");
    }
}
