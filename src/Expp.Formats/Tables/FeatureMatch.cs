using Expp.Formats.Opening;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Tables;

/// <summary>Lines up the columns of new data with the features of a saved answer.</summary>
internal static class FeatureMatch
{
    /// <summary>The data's column for each saved feature: by name, or by position where a side has no names.</summary>
    /// <param name="wanted">The saved features.</param>
    /// <param name="available">The data's features.</param>
    /// <param name="file">The saved file, for messages.</param>
    /// <param name="saved">What it holds, as a plural noun such as "centres".</param>
    /// <param name="warn">Hears of a match by position, and of columns that are left over.</param>
    /// <exception cref="InputException">The data lacks a saved feature.</exception>
    public static int[] Columns(
        IReadOnlyList<string> wanted, IReadOnlyList<string> available, string file, string saved, Action<string> warn)
    {
        int[] found = Find(wanted, available);
        bool savedUnnamed = IsUnnamed(wanted);
        bool dataUnnamed = IsUnnamed(available);
        bool byPosition = savedUnnamed || dataUnnamed;
        if (byPosition && wanted.Count != available.Count)
        {
            throw new InputException(
                $"{file}: the {saved} have {Phrases.Count(wanted.Count, "feature")} and the data has {available.Count}, "
                + "with no headings to match them by. Choose the data's with --columns.");
        }
        if (byPosition && found.Contains(-1))
        {
            string side = savedUnnamed ? $"{saved} have" : "data has";
            if (savedUnnamed != dataUnnamed)
                warn($"{file}: the {side} no headings, so features were matched by position.");
            return [.. Enumerable.Range(0, wanted.Count)];
        }
        int missing = found.IndexOf(-1);
        if (missing >= 0)
        {
            throw new InputException(
                $"{file}: the {saved} have the feature {Phrases.Quote(wanted[missing])}, "
                + $"but the data has only: {Phrases.List(available)}.");
        }
        if (found.Distinct().Count() < found.Length)
            throw new InputException(
                $"{file}: two headings differ only in letter case, and the data has one such feature. Rename or remove one.");
        string[] unused = [.. Enumerable.Range(0, available.Count).Except(found).Select(column => available[column])];
        if (unused.Length > 0)
            warn($"{file}: the {saved} do not have these features, so they were not used: {Phrases.List(unused)}.");
        return found;
    }

    /// <summary>Each wanted name's index, or -1. Data may have a million features, so exact names are not searched for.</summary>
    public static int[] Find(IEnumerable<string> wanted, IReadOnlyList<string> available)
    {
        var exact = new Dictionary<string, int>();
        var loose = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var (index, name) in available.Index())
        {
            exact.TryAdd(name, index);
            loose.TryAdd(name, index);
        }
        return [.. wanted.Select(name => exact.GetValueOrDefault(name, loose.GetValueOrDefault(name, -1)))];
    }

    /// <summary>These columns of the data, in this order. Sparse data stays sparse.</summary>
    public static Matrix Select(Matrix data, int[] columns)
    {
        if (columns.SequenceEqual(Enumerable.Range(0, data.Columns)))
            return data;
        if (data is SparseMatrix sparse)
        {
            var places = new int[data.Columns];
            Array.Fill(places, -1);
            foreach (var (place, column) in columns.Index())
                places[column] = place;
            return SparseMatrix.FromEntries(data.Rows, columns.Length, sparse.Entries()
                .Where(entry => places[entry.Column] >= 0)
                .Select(entry => entry with { Column = places[entry.Column] }));
        }
        double[] chosen = ReadMemory.Allocate<double>((double)data.Rows * columns.Length);
        int next = 0;
        for (int row = 0; row < data.Rows; row++)
        {
            ReadOnlySpan<double> source = ((DenseMatrix)data).Row(row);
            foreach (int column in columns)
                chosen[next++] = source[column];
        }
        return new DenseMatrix(data.Rows, columns.Length, chosen);
    }

    private static bool IsUnnamed(IEnumerable<string> names) =>
        names.All(name => name.StartsWith("column", StringComparison.Ordinal) && name[6..].All(char.IsAsciiDigit));
}
