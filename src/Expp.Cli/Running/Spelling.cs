using System.CommandLine;

namespace Expp.Cli.Running;

/// <summary>Finds the command or flag that a mistyped word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>A word with more wrong letters than this is another word.</summary>
    private const int MostSlips = 2;

    /// <summary>A short word is allowed fewer slips: one for this many letters.</summary>
    private const int LettersPerSlip = 3;

    /// <summary>A sentence that names the closest known word, or nothing if none is close.</summary>
    public static string Suggestion(string typed, IEnumerable<Symbol> known)
    {
        string word = typed.TrimStart('-').ToLowerInvariant();
        // Nobody would guess that this flag names a graph's column of weights.
        if (word is "weight" or "weights" && known.Any(symbol => symbol.Name == "--ends"))
            return " Give --variable to name the column of weights.";
        string? closest = known
            .Select(symbol => symbol.Name)
            .Where(name => IsClose(word, name.TrimStart('-')))
            .MinBy(name => Slips(word, name.TrimStart('-')));
        return closest is null ? "" : $" Did you mean {closest}?";
    }

    private static bool IsClose(string word, string name)
    {
        bool isMistyped = Slips(word, name) <= Math.Min(MostSlips, word.Length / LettersPerSlip);
        bool isCutShort = word.Length > 2 && name.StartsWith(word, StringComparison.Ordinal);
        return isMistyped || isCutShort;
    }

    /// <summary>Levenshtein's distance: the fewest letters to insert, delete or replace.</summary>
    private static int Slips(string first, string second)
    {
        int[] previous = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            var row = new int[previous.Length];
            row[0] = previous[0] + 1;
            for (int index = 1; index < row.Length; index++)
            {
                int replacing = previous[index - 1] + (letter == second[index - 1] ? 0 : 1);
                int insertingOrDeleting = Math.Min(previous[index], row[index - 1]) + 1;
                row[index] = Math.Min(replacing, insertingOrDeleting);
            }
            previous = row;
        }
        return previous[^1];
    }
}
