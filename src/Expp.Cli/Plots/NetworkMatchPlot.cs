using System.Numerics;
using Expp.Cli.Output;
using Expp.Numerics;
using Expp.Problems.Matching;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Expp.Cli.Plots;

/// <summary>Draws a matching of two graphs: one over the other if they are small, and otherwise how its quality varies.</summary>
internal static class NetworkMatchPlot
{
    /// <summary>A drawing of more nodes than this is a tangle.</summary>
    private const int MostDrawnNodes = 100;

    /// <summary>So is one of more edges than this.</summary>
    private const int MostDrawnEdges = 300;

    /// <summary>The two names in a pair's label share this many letters, which is all that a label has room for.</summary>
    private const int PairLetters = 21;

    /// <summary>The confidence is counted in this many bins.</summary>
    private const int Bins = 10;

    public static Figure Draw(MatchReport report)
    {
        MatchingResult result = report.Result;
        bool isDirected = !GraphSymmetry.IsUndirected(report.A.Graph) || !GraphSymmetry.IsUndirected(report.B.Graph);
        string title = $"{Prose.Count(result.Pairs.Count, "pair")} of nodes, {report.Indices.Count(report.IsSure)} of them sure, "
            + $"with {Prose.Percent(result.EdgesKept)} of the edges kept";
        bool isSmall = result.Pairs.Count <= MostDrawnNodes && report.A.Names.Count + report.B.Names.Count <= 3 * MostDrawnNodes;
        if (isSmall && Overlay(report, isDirected) is { } overlay)
        {
            return new Figure([overlay], result.Trace)
            {
                Title = title,
                Caption = "Each dot is a pair, labelled with its names in A and in B. Weights and directions are not drawn.",
                PanelWidth = 1000,
                PanelHeight = 600,
            };
        }
        return new Figure([ByDegree(report), ConfidenceCounts(report)], result.Trace)
        {
            Title = title,
            Caption = $"A pair is sure if its confidence is at least {MatchReport.Sure}. An edge is kept if it lands on an edge. "
                + "Nodes with few edges are the hardest to place, since little tells them apart.",
            PanelWidth = 560,
            PanelHeight = 420,
        };
    }

    /// <summary>Returns null if there are too many edges to draw.</summary>
    private static PlotModel? Overlay(MatchReport report, bool isDirected)
    {
        MatchingResult result = report.Result;
        // A dot stands for a pair, or after the pairs for an unmatched node.
        int[] nodesA = [.. result.Pairs.Select(pair => pair.A), .. result.UnmatchedA];
        int[] nodesB = [.. result.Pairs.Select(pair => pair.B), .. result.UnmatchedB];
        HashSet<(int From, int To)> edgesA = EdgesBetweenDots(report.A.Graph, nodesA, isDirected);
        HashSet<(int From, int To)> edgesB = EdgesBetweenDots(report.B.Graph, nodesB, isDirected);
        (int From, int To)[] edges = [.. edgesA.Union(edgesB)];
        if (edges.Length > MostDrawnEdges)
            return null;

        DataPoint[] dots = GraphLayout.Of(Math.Max(nodesA.Length, nodesB.Length), edges.Where(edge => edge.From != edge.To));
        dots = LaidFlat(dots);
        PlotModel panel = Panel.Canvas("");
        // Lengths mean nothing here, so the drawing may stretch to fill the panel.
        panel.PlotType = PlotType.XY;
        AddEdges([.. edgesA.Intersect(edgesB)], "in both", Palette.Faint, LineStyle.Solid);
        AddEdges([.. edgesA.Except(edgesB)], "only in A", Palette.Colour(1), LineStyle.Solid);
        AddEdges([.. edgesB.Except(edgesA)], "only in B", Palette.Colour(3), LineStyle.Dash);
        foreach (var group in PairStyle.Group(report, report.Indices))
            panel.Series.Add(Panel.Dots(group.Select(index => dots[index]), group.Key.Colour, 5, group.Key.Title));
        if (dots.Length > result.Pairs.Count)
            panel.Series.Add(Panel.Dots(dots[result.Pairs.Count..], Palette.Ink, 2.5, "unmatched"));
        string[] labels =
        [
            .. result.Pairs.Select(pair => PairLabel(report.A.Names[pair.A], report.B.Names[pair.B])),
            .. report.A.NamesOf(result.UnmatchedA),
            .. report.B.NamesOf(result.UnmatchedB),
        ];
        panel.AddNames(labels.Zip(dots), gap: 11);
        return panel;

        void AddEdges((int From, int To)[] kind, string where, OxyColor colour, LineStyle style)
        {
            if (kind.Length == 0)
                return;
            var lines = kind.Select(edge => (dots[edge.From], dots[edge.To]));
            double width = colour == Palette.Faint ? 1.4 : 2.6;
            LineSeries series = Panel.Segments(lines, colour, width, $"{Prose.Count(kind.Length, "edge")} {where}");
            series.LineStyle = style;
            panel.Series.Add(series);
        }
    }

    private static string PairLabel(string a, string b)
    {
        string first = Panel.Label(a, Math.Max(PairLetters / 2, PairLetters - b.Length));
        return $"{first} = {Panel.Label(b, Math.Max(PairLetters / 2, PairLetters - first.Length))}";
    }

