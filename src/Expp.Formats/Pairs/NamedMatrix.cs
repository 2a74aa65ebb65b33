using Expp.Formats.Tables;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Pairs;

/// <summary>A matrix from a table, with the names of its rows and of its columns where the table gives them.</summary>
internal sealed record NamedMatrix(
    string File, Matrix Values, IReadOnlyList<string>? RowNames, IReadOnlyList<string>? ColumnNames)
{
    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    /// <summary>The names of the things that a square matrix relates. Headings are preferred to a count of the rows.</summary>
    public IReadOnlyList<string>? Names =>
        RowNames is null || (OnlyCount(RowNames) && ColumnNames is not null && !OnlyCount(ColumnNames)) ? ColumnNames : RowNames;

    /// <summary>Takes a table that was read with <see cref="TableReadOptions.CarriesAll"/>, which keeps its index.</summary>
    public static NamedMatrix Of(Table table)
    {
        IReadOnlyList<string>? rowNames =
            table.TextColumns.Select(column => column.Cells).FirstOrDefault(AreNames) ?? table.IdColumn?.Cells;
        bool hasHeadings = table.FeatureNames[0] != ColumnChoice.DefaultName(0) && AreNames(table.FeatureNames);
        return new NamedMatrix(
            table.Report.File, table.Values, AreNames(rowNames) ? rowNames : null, hasHeadings ? table.FeatureNames : null);
    }

    /// <summary>
    /// Puts a square matrix's columns in the order of its rows. Headings that differ from the rows' names, as abbreviations do,
    /// are taken in their order, unless one of them is the name of another row.
    /// </summary>
    /// <exception cref="InputException">The matrix is not square, or its columns are shuffled and lack a row's name.</exception>
    public NamedMatrix AsSquare()
    {
        if (Values.Rows != Values.Columns)
        {
            throw new InputException($"{File}: the matrix must be square, but its numbers are {Values.Rows} by {Values.Columns}. "
                + "Give a row and a column for each name, and not a list of from,to,value.");
        }
        if (RowNames is null || ColumnNames is null)
            return this;
        HashSet<string> rows = new(RowNames, AnyCase);
        bool isShuffled = ColumnNames.Zip(RowNames).Any(at => rows.Contains(at.First) && !AnyCase.Equals(at.First, at.Second));
        bool isIndex = SampleRow.CountUp(RowNames, 0) || SampleRow.CountUp(RowNames, 1);
        return AreSame(RowNames, ColumnNames) || (isShuffled && !isIndex) ? InOrderOf(RowNames, RowNames) : this;
    }

    /// <summary>Puts the rows and the columns in the order of these names. Where either side has none, the order stays.</summary>
    /// <exception cref="InputException">The matrix lacks one of the names, or has them the other way round.</exception>
    public NamedMatrix InOrderOf(IReadOnlyList<string>? rowNames, IReadOnlyList<string>? columnNames)
    {
        if (AreSame(RowNames, columnNames) && AreSame(ColumnNames, rowNames) && !AreSame(RowNames, rowNames))
            throw new InputException($"{File}: its rows have the names that its columns should have. Transpose it.");
        int[] rows = Positions(RowNames, rowNames, Values.Rows, "row");
        int[] columns = Positions(ColumnNames, columnNames, Values.Columns, "column");
        double[] values = [.. rows.SelectMany(row => columns.Select(column => Values[row, column]))];
        return new NamedMatrix(File, new DenseMatrix(rows.Length, columns.Length, values), rowNames, columnNames);
    }

    private static bool AreNames(IReadOnlyList<string>? cells) =>
        cells is not null && !cells.Contains("") && cells.Distinct().Count() == cells.Count;

    private static bool AreSame(IReadOnlyList<string>? first, IReadOnlyList<string>? second) =>
        first is not null && second is not null && first.ToHashSet().SetEquals(second);

    /// <summary>Names such as V1, V2 or 0, 1 only count the rows or the columns.</summary>
    private static bool OnlyCount(IReadOnlyList<string> names)
    {
        string[] numbers = [.. names.Select(name => string.Concat(name.SkipWhile(letter => !char.IsAsciiDigit(letter))))];
        return SampleRow.CountUp(numbers, 0) || SampleRow.CountUp(numbers, 1);
    }

    private int[] Positions(IReadOnlyList<string>? own, IReadOnlyList<string>? wanted, int count, string line)
    {
        if (own is null || wanted is null || (!wanted.Intersect(own, AnyCase).Any() && (OnlyCount(own) || OnlyCount(wanted))))
            return [.. Enumerable.Range(0, count)];
        Dictionary<string, int> positions = own.Index().ToDictionary(name => name.Item, name => name.Index);
        if (wanted.FirstOrDefault(name => !positions.ContainsKey(name)) is { } missing)
            throw new InputException(
                $"{File}: no {line} is named {Phrases.Quote(missing)}. Its {line}s are {Phrases.List([.. own])}.");
        return [.. wanted.Select(name => positions[name])];
    }
}
