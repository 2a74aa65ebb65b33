using Expp.Numerics;
using OxyPlot;

namespace Expp.Cli.Plots;

/// <summary>Pictures of cuts and of QUBO answers.</summary>
internal static class BinaryPlot
{
    /// <summary>The matrix's pattern with the ones before the zeros, so that the entries that count form blocks.</summary>
    public static PlotModel Blocks(
        string title, string axis, SparseMatrix matrix, IReadOnlyList<int> bits, Func<int, int, bool> counts, string counted,
        string others)
    {
        var positions = new int[bits.Count];
        foreach (var (position, index) in Enumerable.Range(0, bits.Count).OrderByDescending(index => bits[index]).Index())
            positions[index] = position;
        int every = matrix.EntryCount / Panel.MostMarks + 1;
        PlotModel panel = Panel.Pattern(every > 1 ? $"{title} (a sample)" : title, axis);
        foreach (var marks in matrix
                .Entries()
                .Where((_, index) => index % every == 0)
                .GroupBy(entry => counts(bits[entry.Row], bits[entry.Column]))
                .OrderBy(marks => !marks.Key))
            panel.Series.Add(
                Panel.Cells(
                    marks.Select(entry => (positions[entry.Row], positions[entry.Column])),
                    bits.Count, marks.Key ? 0 : 1, marks.Key ? counted : others));
        return panel;
    }
}
