using Expp.Formats.Arrays;
using Expp.Formats.Opening;
using Expp.Formats.Parquet;
using Expp.Formats.Sparse;
using Expp.Formats.Tables;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats;

/// <summary>Reads tables and matrices: text, Excel, Parquet, NumPy, MATLAB, HDF5, IDX, Matrix Market and libsvm.</summary>
public static class TableReader
{
    /// <summary>The record of a reading lists the features one by one only if there are at most this many.</summary>
    private const int MostFeaturesListed = 200;

    /// <summary>Reads a table with one sample per row. Columns of text are carried along, and are not features.</summary>
    /// <exception cref="InputException">The file is missing, wrong, ambiguous or too large.</exception>
    public static Table Read(InputSource source, TableReadOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new TableReadOptions();
        return Reading.Run(source, options, reading => Describe(reading, Read(reading, options), options), cancellation);
    }

    /// <summary>
    /// Reads one label for each of <paramref name="rows"/> rows, from one column or row of numbers or text, with or without a
    /// header. Of several columns, the one headed <c>label</c>, <c>class</c> or the like is taken.
    /// </summary>
    /// <exception cref="InputException">The file does not hold that many labels.</exception>
    public static IReadOnlyList<string> ReadLabels(InputSource source, int rows, ReadOptions? options = null,
        CancellationToken cancellation = default) =>
        Reading.Run(source, options, reading => LabelFile.Read(reading, rows), cancellation);

    /// <summary>Reads a label for each row of a table. A file that names the rows may list them in any order.</summary>
    internal static IReadOnlyList<string> ReadLabels(
        InputSource source, Table table, ReadOptions options, CancellationToken cancellation) =>
        Reading.Run(source, options, reading => LabelFile.Read(reading, table.Values.Rows, table), cancellation);

    /// <summary>
    /// Reads a list with one name to a line, such as a vocabulary for <see cref="TableReadOptions.FeatureNames"/>.
    /// </summary>
    /// <exception cref="InputException">The file is missing or empty, or has several cells to a line.</exception>
    internal static IReadOnlyList<string> ReadNames(
        InputSource source, ReadOptions? options = null, CancellationToken cancellation = default) =>
        Reading.Run(source, options, FeatureNaming.Read, cancellation);

    internal static Table Read(Reading reading, TableReadOptions options)
    {
        if (options.FeatureNames is { } names)
            return FeatureNaming.ReadNamed(reading, options, names);
        FileFormat format = FormatDetector.Detect(reading);
        if (FormatDetector.IsArray(format))
        {
            // An array is turned as it is read, since the vectors beside it must fit the turned rows.
            Table array = ArrayInputs.ReadTable(reading, format, options);
            return Choose(reading, array, options with { Transpose = false });
        }
        if (format == FileFormat.MatrixMarket)
            return Choose(reading, MatrixTable.Unnamed(MatrixMarketFile.Read(reading).ToMatrix(reading)), options);
        if (format == FileFormat.Parquet && options.Format != FileFormat.Counts)
        {
            return options.Transpose
                ? Choose(reading, ParquetTable.Read(reading, new TableReadOptions()), options)
                : ParquetTable.Read(reading, options);
        }
        if (format == FileFormat.Libsvm || (format == FileFormat.Auto && IsLibsvm(reading)))
            return Choose(reading, LibsvmFile.Read(reading), options);
        return ReadRows(reading, format, options);
    }

    private static bool IsLibsvm(Reading reading)
    {
        if (reading.Options.Format != FileFormat.Auto || !LibsvmFile.IsRecognised(reading))
            return false;
        reading.Guess("format", "the file was read as libsvm", "its lines hold pairs of index:value", "--format csv");
        return true;
    }

