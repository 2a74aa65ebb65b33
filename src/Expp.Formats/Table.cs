using System.Globalization;
using System.Text;
using Expp.Formats.Tables;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats;

/// <summary>A column that is not a feature: names, labels or groups.</summary>
/// <param name="Name">The column's heading.</param>
/// <param name="Cells">One cell for each row.</param>
public sealed record TextColumn(string Name, IReadOnlyList<string> Cells);

/// <summary>A table as read from a file, one sample per row.</summary>
public sealed class Table
{
    internal Table(Matrix values, IReadOnlyList<string> featureNames, IReadOnlyList<TextColumn> textColumns)
    {
        Values = values;
        FeatureNames = featureNames;
        TextColumns = textColumns;
    }

    /// <summary>The features, all finite. Sparse if the file was.</summary>
    public Matrix Values { get; }

    /// <summary>The heading of each column of <see cref="Values"/>; <c>column1</c> and so on where the file has none.</summary>
    public IReadOnlyList<string> FeatureNames { get; }

    /// <summary>The other columns.</summary>
    public IReadOnlyList<TextColumn> TextColumns { get; }

    /// <summary>What was read and passed over, as sentences for a summary.</summary>
    public IReadOnlyList<string> Notes { get; internal set; } = [];

    /// <summary>Guesses that the user should check.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    /// <summary>How the file was read.</summary>
    public InputReport Report { get; internal set; } = new();

    /// <summary>The column that is headed as an id, or else a data frame's index, if the table has either.</summary>
    internal TextColumn? IdColumn { get; set; }

    /// <summary>The columns of numbers that <see cref="TableReadOptions.CarriesAll"/> keeps, as the file has them.</summary>
    internal IReadOnlyList<TextColumn> UnusedColumns { get; set; } = [];

    /// <summary>The text columns that were listed among the features.</summary>
    internal IReadOnlyList<TextColumn> Categories { get; set; } = [];

    /// <summary>How the file writes the numbers that its text columns hold.</summary>
    internal NumberStyle Style { get; init; } = NumberStyle.Plain;

    /// <summary>The heading of each entry of <see cref="TableReadOptions.TextColumns"/>, which may have been a number.</summary>
    internal IReadOnlyDictionary<string, string>? Aliases { get; set; }

    /// <summary>Finds a text column by name, in any letter case, or as it was given in the options.</summary>
    /// <exception cref="ArgumentException">There is no such text column.</exception>
    public TextColumn Text(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        string[] names = [.. TextColumns.Select(column => column.Name)];
        int index = ColumnChoice.IndexOf(names, Aliases?.GetValueOrDefault(name) ?? name);
        if (index < 0)
            throw new ArgumentException($"There is no text column {Phrases.Quote(name)}, only: {Phrases.List(names)}.");
        return TextColumns[index];
    }

    /// <summary>A feature's values as text. Whole numbers are written out, since they may be ids.</summary>
    internal TextColumn AsText(int feature) => new(FeatureNames[feature], [.. Enumerable.Range(0, Values.Rows)
        .Select(row => Values[row, feature])
        .Select(value => value.ToString(double.IsInteger(value) ? "F0" : "R", CultureInfo.InvariantCulture))]);

    /// <summary>The values of one of <see cref="TableReadOptions.NumberColumns"/>, with NaN for a cell that has none.</summary>
    internal double[] Numbers(string name) => [.. Text(name).Cells.Select(cell =>
        Style.Read(Encoding.UTF8.GetBytes(cell), out double value) is CellKind.Number or CellKind.Thousands
            ? value
            : double.NaN)];
}
