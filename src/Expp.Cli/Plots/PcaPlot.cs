using Expp.Cli.Output;
using Expp.Numerics;
using Expp.Problems.Pca;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Expp.Cli.Plots;

/// <summary>Draws principal components: their loadings, the rows' scores, and the variance that they keep.</summary>
internal static class PcaPlot
{
    /// <summary>More features than this cannot be named beside the loadings.</summary>
    private const int MostFeatures = 40;

    /// <summary>With more components than this, each would show too few of its features.</summary>
    private const int MostComponents = 12;

    /// <summary>With up to this many components, a cell is wide enough for its number.</summary>
    private const int MostNumberedComponents = 6;

    /// <summary>With up to this many features, it is high enough too.</summary>
    private const int MostNumberedFeatures = 24;

    /// <summary>A loading above this share of the largest has a cell so dark that its number is written in white.</summary>
    private const double DarkCell = 0.7;

    /// <summary>Each panel's width in pixels.</summary>
    private const int Width = 430;

    /// <summary>The scores are a scatter that needs more room.</summary>
    private const int ScoresWidth = 500;

    /// <param name="result">The components.</param>
    /// <param name="features">The name of each column of the loadings.</param>
    /// <param name="classes">Each row's group or class, to colour the scores by.</param>
    /// <param name="fairness">What the bars of the groups measure.</param>
    /// <param name="unfair">The groups under components that are as sparse but not fair, where those were found.</param>
    public static Figure Draw(
        PcaResult result, IReadOnlyList<string> features, IReadOnlyList<string>? classes, Fairness fairness,
        IReadOnlyList<GroupVariance>? unfair)
    {
        List<string> caption = [];
        List<PlotModel> panels = [Loadings(result.Loadings, features, caption)];
        if (result.Scores is not null)
            panels.Add(Scores(result, classes, caption));
        panels.Add(result.Groups.Count > 0 ? ByGroup(result, fairness, unfair, caption) : ByComponent(result, caption));
        int namedFeatures = (int)panels[0].Axes[1].Maximum + 1;
        return new Figure(panels, result.Trace)
        {
            ColumnWidths = result.Scores is null ? [ScoresWidth, Width] : [Width, ScoresWidth, Width],
            PanelHeight = Math.Max(440, 120 + 12 * namedFeatures),
            Caption = string.Join(' ', caption),
        };
    }

    private static double Percent(PcaResult result, double variance) =>
        result.TotalVariance > 0 ? 100 * variance / result.TotalVariance : 0;

    private static PlotModel Loadings(DenseMatrix loadings, IReadOnlyList<string> features, List<string> caption)
    {
        int components = Math.Min(loadings.Rows, MostComponents);
        int[] shown = ShownFeatures(loadings, components);
        var cells = new double[shown.Length, components];
        for (int place = 0; place < shown.Length; place++)
        {
            for (int component = 0; component < components; component++)
                cells[place, component] = loadings[component, shown[place]];
        }
        int used = Enumerable.Range(0, loadings.Columns).Count(feature => IsUsed(feature));
        if (components < loadings.Rows)
            caption.Add($"Loadings are shown for the first {components} of {loadings.Rows} components.");
        if (shown.Length < used)
            caption.Add($"The {shown.Length} features with the largest loadings are shown, of {used:N0} that have one.");
        else if (used < loadings.Columns)
            caption.Add($"The components use {used} of the {loadings.Columns:N0} features.");
        Axis across = Panel.NamedAxis(AxisPosition.Bottom, PcaSummary.Names(components), "Component");
        Axis down = Panel.NamedAxis(AxisPosition.Left, Array.ConvertAll(shown, feature => features[feature]), "Feature");
        PlotModel panel = Charts.Heat("Loadings", cells, across, down, measure: null);
        if (components <= MostNumberedComponents && shown.Length <= MostNumberedFeatures)
            WriteNumbers(panel, cells);
        return panel;

        bool IsUsed(int feature) => Enumerable.Range(0, components).Any(component => loadings[component, feature] != 0);
    }

    private static void WriteNumbers(PlotModel panel, double[,] cells)
    {
        double largest = cells.Cast<double>().Max(Math.Abs);
        for (int row = 0; row < cells.GetLength(0); row++)
        {
            for (int column = 0; column < cells.GetLength(1); column++)
            {
                double loading = cells[row, column];
                if (loading == 0)
                    continue;
                TextAnnotation number = Panel.Caption($"{loading:0.00}", new DataPoint(column, row));
                number.Offset = default;
                number.TextVerticalAlignment = VerticalAlignment.Middle;
                number.TextColor = Math.Abs(loading) > DarkCell * largest ? OxyColors.White : Palette.Ink;
                panel.Annotations.Add(number);
            }
        }
    }

