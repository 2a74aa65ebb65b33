using Expp.Formats.Opening;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Tables;

/// <summary>
/// Tells which columns identify a table's rows. One that is headed as an id is never a feature. One that only looks like an id
/// stays a feature, with a warning.
/// </summary>
internal static class IdColumns
{
    /// <summary>A column must number at least this many rows before that is more than chance.</summary>
    public const int FewestNumberedRows = 10;

    /// <summary>Whether a heading marks an id, or a data frame's index that was saved once more.</summary>
    public static bool IsIdHeading(string heading, int column)
    {
        bool isSavedIndex = heading.StartsWith("Unnamed: 0", StringComparison.Ordinal)
            || heading.StartsWith("__index_level_", StringComparison.Ordinal);
        // In the first column, an unnamed index is told by its cells.
        bool isFirstIndex = column == 0 && ColumnChoice.IsUnnamed(heading);
        return (isSavedIndex && !isFirstIndex) || Phrases.Word(heading) is "id" or "rownames" or "rowname";
    }

    /// <summary>Records a column that was left out for its heading. A measurement may be called ID too.</summary>
    public static void RecordLeftOut(Reading reading, TextColumn id)
    {
        string choice = $"column {Phrases.Quote(id.Name)} was left out of the features";
        const string Flag = "--columns with all the features";
        List<string> cells = [.. id.Cells.Take(100)];
        bool hasFractions = cells.Exists(cell => NumberStyle.IsNumeric(cell) && cell.TrimEnd('0') is [.., not ('.' or ',')] digits
            && digits.AsSpan().ContainsAny('.', ','));
        if (hasFractions)
            reading.Doubt($"column {id.Name}", choice, "its heading marks an id, although it holds fractions", Flag);
        else
            reading.Guess($"column {id.Name}", choice, "its heading marks an id", Flag);
    }

    public static void WarnOfFeatures(Reading reading, Table table, TableReadOptions options)
    {
        if (table.Values is not DenseMatrix values || table.FeatureNames is LazyNames || options.Columns.Count > 0)
            return;
        for (int column = 0; column < values.Columns; column++)
        {
            string name = table.FeatureNames[column];
            bool isWanted = IsIdHeading(name, column) || options.KnownFeatures.Contains(name);
            bool isUnused = table.UnusedColumns.Any(unused => unused.Name == name);
            if (!isWanted && !isUnused && SignOfId(values, column, name) is { } sign)
            {
                reading.Doubt($"column {name}", $"column {Phrases.Quote(name)} is a feature although {sign}",
                    "only a column that is headed just 'id' is left out", $"--exclude {Phrases.Argument(name)}");
            }
        }
    }

    private static string? SignOfId(DenseMatrix values, int column, string name)
    {
        if (!double.IsInteger(values[0, column]))
            return null;
        string word = Phrases.Word(name);
        if (HasIdAsWord(name) && Cells(values, column).All(double.IsInteger))
            return "its heading suggests an id";
        bool mayBeId = word.EndsWith("id", StringComparison.Ordinal) || word.EndsWith("number", StringComparison.Ordinal)
            || word is "index" or "idx" or "level0" or "key" or "no" or "nr" or "row" or "obs" or "serial";
        if (mayBeId && values.Rows > 2 && AreDistinctWholes(Cells(values, column)))
            return "its heading and its numbers suggest an id";
        bool isTime = word is "year" or "month" or "week" or "day" or "time" or "t" or "age";
        // A square table may be one of distances along a line, whose first column counts by chance.
        if (column > 0 || isTime || values.Rows < FewestNumberedRows || values.Rows == values.Columns)
            return null;
        IEnumerable<double> cells = Cells(values, column);
        return AreDistinctWholes(cells) && cells.Max() - cells.Min() == values.Rows - 1 ? "it counts the rows" : null;
    }

    /// <summary>As in customer_id, CustomerID and id_store, but not in acid or LIPID.</summary>
    public static bool HasIdAsWord(string name) => name
        is [.., '_' or ' ' or '.' or '-', 'i' or 'I', 'd' or 'D']
        or [.., >= 'a' and <= 'z', 'I', 'd' or 'D']
        or ['i' or 'I', 'd' or 'D', '_' or ' ' or '.', ..];

    private static IEnumerable<double> Cells(DenseMatrix values, int column) =>
        Enumerable.Range(0, values.Rows).Select(row => values[row, column]);

    private static bool AreDistinctWholes(IEnumerable<double> cells)
    {
        var seen = new HashSet<double>();
        return cells.All(cell => double.IsInteger(cell) && seen.Add(cell));
    }
}
