using System.Globalization;
using Expp.Formats.Tables;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats;

/// <summary>A table of centres as it was read, before it is lined up with any data.</summary>
/// <param name="File">The file's name, for messages.</param>
/// <param name="Table">Its columns.</param>
/// <param name="FeatureNames">
/// The features that it names, which must stay features of the data even if they look like ids.
/// </param>
internal sealed record SavedCenters(string File, Table Table, IReadOnlyList<string> FeatureNames);

/// <summary>
/// Rows and centres with the same features in the same order, and the deviations that were saved with the centres.
/// </summary>
internal sealed record MatchedCenters(
    Matrix Data, DenseMatrix Centers, IReadOnlyList<string> FeatureNames, double[]? Deviations, IReadOnlyList<string> Warnings)
{
    /// <summary>Whether the two features are a latitude and then a longitude.</summary>
    public bool IsOnGlobe { get; init; }
}

/// <summary>
/// Saved cluster centres: a table with a row for each centre and a column for each feature. Every release must read what any
/// earlier one wrote, so a new fact gets a new heading that begins with <c>expp:</c>, and no heading ever changes its meaning.
/// </summary>
internal static class CentersFile
{
    /// <summary>Headings that begin with this are ours, and are never a feature's own name.</summary>
    private const string Reserved = "expp:";

    /// <summary>The heading above each centre's label.</summary>
    private const string Number = "expp:cluster";

    /// <summary>Before a feature's name, this heads what a standardized run divided that feature by.</summary>
    private const string Deviation = "expp:deviation:";

    /// <summary>
    /// Before a feature's name, this says that it is a latitude and the other a longitude. It heads the globe's radius.
    /// </summary>
    private const string Latitude = "expp:latitude:";

    /// <summary>The radius of the globe that centres have been saved on, in kilometres.</summary>
    private const double GlobeRadius = 6371;

    /// <summary>This goes before a feature's name that would otherwise look like one of our headings.</summary>
    private const string Escaped = "expp:feature:";

    /// <summary>What people write above the row numbers of a plain table of centres.</summary>
    private const string PlainNumber = "cluster";

    public static TableReadOptions ReadOptions { get; } = new() { NameHeadings = [Number] };

    public static void Write(
        CsvWriter csv, IReadOnlyList<string> features, DenseMatrix centers, IReadOnlyList<double>? deviations, bool isOnGlobe)
    {
        List<(string Heading, double Value)> constants = [];
        if (deviations is not null)
            constants.AddRange(features.Select(name => Deviation + name).Zip(deviations));
        if (isOnGlobe)
            constants.Add((Latitude + features[0], GlobeRadius));
        IEnumerable<string> featureHeadings = features.Select(name => Has(name, Reserved) ? Escaped + name : name);
        csv.Row([Number, .. featureHeadings, .. constants.Select(constant => constant.Heading)]);
        for (int cluster = 0; cluster < centers.Rows; cluster++)
        {
            csv.Cell(cluster);
            foreach (double value in centers.Row(cluster))
                csv.Cell(value);
            foreach (var (_, value) in constants)
                csv.Cell(value);
            csv.EndRow();
        }
    }

    /// <summary>Reads a table of centres, with <see cref="ReadOptions"/> or a copy of them that reports its progress.</summary>
    public static SavedCenters Read(InputSource source, TableReadOptions options, CancellationToken cancellation)
    {
        Table table = TableReader.Read(source, options, cancellation);
        return new SavedCenters(source.Name, table, [.. table.FeatureNames.Select(Unescape)]);
    }

    /// <summary>Lines up the data's features with the centres'.</summary>
    /// <param name="centers">The saved centres.</param>
    /// <param name="data">The rows to assign.</param>
    /// <param name="isOnGlobe">Whether the user has said that the data's two features are a latitude and a longitude.</param>
    /// <exception cref="InputException">The table is not one of centres for this data.</exception>
    public static MatchedCenters Match(SavedCenters centers, Table data, bool isOnGlobe)
    {
        var (file, saved, _) = centers;
        RefuseUnknownHeadings(saved, file, data);
        int[] columns = CoordinateColumns(saved, data);
        if (columns.Length == 0)
            throw new InputException($"{file}: there is no column of centres.");
        string? latitude = ReadLatitudeName(saved, file) ?? (isOnGlobe ? data.FeatureNames[0] : null);
        if (latitude is not null)
            columns = LatitudeFirst(centers, columns, latitude, data);

        string[] names = Array.ConvertAll(columns, column => centers.FeatureNames[column]);
        List<string> warnings = [];
        int[] features = FeatureMatch.Columns(names, data.FeatureNames, file, "centres", warnings.Add);
        DenseMatrix positions = DenseMatrix.FromRows(
            [.. RowsInOrder(saved, file).Select(row => Array.ConvertAll(columns, column => saved.Values[row, column]))]);
        string[] featureNames = Array.ConvertAll(features, feature => data.FeatureNames[feature]);
        Matrix values = FeatureMatch.Select(data.Values, features);
        return new(values, positions, featureNames, ReadDeviations(saved, names, file), warnings)
        {
            IsOnGlobe = latitude is not null,
        };
    }

    /// <summary>Puts a cell for each row of the file in the order of the clusters.</summary>
    public static string[]? InOrder(SavedCenters centers, IReadOnlyList<string>? cells) =>
        cells is null ? null : Array.ConvertAll(RowsInOrder(centers.Table, centers.File), row => cells[row]);

