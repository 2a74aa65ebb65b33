using Expp.Cli.Running;
using Expp.Formats;
using Expp.Formats.Tables;
using Expp.Numerics;

namespace Expp.Cli.Inputs;

/// <summary>What <c>--apply</c> does alike for PCA and ONMF: it reads a saved model, and lines up new rows with it.</summary>
internal static class SavedComponents
{
    public static SavedModel Read(Job job, string folder, string problem)
    {
        InputSource source = job.Open(ModelFile.Locate(folder));
        return ModelFile.Read(source, problem, job.Watch(source, new ReadOptions()));
    }

    /// <summary>The table's values, with the model's features as their columns.</summary>
    /// <exception cref="InputException">The table lacks a feature that it should have.</exception>
    public static Matrix Align(Job job, SavedModel saved, Table table)
    {
        if (ListsOnlyUsedFeatures(table))
        {
            int[] places = FeatureMatch.Find(table.FeatureNames, saved.Features);
            // Only libsvm counts from 0, so a model that lacks such a column may number all of its features otherwise.
            bool countsOtherwise = table.FeatureNames[0] == "column0" && places[0] < 0;
            if (!countsOtherwise && places.Any(place => place >= 0))
                return MoveEntries(job, table.Values.ToSparse(), places, saved.Features.Count);
        }
        int[] columns = FeatureMatch.Columns(
            saved.Features, table.FeatureNames, saved.Source, "saved components", warning => job.Warn([warning]));
        return FeatureMatch.Select(table.Values, columns);
    }

    /// <summary>Such a file has columns for the words of its own documents, which are seldom just the saved ones.</summary>
    private static bool ListsOnlyUsedFeatures(Table table) =>
        table.Report.Format.Contains("libsvm") || table.Report.Format.Contains("listed counts");

    /// <summary>Moves each column to its place among the saved features, and drops those whose place is −1.</summary>
    private static SparseMatrix MoveEntries(Job job, SparseMatrix values, int[] places, int features)
    {
        int shared = places.Where(place => place >= 0).Distinct().Count();
        int unknown = places.Count(place => place < 0);
        if (shared < features)
            job.Notes.Add($"These rows have {shared} of the {features} saved features. The others count as 0.");
        if (unknown > 0)
            job.Notes.Add($"The saved components lack {unknown} of these rows' features, which they pass over.");
        var moved = values.Entries().Select(entry => entry with { Column = places[entry.Column] });
        return SparseMatrix.FromEntries(values.Rows, features, moved.Where(entry => entry.Column >= 0));
    }
}
