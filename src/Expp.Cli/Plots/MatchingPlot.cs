using Expp.Numerics;
using Expp.Problems.Matching;
using OxyPlot;

namespace Expp.Cli.Plots;

/// <summary>Pictures of matchings and of QAP answers.</summary>
internal static class MatchingPlot
{
    /// <summary>More lines than this hide the points.</summary>
    private const int MostLines = 300;

    /// <summary>The two point sets side by side, in their first two coordinates, with matched points joined.</summary>
    public static PlotModel Points(DenseMatrix a, DenseMatrix b, MatchingResult result, IReadOnlyList<(int A, int B)>? truth)
    {
        var (left, right) = (InUnitSquare(a, 0), InUnitSquare(b, 1.25));
        (int A, int B)[] pairs = [.. Panel.Thinned(result.Pairs, MostLines)];
        PlotModel panel = Panel.Canvas(
            pairs.Length < result.Pairs.Count ? $"{pairs.Length} of the {result.Pairs.Count} matched pairs" : "Matched points");
        HashSet<(int, int)> correct = [.. truth ?? []];
        foreach (var lines in pairs.GroupBy(correct.Contains).OrderByDescending(lines => lines.Key))
        {
            var (colour, title) =
                truth is null ? (Panel.Colour(5), null)
                : lines.Key ? (Panel.Colour(2), "correct")
                : (Panel.Colour(1), "wrong");
            panel.Series.Add(
                Panel.Segments(
                    lines.Select(pair => (left[pair.A], right[pair.B])),
                    OxyColor.FromAColor(150, colour), pairs.Length > 100 ? 0.5 : 1, title));
        }
        double size = Math.Clamp(30 / Math.Sqrt(Math.Max(a.Rows, b.Rows)), 1, 3.5);
        panel.Series.Add(Panel.Dots(left, Panel.Colour(0), size, "A"));
        panel.Series.Add(Panel.Dots(right, Panel.Colour(6), size, "B"));
        return panel;
    }

    /// <summary>Both adjacency patterns, with B's nodes in the positions of their partners.</summary>
    public static PlotModel Patterns(Matrix a, Matrix b, MatchingResult result)
    {
        var positions = new int[b.Rows];
        foreach (var (node, partner) in result.Pairs.Concat(
                result.UnmatchedB.Index().Select(spare => (a.Rows + spare.Index, spare.Item))))
            positions[partner] = node;
        HashSet<(int, int)> edgesA = [.. a.ToSparse().Entries().Select(entry => (entry.Row, entry.Column))];
        HashSet<(int, int)> edgesB = [.. b.ToSparse().Entries().Select(entry => (positions[entry.Row], positions[entry.Column]))];
        (int Row, int Column)[] entries = [.. edgesA.Union(edgesB)];

        PlotModel panel = Panel.Pattern(
            $"Adjacency patterns, overlaid{(entries.Length > Panel.MostMarks ? " (a sample)" : "")}", "Node of A");
        string[] titles = ["in both", "only in A", "only in B"];
        int Kind((int, int) entry) => !edgesB.Contains(entry) ? 1 : edgesA.Contains(entry) ? 0 : 2;
        foreach (var marks in Panel.Thinned(entries).GroupBy(entry => Kind(entry)).OrderBy(marks => marks.Key))
            panel.Series.Add(
                Panel.Cells(
                    marks, Math.Max(a.Rows, b.Rows), marks.Key,
                    $"{titles[marks.Key]}: {entries.Count(entry => Kind(entry) == marks.Key)}"));
        return panel;
    }

    /// <summary>
    /// Each entry of A against the entry of B that it meets. A low sum keeps the corner of large and large empty.
    /// </summary>
    public static PlotModel Products(Matrix a, Matrix b, IReadOnlyList<int> permutation)
    {
        int size = permutation.Count;
        DataPoint[] meetings =
        [
            .. Enumerable
                .Range(0, size * size)
                .Select(index => Math.DivRem(index, size))
                .Select(at => new DataPoint(a[at.Quotient, at.Remainder], b[permutation[at.Quotient], permutation[at.Remainder]]))
                .Distinct(),
        ];
        PlotModel panel = Panel.WithAxes("Which entries meet", "A[i,j]", "B[p(i),p(j)]");
        panel.Series.Add(
            Panel.Dots(Panel.Thinned(meetings), OxyColor.FromAColor(170, Panel.Colour(0)), meetings.Length > 1000 ? 1.5 : 3));
        return panel;
    }

    private static DataPoint[] InUnitSquare(DenseMatrix points, double left)
    {
        DataPoint[] flat =
        [
            .. Enumerable
                .Range(0, points.Rows)
                .Select(row => new DataPoint(points[row, 0], points.Columns > 1 ? points[row, 1] : 0)),
        ];
        var (lowX, highX, lowY, highY) = (
            flat.Min(point => point.X),
            flat.Max(point => point.X),
            flat.Min(point => point.Y),
            flat.Max(point => point.Y));
        double extent = Math.Max(highX - lowX, highY - lowY) is > 0 and var span ? span : 1;
        return
        [
            .. flat.Select(point => new DataPoint(
                left + (point.X - (lowX + highX) / 2) / extent, (point.Y - (lowY + highY) / 2) / extent)),
        ];
    }
}