    private static string? ReadLatitudeName(Table saved, string file)
    {
        int[] marked = [.. Enumerable.Range(0, saved.Values.Columns).Where(column => Has(saved.FeatureNames[column], Latitude))];
        if (marked.Length == 0)
            return null;
        string heading = saved.FeatureNames[marked[0]];
        if (marked.Length > 1 || Enumerable.Range(0, saved.Values.Rows).Any(row => saved.Values[row, marked[0]] != GlobeRadius))
            throw new InputException(
                $"{file}: only one column may be like {Phrases.Quote(heading)}, and it must hold {GlobeRadius}.");
        return heading[Latitude.Length..];
    }

    /// <summary>
    /// The two columns of a place. A plain table of depots may have others, such as a capacity, which are passed over.
    /// </summary>
    private static int[] LatitudeFirst(SavedCenters centers, int[] columns, string latitude, Table data)
    {
        string[] names = Array.ConvertAll(columns, column => centers.FeatureNames[column]);
        int[] shared = [.. columns.Where(column => ColumnChoice.IndexOf(data.FeatureNames, centers.FeatureNames[column]) >= 0)];
        int[] pair = columns.Length == 2 ? columns : shared;
        if (pair.Length != 2)
            throw new InputException($"{centers.File}: a place needs a latitude and a longitude, not: {Phrases.List(names)}.");
        return Same(centers.FeatureNames[pair[1]], latitude) ? [pair[1], pair[0]] : pair;
    }

    private static int[] CoordinateColumns(Table saved, Table data)
    {
        bool hasOurNumbers = saved.TextColumns.Any(column => Same(column.Name, Number));
        bool IsCoordinate(string heading)
        {
            bool isRowNumber =
                !hasOurNumbers && Same(heading, PlainNumber) && ColumnChoice.IndexOf(data.FeatureNames, heading) < 0;
            return !isRowNumber && !Has(heading, Deviation) && !Has(heading, Latitude);
        }

        return [.. Enumerable.Range(0, saved.Values.Columns).Where(column => IsCoordinate(saved.FeatureNames[column]))];
    }

    private static string Unescape(string heading) => Has(heading, Escaped) ? heading[Escaped.Length..] : heading;

    private static bool Has(string heading, string prefix) => heading.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);

    private static bool Same(string heading, string other) => heading.Equals(other, StringComparison.OrdinalIgnoreCase);

    /// <summary>A column that was passed over might change what the centres mean.</summary>
    private static void RefuseUnknownHeadings(Table saved, string file, Table data)
    {
        foreach (string heading in saved.FeatureNames.Concat(saved.TextColumns.Select(column => column.Name)))
        {
            bool isKnown = Same(heading, Number) || Has(heading, Deviation) || Has(heading, Latitude) || Has(heading, Escaped);
            if (Has(heading, Reserved) && !isKnown)
                throw new InputException(
                    $"{file}: column {Phrases.Quote(heading)} is from a later release of expp. Upgrade to use this file.");
        }
        foreach (TextColumn column in saved.TextColumns.Where(column => !Same(column.Name, Number)))
        {
            bool isFeature = ColumnChoice.IndexOf(data.FeatureNames, column.Name) >= 0;
            if (isFeature || Has(column.Name, Reserved))
                throw new InputException(
                    $"{file}: column {Phrases.Quote(column.Name)} must hold numbers, not {Phrases.Quote(column.Cells[0])}.");
        }
    }

    /// <summary>The row of each cluster. Sorting the file in a spreadsheet must not renumber them.</summary>
    private static int[] RowsInOrder(Table saved, string file)
    {
        int count = saved.Values.Rows;
        if (saved.TextColumns.FirstOrDefault(column => Same(column.Name, Number)) is not { } numbers)
            return [.. Enumerable.Range(0, count)];
        int[] rows = [.. Enumerable.Repeat(-1, count)];
        foreach (var (row, cell) in numbers.Cells.Index())
        {
            bool whole = int.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out int cluster);
            bool isUnusedLabel = whole && (uint)cluster < count && rows[cluster] < 0;
            if (!isUnusedLabel)
            {
                throw new InputException(
                    $"{file}: column '{Number}' must hold each number from 0 to {count - 1} once, but centre {row + 1} has "
                    + $"{Phrases.Quote(cell)}. Renumber the centres, or remove that column.");
            }
            rows[cluster] = row;
        }
        return rows;
    }

    private static double[]? ReadDeviations(Table saved, string[] features, string file)
    {
        if (!saved.FeatureNames.Any(heading => Has(heading, Deviation)))
            return null;
        string[] headings = Array.ConvertAll(features, name => Deviation + name);
        int[] columns = FeatureMatch.Find(headings, saved.FeatureNames);
        var deviations = new double[features.Length];
        for (int feature = 0; feature < features.Length; feature++)
        {
            string heading = Phrases.Quote(headings[feature]);
            int column = columns[feature];
            if (column < 0)
                throw new InputException($"{file}: column {heading} is missing. Every feature needs a deviation, or none.");
            double first = saved.Values[0, column];
            bool isConstant = Enumerable.Range(0, saved.Values.Rows).All(row => saved.Values[row, column] == first);
            if (first <= 0 || !isConstant)
                throw new InputException($"{file}: column {heading} must hold the same positive number in every row.");
            deviations[feature] = first;
        }
        return deviations;
    }
}
