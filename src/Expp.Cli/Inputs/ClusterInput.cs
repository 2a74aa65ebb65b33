using Expp.Cli.Commands;
using Expp.Formats;
using Expp.Formats.Tables;
using Expp.Numerics;
using Expp.Problems.Clustering;

namespace Expp.Cli.Inputs;

/// <summary>What <c>expp cluster</c> has read.</summary>
/// <param name="Samples">The table, with its other columns and its true classes.</param>
/// <param name="Data">The numbers that are clustered.</param>
/// <param name="Features">The heading of each of their columns.</param>
/// <param name="Options">The weights, the loads, the links and the goal.</param>
internal sealed record ClusterInput(Samples Samples, Matrix Data, IReadOnlyList<string> Features, ClusteringOptions Options)
{
    public bool HasGivenCenters { get; init; }

    /// <summary>What the file of given centres calls them, if anything.</summary>
    public IReadOnlyList<string>? CenterNames { get; init; }

    /// <summary>Sentences that say what the columns which are not features were used for.</summary>
    public IReadOnlyList<string> Uses { get; init; } = [];

    /// <summary>
    /// The columns that name the rows: the ids, or else the first of words and the first that is headed like customer_id, if
    /// their cells all differ.
    /// </summary>
    public static TextColumn[] NamingsOf(Table table)
    {
        if (table.IdColumn is { } ids)
            return [ids];
        static bool AllDiffer(TextColumn column) => column.Cells.Distinct().Count() == column.Cells.Count;
        TextColumn? words = table.TextColumns.FirstOrDefault(
            column => column.Cells.All(cell => cell.Any(char.IsLetter)) && AllDiffer(column));
        IEnumerable<TextColumn> idFeatures = Enumerable.Range(0, table.Values is DenseMatrix ? table.Values.Columns : 0)
            .Where(feature => IdColumns.HasIdAsWord(table.FeatureNames[feature])).Select(table.AsText)
            .Where(column => column.Cells.All(cell => cell.All(char.IsAsciiDigit)));
        TextColumn? headed = table.TextColumns.Concat(table.UnusedColumns).Concat(idFeatures)
            .FirstOrDefault(column => IdColumns.HasIdAsWord(column.Name) && AllDiffer(column));
        return [.. new[] { words, headed }.OfType<TextColumn>().Distinct()];
    }

    public string NameOf(int row) => Options.RowNames?[row] ?? $"{row}";
}