    /// <summary>Each component's strongest features in turn, gathered under the component in which each is largest.</summary>
    private static int[] ShownFeatures(DenseMatrix loadings, int components)
    {
        IEnumerable<int> inTurn = Enumerable.Range(0, components)
            .SelectMany(component => Strongest(component).Index())
            .OrderBy(ranked => ranked.Index)
            .Select(ranked => ranked.Item);
        IEnumerable<int> shown = inTurn.Distinct().Take(MostFeatures);
        return [.. shown.OrderBy(Owner).ThenByDescending(feature => Size(Owner(feature), feature))];

        double Size(int component, int feature) => Math.Abs(loadings[component, feature]);

        int Owner(int feature) => Enumerable.Range(0, components).MaxBy(component => Size(component, feature));

        IEnumerable<int> Strongest(int component) => Enumerable.Range(0, loadings.Columns)
            .Where(feature => Size(component, feature) > 0)
            .OrderByDescending(feature => Size(component, feature))
            .Take(MostFeatures);
    }

    private static PlotModel Scores(PcaResult result, IReadOnlyList<string>? classes, List<string> caption)
    {
        DenseMatrix scores = result.Scores!;
        bool hasTwo = scores.Columns > 1;
        PlotModel panel = Panel.WithAxes("Scores", hasTwo ? AxisTitle(0) : "Row", AxisTitle(hasTwo ? 1 : 0));
        int[] rows = [.. Panel.Thinned([.. Enumerable.Range(0, scores.Rows)], Panel.MostMarks / 2)];
        if (rows.Length < scores.Rows)
            caption.Add($"Scores are shown for {rows.Length:N0} of the {scores.Rows:N0} rows.");
        // Small groups are drawn last, so that large ones do not cover them.
        var groups = rows.GroupBy(row => classes?[row]).OrderByDescending(group => group.Count()).ToList();
        if (groups.Count > Palette.Count)
            groups = [.. rows.GroupBy(_ => (string?)null)];
        double radius = Math.Clamp(45 / Math.Sqrt(rows.Length), 1.5, 4);
        foreach (var (index, group) in groups.Index())
        {
            OxyColor colour = Palette.Faded(Palette.Colour(index), rows.Length > 1000 ? 0.5 : 0.8);
            panel.Series.Add(Panel.Dots(group.Select(PointOf), colour, radius, group.Key is { } name ? Panel.Label(name) : null));
        }
        return panel;

        string AxisTitle(int component) =>
            $"PC{component + 1} ({Percent(result, result.ExplainedVariance[component]):0.0}% of the variance)";

        DataPoint PointOf(int row) => hasTwo ? new(scores[row, 0], scores[row, 1]) : new(row + 1, scores[row, 0]);
    }

    private static PlotModel ByComponent(PcaResult result, List<string> caption)
    {
        const string Title = "Variance by component";
        const string Measure = "% of the total variance";
        Axis names = Panel.NamedAxis(AxisPosition.Left, PcaSummary.Names(result.Loadings.Rows), "Component");
        IEnumerable<double> explained = result.ExplainedVariance.Select(variance => Percent(result, variance));
        if (!result.CountsVarianceTwice)
            return Charts.Bars(Title, Measure, names, (null, Palette.Colour(0), explained));
        caption.Add("A component's adjusted variance is the part that the scores of the earlier ones do not explain.");
        IEnumerable<double> adjusted = result.AdjustedVariance.Select(variance => Percent(result, variance));
        return Charts.Bars(Title, Measure, names,
            ("Variance", Palette.Faint, explained), ("Adjusted", Palette.Colour(0), adjusted));
    }

    private static PlotModel ByGroup(
        PcaResult result, Fairness fairness, IReadOnlyList<GroupVariance>? unfair, List<string> caption)
    {
        bool showsLoss = fairness == Fairness.Loss;
        int[] order = PcaSummary.WorstFirst(result, fairness);
        Axis names = Panel.NamedAxis(AxisPosition.Left, Array.ConvertAll(order, group => result.Groups[group].Name), "Group");
        IEnumerable<double> ours = order.Select(group => Shown(group, result.Groups[group].Variance));
        IEnumerable<double> others =
            order.Select(group => Shown(group, unfair?[group].Variance ?? result.Groups[group].PcaVariance));
        if (showsLoss)
            caption.Add("A group's loss is how much less variance it keeps than under its own PCA, so shorter bars are better.");
        if (unfair is not null)
            caption.Add("The grey bars are for components that are as sparse, but were fitted without regard to the groups.");
        return Charts.Bars(showsLoss ? "Loss by group" : "Variance by group", showsLoss ? "Loss" : "Variance kept", names,
            ("These components", Palette.Colour(0), ours),
            (unfair is null ? "Plain PCA" : "Sparse, not fair", Palette.Faint, others));

        double Shown(int group, double variance) =>
            showsLoss ? Math.Max(result.Groups[group].BestVariance - variance, 0) : variance;
    }
}
