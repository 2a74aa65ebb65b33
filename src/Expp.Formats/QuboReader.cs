using Expp.Formats.Models;
using Expp.Formats.Opening;
using Expp.Formats.Tables;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats;

/// <summary>The ways of listing a QUBO's entries. In all of them, repeats add up.</summary>
public enum QuboFormat
{
    /// <summary>Tell the format from the content and name. An array, or a table of four or more columns, is Q itself.</summary>
    Auto,

    /// <summary>
    /// A line <c>n m</c>, then m lines <c>i j value</c> counting from 1. An entry off the diagonal counts twice.
    /// </summary>
    Biqmac,

    /// <summary>A line <c>p qubo 0 n diagonals couplers</c>, then lines <c>i j value</c> counting from 0.</summary>
    Qbsolv,

    /// <summary>Lines <c>i j value</c> counting from 0, or with names for i and j.</summary>
    Coo,

    /// <summary>Q itself, as a square table or array.</summary>
    Matrix,
}

/// <summary>Reads quadratic unconstrained binary problems.</summary>
public static class QuboReader
{
    /// <summary>Reads Q, such that the objective is xᵀQx with each x 0 or 1. Q need not be symmetric.</summary>
    /// <exception cref="InputException">The file is missing, wrong or too large, or is over spins.</exception>
    public static SparseMatrix Read(
        InputSource source, QuboFormat format = QuboFormat.Auto, ReadOptions? options = null,
        CancellationToken cancellation = default) =>
        Reading.Run(source, options, reading => ReadWithoutOffset(reading, format), cancellation);

    /// <summary>
    /// Reads Q as <see cref="Read(InputSource, QuboFormat, ReadOptions, CancellationToken)"/> does, with any names and offset.
    /// </summary>
    /// <exception cref="InputException">The file is missing, wrong or too large, or is over spins.</exception>
    public static QuboFile ReadFile(
        InputSource source, QuboFormat format = QuboFormat.Auto, ReadOptions? options = null,
        CancellationToken cancellation = default) =>
        Reading.Run(source, options, reading => Read(reading, format), cancellation);

    private static SparseMatrix ReadWithoutOffset(Reading reading, QuboFormat format)
    {
        QuboFile file = Read(reading, format);
        if (file.Offset != 0)
            reading.Warn($"the offset {Phrases.Number(file.Offset)} is not part of Q. {nameof(ReadFile)} returns it too.");
        return file.Matrix;
    }

    private static QuboFile Read(Reading reading, QuboFormat format)
    {
        QuboFile file = ReadAnyFormat(reading, format);
        reading.Contents = Phrases.Count(file.Matrix.Rows, "variable");
        return file;
    }

    private static QuboFile ReadAnyFormat(Reading reading, QuboFormat format)
    {
        FileFormat stored = FormatDetector.Detect(reading);
        if (stored == FileFormat.MatrixMarket || FormatDetector.IsArray(stored))
        {
            if (format is not (QuboFormat.Auto or QuboFormat.Matrix))
                throw reading.Error("the file holds a matrix, which is read as Q itself. Leave out --format.");
            return ReadMatrix(reading, offset: 0);
        }
        DelimitedText.Prepare(reading, stored, "a QUBO");
        TextSample sample = TextSample.Read(reading);
        if (format == QuboFormat.Auto)
            format = Detect(reading, sample);
        if (format != QuboFormat.Matrix)
        {
            reading.Format = format switch
            {
                QuboFormat.Biqmac => "Biq Mac",
                QuboFormat.Qbsolv => "qbsolv",
                _ => "list of entries",
            };
            return QuboEntryFile.Read(reading, sample, format);
        }
        var comments = new QuboComments(reading);
        foreach (SampleRow comment in sample.Comments)
            comments.Read(comment.Line, comment.Text);
        return ReadMatrix(reading, comments.Offset);
    }

    private static QuboFile ReadMatrix(Reading reading, double offset)
    {
        Table table = TableReader.Read(reading, new TableReadOptions { BlanksAreNaN = true });
        Matrix matrix = table.Values;
        if (matrix.Rows != matrix.Columns)
        {
            throw reading.Error($"a QUBO's matrix must be square, not {matrix.Rows} by {matrix.Columns}. "
                + "A list of entries must have the three columns i, j and value.");
        }
        IReadOnlyList<string>? names = reading.HeaderLine > 0 ? table.FeatureNames : null;
        if (names is not null && table.TextColumns is [var labels])
            CheckOrder(reading, names, labels.Cells);
        SparseMatrix q = matrix.ToSparse();
        // A blank triangle could stand for zeros or for the mirror of the other, which would double its entries.
        if (q.Entries().FirstOrDefault(entry => double.IsNaN(entry.Value)) is (int row, int column, double.NaN))
        {
            throw reading.Error($"row {row + 1} of Q has no number in the column {Phrases.Quote(table.FeatureNames[column])}. "
                + "Write 0 where there is no term.");
        }
        return new QuboFile(q, names, offset);
    }

    /// <summary>Rows that are labelled with the columns' names must be in the columns' order, or Q would be misread.</summary>
    private static void CheckOrder(Reading reading, IReadOnlyList<string> columns, IReadOnlyList<string> rows)
    {
        HashSet<string> headings = [.. columns];
        // Rows that are merely numbered stand in the order of the headings, wherever their count begins.
        if (SampleRow.AreNumbering(rows) && !headings.SetEquals(rows))
            return;
        foreach (var (row, column) in rows.Zip(columns))
        {
            if (row == column || !headings.Contains(row))
                continue;
            throw reading.Error($"the rows of Q are labelled in another order than its columns: the row {Phrases.Quote(row)} "
                + $"stands where the column {Phrases.Quote(column)} does. Sort them alike.");
        }
    }

    private static QuboFormat Detect(Reading reading, TextSample sample)
    {
        // In qbsolv's format a line that begins with c is a comment.
        SampleRow? top = sample.Rows.Find(row => !row.Text.StartsWith('c'));
        if (top is not null && Phrases.Word(top.Text).StartsWith("pqubo", StringComparison.Ordinal))
            return QuboFormat.Qbsolv;
        if (reading.Source.Extension == ".sparse")
            return QuboFormat.Biqmac;
        if (reading.Source.Extension == ".qubo")
            return QuboFormat.Qbsolv;
        if (EntryColumns.Find(sample) is not null)
            return QuboFormat.Coo;

        // The last row of an upper triangle is nearly empty, so the one under the headings counts too.
        bool tooWideForEntries = sample.Rows is [.., { NumberCount: > 3 }] or [{ NumberCount: 0 }, { NumberCount: > 3 }, ..];
        if (tooWideForEntries)
            return QuboFormat.Matrix;
        if (sample.Rows.Count > 1 && sample.Rows.TrueForAll(row => row.Width > 1 && row.IsText(row.Width - 1)))
            throw reading.Error("no line ends in a number, but a QUBO is a square matrix or a list of entries 'i j value'.");
        bool isThreeByThree = sample.Rows.Count == 3 && sample.Rows.TrueForAll(row => row.NumberCount == 3);
        if (isThreeByThree)
            reading.Doubt(
                "format", "the three rows were read as entries 'i j value'", "they have three columns", "--format matrix");
        if (top is { Width: 2, NumberCount: 2 })
        {
            throw reading.Error(top.Line, $"{Phrases.Quote(top.Text)} looks like the header of a Biq Mac "
                + "file, where an entry off the diagonal counts twice. If that is right, give --format biqmac; "
                + "if the file is Q itself, --format matrix.");
        }
        return QuboFormat.Coo;
    }
}