    private static Table ReadRows(Reading reading, FileFormat format, TableReadOptions options)
    {
        DelimitedText.Prepare(reading, format, "a table");
        TextSample sample = TextSample.Read(reading);
        if (options.BlanksAreNaN && TriangleTable.Find(sample) is { } triangle)
            return Choose(reading, triangle.Read(reading, sample), options);
        bool mayBeCounts = options is { Format: FileFormat.Auto, BlanksAreNaN: false, NameHeadings.Count: 0 };
        if (options.Format == FileFormat.Counts || (mayBeCounts && CountList.IsRecognised(reading, sample, options)))
            return Choose(reading, CountList.Read(reading, sample), options);
        if (options.Transpose)
            return Choose(reading, new TextTable(reading, sample, new TableReadOptions()).Read(), options);
        Table table = new TextTable(reading, sample, options).Read();
        if (mayBeCounts && options.Columns.Count + options.TextColumns.Count == 0)
            CountList.Suggest(reading, table);
        return table;
    }

    /// <summary>Turns a table that was read whole, if the options say so, and chooses its columns.</summary>
    private static Table Choose(Reading reading, Table whole, TableReadOptions options)
    {
        if (whole.Values.Rows == 0 || whole.Values.Columns == 0)
            throw reading.Error($"there are no numbers to work on: the table is {whole.Values.Rows} by {whole.Values.Columns}.");
        return options.Transpose
            ? MatrixTable.Select(reading, MatrixTable.Transpose(reading, whole), options)
            : MatrixTable.Select(reading, whole, options);
    }

    /// <summary>Completes the record of the reading, and makes the checks that are the same for every format.</summary>
    private static Table Describe(Reading reading, Table table, TableReadOptions options)
    {
        string size = $"{Phrases.Count(table.Values.Rows, "row")} of {Phrases.Count(table.Values.Columns, "feature")}";
        reading.Contents = table.Values is SparseMatrix sparse
            ? $"{size} with {Phrases.Count(sparse.EntryCount, "non-zero")}"
            : size;
        table.IdColumn = table.TextColumns.FirstOrDefault(column => IdColumns.IsIdHeading(column.Name, 0)) ?? table.IdColumn;
        if (reading.Columns.Count == 0)
            RecordColumns(reading, table);
        foreach (string name in options.NumberColumns)
            RequireAmounts(reading, table, name);
        CarryUnknownFeatures(table, options);
        IdColumns.WarnOfFeatures(reading, table, options);
        foreach (string name in options.TextColumns)
            Lookalikes.WarnOfLabels(reading, table.Text(name).Cells);
        table.Report = reading.ToReport();
        table.Notes = table.Report.Sentences();
        table.Warnings = table.Report.Warnings;
        return table;
    }

    /// <summary>Features that a saved answer lacks go unused, so they are carried along like other such numbers.</summary>
    private static void CarryUnknownFeatures(Table table, TableReadOptions options)
    {
        if (!options.CarriesAll || options.KnownFeatures.Count == 0 || table.Values is not DenseMatrix)
            return;
        int[] known = FeatureMatch.Find(options.KnownFeatures, table.FeatureNames);
        int[] unknown = [.. Enumerable.Range(0, table.Values.Columns).Except(known)];
        // With no name in common, the features are matched by position.
        if (unknown.Length < table.Values.Columns && unknown.Length <= TextTable.MostNumbersCarried)
            table.UnusedColumns = [.. table.UnusedColumns, .. unknown.Select(table.AsText)];
    }

    private static void RequireAmounts(Reading reading, Table table, string name)
    {
        int row = Array.FindIndex(table.Numbers(name), value => !(value >= 0));
        if (row < 0)
            return;
        string place = $"row {row + 1} (counting from 1), column {Phrases.Quote(name)}";
        throw reading.Error($"in {place}, {MatrixTable.NotAnAmount(table.Text(name).Cells[row])}");
    }

    private static void RecordColumns(Reading reading, Table table)
    {
        if (table.FeatureNames.Count <= MostFeaturesListed)
            reading.Columns.AddRange(table.FeatureNames.Select(name => new InputColumn(name, ColumnRole.Feature)));
        foreach (TextColumn column in table.TextColumns)
            reading.Columns.Add(new InputColumn(column.Name, column == table.IdColumn ? ColumnRole.Id : ColumnRole.Text));
        foreach (TextColumn column in table.UnusedColumns)
            reading.Columns.Add(new InputColumn(column.Name, column == table.IdColumn ? ColumnRole.Id : ColumnRole.Unused));
    }
}
