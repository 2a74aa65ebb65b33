using Expp.Formats.Tables;
using Expp.Formats.Text;

namespace Expp.Formats.Models;

/// <summary>A header that says which columns hold the row, the column and the value of a matrix's entries.</summary>
internal sealed record EntryColumns(SampleRow Header, int Row, int Column, int Value)
{
    private static readonly (string Row, string Column)[] KnownIndices =
        [("i", "j"), ("row", "col"), ("row", "column"), ("u", "v"), ("source", "target"), ("from", "to")];

    /// <summary>Null unless the last row above the numbers is such a header. Titles may stand above it.</summary>
    public static EntryColumns? Find(TextSample sample)
    {
        // Entries have three numbers, or only one where the variables have names.
        int body = sample.Rows.FindIndex(row => row.NumberCount > 2);
        if (body < 0)
            body = sample.Rows.FindIndex(row => row.NumberCount > 0 && row.Filled > 2);
        else if (sample.Rows[body].IsText(0))
            return null;
        if (body < 1)
            return null;
        bool numbersStandAbove = sample.Rows[..body].Exists(row => !row.IsText(0) && row.NumberCount > 0);
        if (numbersStandAbove)
            return null;
        SampleRow header = sample.Rows[body - 1];
        string[] words = Array.ConvertAll(header.Cells, Phrases.Word);
        foreach (var (row, column) in KnownIndices)
        {
            if (!words.Contains(row) || !words.Contains(column))
                continue;
            bool IsOther(int cell) => words[cell] != row && words[cell] != column && !ColumnChoice.IsUnnamed(header[cell]);
            int[] others = [.. Enumerable.Range(0, words.Length).Where(IsOther)];
            if (others.Length > 1)
                others = Array.FindAll(others, cell => words[cell] is "value" or "weight" or "bias" or "coefficient" or "data");
            if (others is [int value])
                return new EntryColumns(header, Array.IndexOf(words, row), Array.IndexOf(words, column), value);
        }
        // A data frame's index stands before any three headings. Three rows of numbers below them are a matrix, though.
        bool isIndexed = header is { Width: 4, WordCount: 3 } && ColumnChoice.IsUnnamed(header[0]);
        bool isSquare = sample.Rows.Count - body == 3 && sample.Rows[body].IsNumeric(1);
        return isIndexed && !isSquare ? new EntryColumns(header, Row: 1, Column: 2, Value: 3) : null;
    }
}
