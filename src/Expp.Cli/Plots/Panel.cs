using System.Text;
using System.Xml;
using Expp.Cli.Running;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Expp.Cli.Plots;

/// <summary>The look that every plot shares.</summary>
internal static class Panel
{
    /// <summary>More marks than this make a file that is slow to open and no easier to read.</summary>
    public const int MostMarks = 8000;

    /// <summary>The viewer takes the first of these fonts that it has.</summary>
    public const string Font = "Helvetica, Arial, sans-serif";

    /// <summary>A longer name is cut, so that it leaves room for the plot.</summary>
    private const int LongestLabel = 24;

    /// <summary>About this many letters fit side by side under a panel.</summary>
    private const int LettersAcross = 48;

    /// <summary>More names than this do not fit beside an axis.</summary>
    private const int MostNames = 40;

    public static PlotModel WithAxes(string title, string? across, string? up) =>
        With(title, Axis(AxisPosition.Bottom, across), Axis(AxisPosition.Left, up));

    /// <summary>A drawing area with equal scales and no axes.</summary>
    public static PlotModel Canvas(string title)
    {
        PlotModel panel = WithAxes(title, null, null);
        panel.PlotType = PlotType.Cartesian;
        panel.PlotAreaBorderThickness = new OxyThickness(0);
        foreach (Axis axis in panel.Axes)
            axis.IsAxisVisible = false;
        return panel;
    }

