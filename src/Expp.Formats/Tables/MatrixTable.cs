using Expp.Formats.Opening;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Tables;

/// <summary>Turns, selects from and checks a table that is already in memory.</summary>
internal static class MatrixTable
{
    public static Table Unnamed(Matrix values) => new(values, new LazyNames(values.Columns, ColumnChoice.DefaultName), []);

    public static string NotAnAmount(string cell) => $"{Phrases.Quote(cell)} must be a number that is not negative. Correct it.";

    public static string Negative(double value) =>
        $"{Phrases.Number(value)} is negative, which this problem does not allow. Correct it; --exclude leaves a column out.";

    /// <summary>The headings become a column of names, and the first text column becomes the headings.</summary>
    public static Table Transpose(Reading reading, Table table)
    {
        string[] leftOut = [.. table.TextColumns.Skip(1).Select(column => column.Name)];
        if (leftOut.Length > 0)
            reading.Notes.Add($"Left out in turning: {Phrases.List(leftOut)}.");
        if (table.TextColumns.Count == 0 && IdColumns.HasIdAsWord(table.FeatureNames[0]))
        {
            reading.Warn($"column {Phrases.Quote(table.FeatureNames[0])} was turned into a sample. "
                + "If it names the features, head it just 'id'.");
        }
        ReadMemory.Require(table.Values is SparseMatrix sparse
            ? 24.0 * sparse.EntryCount
            : 16.0 * table.Values.Rows * table.Values.Columns);
        Table turned = Unnamed(table.Values.Transpose());
        IReadOnlyList<string> headings =
            table.TextColumns.Count > 0 ? ColumnChoice.Distinct(table.TextColumns[0].Cells) : turned.FeatureNames;
        bool hadHeadings = table.FeatureNames[0] is not ("column0" or "column1" or "column2");
        return new Table(turned.Values, headings, hadHeadings ? [new TextColumn("name", table.FeatureNames)] : []);
    }

    /// <summary>Applies the choice of columns, and refuses the entries that no solver could use.</summary>
    public static Table Select(Reading reading, Table whole, TableReadOptions options)
    {
        int numeric = whole.FeatureNames.Count;
        var names = new LazyNames(numeric + whole.TextColumns.Count,
            index => index < numeric ? whole.FeatureNames[index] : whole.TextColumns[index - numeric].Name);
        bool mayHaveIds = whole.FeatureNames is not LazyNames && !options.BlanksAreNaN;
        var choice = new ColumnChoice(reading, options, names, mayHaveIds);
        if (choice.TakesAll)
            return Checked(reading, whole, options);
        int[] features = choice.Features(column => column < numeric);
        int text = Array.FindIndex(features, column => column >= numeric);
        if (text >= 0)
            throw reading.Error($"column {Phrases.Quote(names[features[text]])} holds text. Take it out of --columns.");
        if (features.Length == 0 && !choice.NeedsNoFeatures)
            throw choice.NoFeatures();
        IEnumerable<TextColumn> numbersAsText =
            Enumerable.Range(0, numeric).Where(choice.RulesOut).Select(column => AsText(names[column], whole.Values, column));
        TextColumn[] texts = [.. whole.TextColumns, .. numbersAsText];
        Matrix values = FeatureMatch.Select(whole.Values, features);
        var table = new Table(values, Array.ConvertAll(features, column => names[column]), texts) { IdColumn = whole.IdColumn };
        return Checked(reading, choice.Complete(table), options);
    }

    private static TextColumn AsText(string name, Matrix values, int column)
    {
        var cells = new double[values.Rows];
        for (int row = 0; row < cells.Length; row++)
            cells[row] = values[row, column];
        return new TextColumn(name, new LazyNames(cells.Length, row => Phrases.Number(cells[row])));
    }

    /// <summary>Refuses the entries that no solver could use.</summary>
    public static Table Checked(Reading reading, Table table, TableReadOptions options)
    {
        double least = options.AllowNegative ? double.MinValue : 0;
        bool IsUsable(double value) =>
            (value >= least && value <= double.MaxValue) || (options.BlanksAreNaN && double.IsNaN(value));
        ReadOnlySpan<double> values = table.Values is DenseMatrix dense ? dense.Values : [];
        for (int index = 0; index < values.Length; index++)
        {
            if (!IsUsable(values[index]))
                throw BadEntry(reading, table, index / table.Values.Columns, index % table.Values.Columns, values[index]);
        }
        foreach (var (row, column, value) in (table.Values as SparseMatrix)?.Entries() ?? [])
        {
            if (!IsUsable(value))
                throw BadEntry(reading, table, row, column, value);
        }
        return table;
    }

    private static InputException BadEntry(Reading reading, Table table, int row, int column, double value)
    {
        string place = $"row {row + 1} (counting from 1), column {Phrases.Quote(table.FeatureNames[column])}";
        string fault = double.IsFinite(value)
            ? Negative(value)
            : $"the value is missing or not finite ({Phrases.Number(value)}). Replace it; --exclude leaves a column out.";
        return new InputException($"{reading.Source.Name}, {place}: {fault}");
    }
}
