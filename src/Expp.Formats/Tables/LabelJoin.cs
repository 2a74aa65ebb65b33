using Expp.Formats.Opening;
using Expp.Formats.Text;

namespace Expp.Formats.Tables;

/// <summary>Gives each row of a table its label by name, where the file of labels names the rows too.</summary>
internal static class LabelJoin
{
    /// <summary>The labels in the table's order, or null if no column of the file names its rows.</summary>
    /// <param name="reading">The reading of the file of labels.</param>
    /// <param name="keys">The file's other columns, any of which may name the rows.</param>
    /// <param name="labels">The file's labels, in its own order.</param>
    /// <param name="table">The data.</param>
    public static List<string>? ByName(Reading reading, IEnumerable<TextColumn> keys, List<string> labels, Table table)
    {
        // An index without a heading may only count the lines, so it is tried last.
        foreach (TextColumn key in keys.Where(IsDistinct).OrderBy(key => ColumnChoice.IsUnnamed(key.Name)))
        {
            Dictionary<string, string> labelOf = key.Cells.Zip(labels).ToDictionary();
            bool IsMostlyKnown(TextColumn names) => 2 * names.Cells.Count(labelOf.ContainsKey) > names.Cells.Count;
            if (Candidates(table, key).Where(IsMostlyKnown).FirstOrDefault(IsDistinct) is not { } names)
                continue;
            if (names.Cells.SequenceEqual(key.Cells))
                return labels;
            if (!AreHeadedAlike(names.Name, key.Name) && SampleRow.AreNumbering(key.Cells))
            {
                reading.Warn("the labels were taken in the order given, although the data numbers its rows otherwise. "
                    + "To match them by number, head that column 'id' in both files.");
                return null;
            }
            if (names.Cells.FirstOrDefault(name => !labelOf.ContainsKey(name)) is { } missing)
                throw reading.Error($"there is no label for the row {Phrases.Quote(missing)}.");
            reading.Notes.Add($"The labels were matched to the rows by the column {Phrases.Quote(names.Name)}.");
            return [.. names.Cells.Select(name => labelOf[name])];
        }
        return null;
    }

    /// <summary>Any column of numbers could agree with the key by chance, so one counts only if it is headed alike.</summary>
    private static IEnumerable<TextColumn> Candidates(Table table, TextColumn key)
    {
        if (table.IdColumn is { } ids)
            yield return ids;
        foreach (TextColumn column in table.TextColumns.Concat(table.UnusedColumns))
        {
            if (AreHeadedAlike(column.Name, key.Name) || NumberStyle.IsText(column.Cells[0]))
                yield return column;
        }
        foreach (var (feature, name) in table.FeatureNames.Index())
        {
            if (AreHeadedAlike(name, key.Name))
                yield return table.AsText(feature);
        }
    }

    /// <summary>A plain "id" is like any heading that has that word, such as patient_id.</summary>
    private static bool AreHeadedAlike(string one, string other)
    {
        bool Abbreviates(string plain, string full) => Phrases.Word(plain) == "id" && IdColumns.HasIdAsWord(full);
        bool areEqual = Phrases.Word(one) == Phrases.Word(other) && !ColumnChoice.IsUnnamed(one);
        return areEqual || Abbreviates(one, other) || Abbreviates(other, one);
    }

    private static bool IsDistinct(TextColumn column) => column.Cells.Distinct().Count() == column.Cells.Count;
}
