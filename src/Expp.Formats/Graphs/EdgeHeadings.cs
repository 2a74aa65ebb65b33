using Expp.Formats.Tables;
using Expp.Formats.Text;

namespace Expp.Formats.Graphs;

/// <summary>Knows the words with which people head the columns of an edge list.</summary>
internal static class EdgeHeadings
{
    /// <summary>Each pair may stand alone, or share a further word as in from_station and to_station.</summary>
    private static readonly (string Source, string Target)[] Directions =
    [
        ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("source", "destination"),
        ("origin", "destination"), ("origin", "dest"), ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"),
        ("payer", "payee"), ("caller", "callee"),
    ];

    /// <summary>These pairs alone would as well head two measurements, so they count only with the word "id" or "node".</summary>
    private static readonly (string Source, string Target)[] Stages = [("pre", "post"), ("start", "end")];

    /// <summary>Each of these heads the two ends when it is followed by 1 and 2, or by A and B.</summary>
    private static readonly string[] Stems =
        ["node", "id", "protein", "gene", "vertex", "user", "name", "item", "person", "interactor", "nodeid"];

    /// <summary>The columns of the two ends, if the cells are known headings.</summary>
    public static (int Source, int Target)? FindEnds(string[] cells)
    {
        string[] words = Array.ConvertAll(cells, Phrases.Word);
        return FindPair(words, Directions) ?? FindNumbered(words) ?? FindWithSharedWord(words);
    }

    /// <summary>What R, pandas and spreadsheets put above columns that have no names, and what textbooks call the ends.</summary>
    public static bool AreDefaults(string[] cells) => Array.ConvertAll(cells, Phrases.Word)
        is ["v1", "v2", ..] or ["x1", "x2", ..] or ["var1", "var2", ..] or ["column1", "column2", ..] or ["col1", "col2", ..];

    public static bool IsWeight(string heading) => Phrases.Word(heading) is "weight" or "weights";

    public static bool IsTime(string heading) =>
        Phrases.Word(heading) is "time" or "timestamp" or "date" or "datetime" or "year" or "ts" or "unixts";

    /// <summary>Whether the heading says that the column's numbers name the edge or its kind, and so cannot weigh it.</summary>
    public static bool IsTag(string heading) =>
        Phrases.Word(heading) is "id" or "edge" or "edgeid" or "index" or "key" or "type" or "label";

    /// <summary>Whether the heading only hints at that.</summary>
    public static bool MayBeTag(string heading)
    {
        string word = Phrases.Word(heading);
        string[] endings = ["type", "year", "date"];
        return word is "layer" or "class" or "group" or "kind" or "color" or "colour" or "relation" or "t" or "day" or "month"
            || endings.Any(ending => word.EndsWith(ending, StringComparison.Ordinal))
            || IdColumns.HasIdAsWord(heading);
    }

    private static (int, int)? FindPair(string[] words, IEnumerable<(string Source, string Target)> pairs)
    {
        foreach (var (source, target) in pairs)
        {
            int from = Array.IndexOf(words, source);
            int to = Array.IndexOf(words, target);
            if (from >= 0 && to >= 0)
                return (from, to);
        }
        return null;
    }

    /// <summary>A table of genes has gene1, gene2 and gene3 among its headings, and is no edge list.</summary>
    private static (int, int)? FindNumbered(string[] words) => FindPair(words, Stems
        .Where(stem => !words.Contains(stem + "3") && !words.Contains(stem + "c"))
        .SelectMany(stem => new[] { (stem + "1", stem + "2"), (stem + "a", stem + "b") }));

    /// <summary>Finds headings such as source_id and target_id, or failing those from_city and to_city.</summary>
    private static (int, int)? FindWithSharedWord(string[] words) =>
        FindWithSharedWord(words, [.. Directions, .. Stages], NamesNodes)
        ?? FindWithSharedWord(words, Directions, shared => !DescribesPeriod(shared) && shared is not ("type" or "kind"));

    private static (int, int)? FindWithSharedWord(string[] words, (string, string)[] pairs, Func<string, bool> mayBeShared)
    {
        foreach (var (source, target) in pairs)
        {
            foreach (string word in words)
            {
                bool starts = word.StartsWith(source, StringComparison.Ordinal);
                if (!starts && !word.EndsWith(source, StringComparison.Ordinal))
                    continue;
                string shared = starts ? word[source.Length..] : word[..^source.Length];
                int partner = mayBeShared(shared) ? Array.IndexOf(words, starts ? target + shared : shared + target) : -1;
                if (partner >= 0)
                    return (Array.IndexOf(words, word), partner);
            }
        }
        return null;
    }

    private static bool NamesNodes(string shared) =>
        !DescribesPeriod(shared) && (shared.EndsWith("id", StringComparison.Ordinal) || shared.Contains("node"));

    /// <summary>As in valid_from and valid_to.</summary>
    private static bool DescribesPeriod(string shared) => shared is "valid" or "active" or "date" or "time" or "year" or "age";
}