    public static PlotModel With(string title, Axis across, Axis up) => new()
    {
        Title = title,
        TitleFontSize = 14,
        DefaultFont = Font,
        TextColor = Palette.Ink,
        Padding = new OxyThickness(14),
        PlotAreaBorderColor = Palette.Faint,
        Axes = { across, up },
        Legends =
        {
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendItemSpacing = 8,
                LegendLineSpacing = 3,
                LegendSymbolMargin = 3,
            },
        },
    };

    public static LinearAxis Axis(AxisPosition position, string? title) => new()
    {
        Position = position,
        Title = title,
        MinimumPadding = 0.05,
        MaximumPadding = 0.05,
        MinorTickSize = 0,
        TicklineColor = Palette.Faint,
        AxisTitleDistance = 10,
    };

    /// <summary>Names the points of a canvas, with a margin for the outermost. Without a gap, a name lies on its point.</summary>
    public static void AddNames(this PlotModel canvas, IEnumerable<(string Text, DataPoint At)> names, double? gap)
    {
        const double Margin = 0.1;
        canvas.Annotations.Add(new PointLabels(names) { Gap = gap ?? 0, IsCentred = gap is null });
        foreach (Axis axis in canvas.Axes)
        {
            axis.MinimumPadding = Margin;
            axis.MaximumPadding = Margin;
        }
    }

    /// <summary>Adds faint lines across the panel at the axis's ticks.</summary>
    public static T WithGrid<T>(this T axis) where T : Axis
    {
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Palette.Grid;
        return axis;
    }

    /// <summary>
    /// An axis with item i at position i, running right or downwards. It shows the names if they fit, and else the noun with
    /// numbers from 1.
    /// </summary>
    public static LinearAxis NamedAxis(
        AxisPosition position, IReadOnlyList<string> names, string? noun, int mostNames = MostNames)
    {
        bool fits = names.Count <= mostNames;
        LinearAxis axis = Axis(position, fits ? null : noun);
        axis.Minimum = -0.5;
        axis.Maximum = names.Count - 0.5;
        axis.MinimumMajorStep = 1;
        axis.LabelFormatter = place => $"{place + 1}";
        if (position == AxisPosition.Left)
        {
            axis.StartPosition = 1;
            axis.EndPosition = 0;
        }
        if (!fits)
            return axis;
        axis.MajorStep = 1;
        axis.TickStyle = TickStyle.None;
        axis.FontSize = names.Count > MostNames / 2 ? 10 : 12;
        axis.LabelFormatter = place => Label(names.ElementAtOrDefault((int)Math.Round(place)) ?? "");
        bool isCrowded = names.Any(name => (name.Length + 1) * names.Count > LettersAcross);
        if (position == AxisPosition.Bottom && isCrowded)
            axis.Angle = -60;
        return axis;
    }

    /// <summary>A bar to the right that explains colours. Add it to the panel's axes, and ask it for a value's colour.</summary>
    public static LinearColorAxis ColourScale(string? title, double least, double most, OxyPalette colours) => new()
    {
        Key = "colour",
        Position = AxisPosition.Right,
        Title = title,
        Minimum = least,
        Maximum = most,
        Palette = colours,
        // OxyPlot makes the bar as wide as its ticks are long.
        MajorTickSize = 14,
        MinorTickSize = 0,
        TicklineColor = Palette.Faint,
        AxisTitleDistance = 10,
    };

    /// <summary>A line through the points, whose colour and marker differ from those of every other style.</summary>
    public static LineSeries Curve(IEnumerable<DataPoint> points, int style, string? title = null)
    {
        var series = new LineSeries
        {
            Title = title,
            Color = Palette.Colour(style),
            StrokeThickness = 1.8,
            MarkerType = Palette.Marker(style),
            MarkerFill = Palette.Colour(style),
            MarkerSize = 3.5,
        };
        series.Points.AddRange(points);
        return series;
    }

    /// <summary>Round marks with a radius in pixels. With no points, this is only an entry in the legend.</summary>
    public static ScatterSeries Dots(IEnumerable<DataPoint> points, OxyColor colour, double size, string? title = null)
    {
        var series = new LegibleScatter { MarkerType = MarkerType.Circle, MarkerFill = colour, MarkerSize = size, Title = title };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return series;
    }

    /// <summary>Separate straight lines, as one series.</summary>
    public static LineSeries Segments(IEnumerable<(DataPoint From, DataPoint To)> segments, OxyColor colour,
        double thickness, string? title = null)
    {
        var series = new LineSeries { Color = colour, StrokeThickness = thickness, Title = title, MinimumSegmentLength = 0 };
        series.Points.AddRange(segments.SelectMany(segment => new[] { segment.From, segment.To, DataPoint.Undefined }));
        return series;
    }

    public static TextAnnotation Caption(string text, DataPoint at) => new()
    {
        Text = Label(text),
        TextPosition = at,
        StrokeThickness = 0,
        FontSize = 10,
        Offset = new ScreenVector(0, -3),
        ClipByXAxis = false,
        ClipByYAxis = false,
    };

    /// <summary>A user's text, shortened, valid in XML, and kept from being read as OxyPlot's notation for subscripts.</summary>
    public static string Label(string text, int longest = LongestLabel)
    {
        List<Rune> letters = [.. Terminal.Printable(text).EnumerateRunes()];
        letters.RemoveAll(letter => letter.IsBmp && !XmlConvert.IsXmlChar((char)letter.Value));
        // Long names often differ only at their ends, as the questions of a survey do, so the cut is in the middle.
        if (letters.Count > longest)
            letters = [.. letters[..((longest - 1) / 2)], new Rune('…'), .. letters[^(longest / 2)..]];
        string label = string.Concat(letters);
        return label.Replace("_{", "_\u200B{", StringComparison.Ordinal).Replace("^{", "^\u200B{", StringComparison.Ordinal);
    }

    /// <summary>At most <paramref name="most"/> items, evenly spread.</summary>
    public static IEnumerable<T> Thinned<T>(IReadOnlyList<T> items, int most = MostMarks) =>
        items.Count <= most ? items : Enumerable.Range(0, most).Select(index => items[(int)((long)index * items.Count / most)]);

    /// <summary>Keeps its mark in the legend large enough to show its colour, however small the dots are.</summary>
    private sealed class LegibleScatter : ScatterSeries
    {
        public override void RenderLegend(IRenderContext rc, OxyRect legendBox) =>
            rc.DrawMarker(
                legendBox.Center, MarkerType, null, 4, Palette.Faded(MarkerFill, 1), MarkerStroke, 1, EdgeRenderingMode);
    }
}
