using Expp.Formats.Opening;
using Expp.Formats.Points;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats;

/// <summary>How a set of points becomes a weighted graph.</summary>
public enum PointGraph
{
    /// <summary>All distances, divided by their mean over distinct pairs.</summary>
    Distance,

    /// <summary>exp(−2 × the scaled distance), with a zero diagonal.</summary>
    Kernel,

    /// <summary>The Delaunay edges of points in a plane, weighted by length and divided by the mean edge length.</summary>
    Delaunay,
}

/// <summary>Named points as read from a table.</summary>
public sealed class PointSet
{
    internal PointSet(IReadOnlyList<string> names, Table table)
    {
        Names = names;
        Coordinates = table.Values.ToDense();
        Notes = table.Notes;
        Warnings = table.Warnings;
    }

    /// <summary>Each point's name; its row number from 0 if the table gives none.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>One point per row.</summary>
    public DenseMatrix Coordinates { get; }

    /// <summary>What was read, as sentences for a summary.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Guesses that the user should check.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>Reads sets of points, and turns two of them into graphs to match.</summary>
public static class PointSets
{
    private static readonly string[] NameHeadings = ["name", "id"];
    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    /// <summary>
    /// Reads one point per row. The names come from <paramref name="nameColumn"/>, else from a column headed <c>name</c> or
    /// <c>id</c>, else from the first text column that has no repeats.
    /// </summary>
    /// <exception cref="InputException">The table cannot be read, or a name is empty or repeated.</exception>
    public static PointSet Read(InputSource source, string? nameColumn = null, TableReadOptions? options = null,
        CancellationToken cancellation = default)
    {
        options ??= new TableReadOptions();
        TableReadOptions withNames = options with
        {
            NameHeadings = NameHeadings,
            TextColumns = nameColumn is null ? options.TextColumns : [.. options.TextColumns, nameColumn],
        };
        Table table = TableReader.Read(source, withNames, cancellation);
        string[] excluded = string.Join(',', options.Exclude).Split(',', StringSplitOptions.TrimEntries);
        List<TextColumn> columns = [.. table.TextColumns.Where(column => !excluded.Contains(column.Name, AnyCase))];
        TextColumn? names = nameColumn is null ? ChooseNames(columns) : table.Text(nameColumn);
        if (names is not null && FirstBadName(names) is >= 0 and int row)
        {
            throw new InputException($"{source.Name}, row {row + 1} of the data, column {Phrases.Quote(names.Name)}: the name "
                + $"{Phrases.Quote(names.Cells[row])} is empty or repeated. Correct it, or choose a column with --name.");
        }
        if (names is null && columns.Count > 0)
            table.Notes = [.. table.Notes, "No text column gives each point a name of its own, so they are numbered from 0."];
        return new PointSet(names?.Cells ?? LazyNames.Numbered(table.Values.Rows, 0), table);
    }

    /// <summary>
    /// The graphs of two point sets. Lengths are divided by their mean, so units and position do not matter. Sets of equal size
    /// each use their own mean, and otherwise both use the smaller set's. Delaunay graphs are sparse, and there points that
    /// coincide share their neighbours.
    /// </summary>
    /// <exception cref="ArgumentException">A coordinate is not finite, or Delaunay points have more than two.</exception>
    /// <exception cref="InsufficientMemoryException">The graphs do not fit in memory.</exception>
    public static (Matrix A, Matrix B) ToGraphs(DenseMatrix a, DenseMatrix b, PointGraph kind)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentNullException.ThrowIfNull(b);
        if (!Enum.IsDefined(kind))
            throw new ArgumentException($"There is no kind of point graph {kind}.");
        double bytes = 8.0 * a.Rows * a.Rows + 8.0 * b.Rows * b.Rows;
        if (kind != PointGraph.Delaunay && (bytes > ReadMemory.Total || Math.Max(a.Rows, b.Rows) > Math.Sqrt(Array.MaxLength)))
        {
            throw new InsufficientMemoryException($"All distances among {a.Rows} and {b.Rows} points need "
                + $"{ReadMemory.Describe(bytes)} of memory. The limits are {ReadMemory.Describe(ReadMemory.Total)} and 46,340 "
                + "points. A Delaunay graph needs far less.");
        }
        var first = new PointDistances(a, kind);
        var second = new PointDistances(b, kind);
        PointDistances smaller = a.Rows < b.Rows ? first : second;
        // One point, or several in one place, have no scale to lend.
        bool keepOwnScales = a.Rows == b.Rows || smaller.Mean == 0;
        return (first.ToGraph(keepOwnScales ? first : smaller), second.ToGraph(keepOwnScales ? second : smaller));
    }

    /// <summary>A column headed as names is chosen even if it has repeats, so that they are reported.</summary>
    private static TextColumn? ChooseNames(List<TextColumn> columns)
    {
        List<TextColumn> headed =
            [.. NameHeadings.SelectMany(word => columns.Where(column => AnyCase.Equals(column.Name, word)))];
        List<TextColumn> candidates = headed.Count > 0 ? headed : columns;
        return candidates.Find(column => FirstBadName(column) < 0) ?? headed.FirstOrDefault();
    }

    /// <summary>The first row whose name is empty or repeated, or −1.</summary>
    private static int FirstBadName(TextColumn column)
    {
        var seen = new HashSet<string> { "" };
        int good = column.Cells.TakeWhile(seen.Add).Count();
        return good < column.Cells.Count ? good : -1;
    }
}
