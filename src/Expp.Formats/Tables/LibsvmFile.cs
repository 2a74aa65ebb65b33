using Expp.Formats.Opening;
using Expp.Formats.Sparse;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Tables;

/// <summary>
/// Reads the libsvm or SVMlight format. Each line is a row: its label, then its non-zeros as index:value with rising indices.
/// </summary>
internal static class LibsvmFile
{
    /// <summary>This many lines are looked at to recognise a file that is not named for the format.</summary>
    private const int LinesToJudge = 20;

    public static bool IsRecognised(Reading reading)
    {
        if (reading.Source.Extension is ".libsvm" or ".svm" or ".svmlight")
            return true;
        using var records = new RecordReader(reading, Dialect.Words(reading.Options), reportsProgress: false);
        bool hasEntry = false;
        for (int line = 0; line < LinesToJudge && records.Next(); line++)
        {
            for (int cell = FirstEntry(records); IsEntry(records, cell); cell++)
            {
                if (!TryParse(records[cell], out _, out _))
                    return false;
                // A table may have columns of times, such as 9:30.
                bool couldBeTime = records[cell] is [_, (byte)':', _, _] or [_, _, (byte)':', _, _];
                hasEntry |= !couldBeTime || records[cell].Contains((byte)'.');
            }
        }
        return hasEntry;
    }

    public static Table Read(Reading reading)
    {
        reading.Container = "libsvm";
        using var records = new RecordReader(reading, Dialect.Words(reading.Options));
        var entries = new EntryList();
        List<string> labels = [];
        while (records.Next())
        {
            ReadEntries(records, labels.Count, entries);
            labels.Add(records[0].Contains((byte)':') ? "" : records.Text(0));
            ReadMemory.Require(LabelFile.BytesPerLabel * labels.Count);
        }
        if (entries.Count == 0)
            throw reading.Error("no line holds an entry of the form index:value. Check --format.");
        // The format counts from 1, but scikit-learn writes it from 0.
        int first = entries.Find((_, column, _) => column == 0).Any() ? 0 : 1;
        int columns = 0;
        foreach (EntryChunk chunk in entries.Chunks)
        {
            for (int entry = 0; entry < chunk.Count; entry++)
            {
                chunk.Ends[2 * entry + 1] -= first;
                columns = Math.Max(columns, chunk.Ends[2 * entry + 1] + 1);
            }
        }
        SparseMatrix values = SparseBuilder.Sum(reading, entries, labels.Count, columns);
        TextColumn[] texts = labels.Exists(label => label.Length > 0) ? [new TextColumn("label", labels)] : [];
        // Names follow the file's indices, so that they agree between files of which only one uses index 0.
        return new Table(values, new LazyNames(columns, column => ColumnChoice.DefaultName(first + column - 1)), texts);
    }

    private static void ReadEntries(RecordReader record, int row, EntryList entries)
    {
        long limit = Math.Min(ReadMemory.Total / ReadMemory.BytesPerNode, Array.MaxLength - 1);
        long previous = -1;
        for (int cell = FirstEntry(record); IsEntry(record, cell); cell++)
        {
            if (!TryParse(record[cell], out long index, out double value))
                throw record.Error($"expected index:value with a finite value, but found {Phrases.Quote(record[cell])}.");
            if (index <= previous)
                throw record.Error($"index {index} follows index {previous}, but the indices of a line must rise.");
            if (index >= limit)
                throw record.Error($"index {index} calls for more columns than the {limit} that fit in memory.");
            entries.Add(row, (int)index, value);
            previous = index;
        }
    }

    /// <summary>Passes over the label, which a row with several kinds of label may lack, and the number of a query.</summary>
    private static int FirstEntry(RecordReader record)
    {
        int cell = record[0].Contains((byte)':') ? 0 : 1;
        return record[cell].StartsWith("qid:"u8) ? cell + 1 : cell;
    }

    /// <summary>A comment may end the line.</summary>
    private static bool IsEntry(RecordReader record, int cell) => record[cell] is [not (byte)'#', ..];

    private static bool TryParse(ReadOnlySpan<byte> entry, out long index, out double value)
    {
        index = 0;
        value = 0;
        int colon = entry.IndexOf((byte)':');
        return colon > 0 && NumberParser.TryParseWhole(entry[..colon], out index)
            && NumberParser.TryParse(entry[(colon + 1)..], '.', out value) && double.IsFinite(value);
    }
}
