using Expp.Formats.Opening;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats.Sparse;

/// <summary>A Matrix Market file's entries, with those that its symmetry implies left out unless they change sign.</summary>
internal sealed record MatrixMarketFile(int Rows, int Columns, EntryList Entries, bool IsSymmetric, bool IsDense)
{
    public static MatrixMarketFile Read(Reading reading)
    {
        using var records = new RecordReader(reading, Dialect.Words(reading.Options));
        var (dense, pattern, symmetry) = ReadBanner(records);
        bool skew = symmetry == "skew-symmetric", triangle = symmetry != "general";
        if (!records.Next())
            throw reading.Error("the file ends before the line that gives the matrix's size.");
        records.Expect(dense ? 2 : 3, dense ? 2 : 3, dense ? "rows columns" : "rows columns entries");
        int rows = records.Size(0, "rows"), columns = records.Size(1, "columns");
        if (triangle && rows != columns)
            throw records.Error($"a {symmetry} matrix must be square, not {rows} by {columns}.");
        long headerLine = records.Line, found = 0;
        long declared = !dense ? records.Total(2, "entries")
            : triangle ? rows * (rows + (skew ? -1L : 1L)) / 2 : (long)rows * columns;
        int width = dense ? 1 : pattern ? 2 : 3, row = skew ? 0 : -1, column = 0;
        var entries = new EntryList();
        for (; records.Next(); found++)
        {
            records.Expect(width, width, dense ? "value" : pattern ? "row column" : "row column value");
            if (!dense)
                (row, column) = (records.Index(0, 1, rows, "row"), records.Index(1, 1, columns, "column"));
            else if (found >= declared)
                continue;
            else if (++row == rows)
                (column, row) = (column + 1, !triangle ? 0 : skew ? column + 2 : column + 1);
            double value = pattern ? 1 : records.Number(width - 1);
            if (dense && value == 0)
                continue;
            entries.Add(row, column, value, records.Line);
            if (skew)
                entries.Add(column, row, -value, records.Line);
        }
        records.ExpectTotal(headerLine, declared, found, "entries");
        return new MatrixMarketFile(rows, columns, entries, triangle && !skew, dense);
    }

    /// <summary>Repeated entries add up, as in SciPy and MATLAB.</summary>
    public Matrix ToMatrix(Reading reading)
    {
        if (IsSymmetric && Entries.Find((row, column, _) => row > column).Any()
            && Entries.Find((row, column, _) => row < column).Any())
            reading.Warn("the matrix is marked symmetric but lists entries on both sides. Each was mirrored, and repeats added.");
        SparseMatrix matrix = SparseBuilder.Sum(reading, Entries, Rows, Columns, IsSymmetric);
        return IsDense ? matrix.ToDense() : matrix;
    }

    private static (bool Dense, bool Pattern, string Symmetry) ReadBanner(RecordReader records)
    {
        if (!records.Next(comments: true))
            throw records.Error("the file holds no matrix.");
        string[] words = [.. Enumerable.Range(0, 5).Select(cell => records.Text(cell).ToLowerInvariant().TrimStart('%'))];
        return words switch
        {
            [_, _, _, "complex", _] => throw records.Error("the matrix is complex, and this problem needs real numbers."),
            ["matrixmarket", "matrix", "coordinate" or "array",
                "real" or "double" or "integer" or "unsigned-integer" or "pattern",
                "general" or "symmetric" or "skew-symmetric" or "hermitian"] and not [_, _, "array", "pattern", _]
                => (words[2] == "array", words[3] == "pattern", words[4]),
            _ => throw records.Unexpected("%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric"),
        };
    }
}