    /// <summary>
    /// Turns a drawing so that it is longest from left to right, which leaves room for the names.
    /// </summary>
    private static DataPoint[] LaidFlat(DataPoint[] dots)
    {
        var centre = new Complex(dots.Average(dot => dot.X), dots.Average(dot => dot.Y));
        Complex[] points = [.. dots.Select(dot => new Complex(dot.X, dot.Y) - centre)];
        // The sum of the squares points at twice the angle of the longest axis.
        double angle = points.Aggregate(Complex.Zero, (sum, point) => sum + point * point).Phase / 2;
        Complex turn = Complex.FromPolarCoordinates(1, -angle);
        return [.. points.Select(point => new DataPoint((point * turn).Real, (point * turn).Imaginary))];
    }

    /// <summary>A graph's edges, each once, between the dots of their nodes.</summary>
    private static HashSet<(int From, int To)> EdgesBetweenDots(Matrix graph, int[] nodeAtDot, bool isDirected)
    {
        var dotOf = new int[nodeAtDot.Length];
        for (int dot = 0; dot < nodeAtDot.Length; dot++)
            dotOf[nodeAtDot[dot]] = dot;
        var edges = graph.ToSparse().Entries().Where(entry => entry.Value != 0)
            .Select(entry => (From: dotOf[entry.Row], To: dotOf[entry.Column]));
        return [.. edges.Where(edge => isDirected || edge.From <= edge.To)];
    }

    /// <summary>Groups the smaller graph's nodes by degree, in bins that double.</summary>
    private static PlotModel ByDegree(MatchReport report)
    {
        var (degrees, kept) = CountEdges(report);
        var bins = report.Indices.Where(index => degrees[index] > 0)
            .GroupBy(index => BitOperations.Log2((uint)degrees[index])).OrderBy(bin => bin.Key).ToList();
        LinearAxis across = Panel.Axis(AxisPosition.Bottom, "Edges at a node of the smaller graph");
        across.MinimumMajorStep = 1;
        across.MinorTickSize = 0;
        across.MinimumPadding = 0.04;
        across.MaximumPadding = 0.04;
        across.LabelFormatter = bin => bin == 0 ? "1" : $"{Math.Pow(2, bin)}–{Math.Pow(2, bin + 1) - 1}";
        LinearAxis up = Panel.Axis(AxisPosition.Left, null).WithGrid();
        up.MajorStep = 0.25;
        up.Minimum = 0;
        up.Maximum = 1.03;
        up.LabelFormatter = share => $"{100 * share:0}%";

        PlotModel panel = Panel.With("Quality by degree", across, up);
        AddCurve("edges kept", 3, bin => bin.Sum(index => (double)kept[index]) / bin.Sum(index => (double)degrees[index]));
        AddCurve("mean confidence", 0, bin => bin.Average(index => report.Result.Confidence[index]));
        if (report.Truth is not null)
            AddCurve("pairs right", 2, report.ShareRight);
        return panel;

        void AddCurve(string title, int style, Func<IEnumerable<int>, double?> share) =>
            panel.Series.Add(Panel.Curve(bins.Select(bin => new DataPoint(bin.Key, share(bin) ?? double.NaN)), style, title));
    }

    /// <summary>
    /// For each pair, its edges in the smaller graph and how many are kept. An edge counts at both of its ends.
    /// </summary>
    private static (int[] Degrees, int[] Kept) CountEdges(MatchReport report)
    {
        IReadOnlyList<(int A, int B)> pairs = report.Result.Pairs;
        bool aIsSmaller = report.Result.UnmatchedA.Count == 0;
        Matrix small = aIsSmaller ? report.A.Graph : report.B.Graph;
        Matrix large = aIsSmaller ? report.B.Graph : report.A.Graph;
        var pairOf = new int[pairs.Count];
        var partners = new int[pairs.Count];
        foreach (var (index, (a, b)) in pairs.Index())
        {
            var (node, partner) = aIsSmaller ? (a, b) : (b, a);
            pairOf[node] = index;
            partners[node] = partner;
        }
        bool listsBothEnds = GraphSymmetry.IsUndirected(small);
        var degrees = new int[pairs.Count];
        var kept = new int[pairs.Count];
        foreach (var (from, to, _) in small.ToSparse().Entries().Where(entry => entry.Value != 0))
        {
            int isKept = large[partners[from], partners[to]] != 0 ? 1 : 0;
            foreach (int end in listsBothEnds ? [from] : (ReadOnlySpan<int>)[from, to])
            {
                degrees[pairOf[end]]++;
                kept[pairOf[end]] += isKept;
            }
        }
        return (degrees, kept);
    }

    private static PlotModel ConfidenceCounts(MatchReport report)
    {
        PlotModel panel = Panel.WithAxes("Pairs by confidence", "Confidence", "Pairs");
        panel.Axes[0].Minimum = 0;
        panel.Axes[0].Maximum = 1;
        panel.Axes[1].WithGrid().Minimum = 0;
        panel.Axes[1].MaximumPadding = 0.05;
        panel.Axes[1].MinimumMajorStep = 1;
        panel.Axes[1].StringFormat = "#,0";
        var heights = new int[Bins];
        int BinOf(int index) => Math.Min((int)(Bins * report.Result.Confidence[index]), Bins - 1);
        foreach (var group in PairStyle.Group(report, report.Indices).Reverse())
        {
            var bars = new RectangleBarSeries { Title = group.Key.Title, FillColor = group.Key.Colour, StrokeThickness = 0 };
            foreach (var (bin, count) in group.CountBy(BinOf))
            {
                bars.Items.Add(new((bin + 0.05) / Bins, heights[bin], (bin + 0.95) / Bins, heights[bin] + count));
                heights[bin] += count;
            }
            panel.Series.Add(bars);
        }
        return panel;
    }
}
