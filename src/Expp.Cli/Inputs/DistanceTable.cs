using Expp.Cli.Output;
using Expp.Cli.Running;
using Expp.Formats.Tables;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Cli.Inputs;

/// <summary>Completes a table of distances, and lines up its columns with its rows.</summary>
internal static class DistanceTable
{
    /// <summary>Where the headings are the rows' names in another order, it sorts the columns to match.</summary>
    public static Matrix InRowOrder(ClusterInput input)
    {
        Matrix table = input.Data;
        if (table.Rows != table.Columns)
        {
            throw new UsageException($"--distances needs a square table, but this one has {Prose.Count(table.Rows, "row")} and "
                + $"{Prose.Count(table.Columns, "column")} of numbers. Leave out any that are not distances with --exclude.");
        }
        table = Mirrored(table);
        if (input.Options.RowNames is not { } names)
            return table;
        int[] columns = FeatureMatch.Find(names, input.Features);
        int missing = columns.IndexOf(-1);
        if (missing < 0)
            return columns.Distinct().Count() == columns.Length ? FeatureMatch.Select(table, columns) : table;
        bool isReordered = columns.Index().Any(column => column.Item >= 0 && column.Item != column.Index);
        if (isReordered && Enumerable.Range(0, table.Rows).Any(row => table[row, row] != 0))
        {
            throw new UsageException("The columns are in another order than the rows, but none is headed "
                + $"{Phrases.Quote(names[missing])}. Spell the headings as the rows' names are spelt.");
        }
        return table;
    }

    /// <summary>Fills the blank triangle of a table from the other one, and a blank diagonal with zeros.</summary>
    private static Matrix Mirrored(Matrix table)
    {
        if (table is not DenseMatrix || !table.StoredValues.Contains(double.NaN))
            return table;
        Block<double> cells = table.ToDense().AsBlock();
        for (int row = 0; row < table.Rows; row++)
        {
            for (int column = 0; column < table.Columns; column++)
            {
                if (double.IsNaN(cells[row, column]))
                    cells[row, column] = row == column ? 0 : cells[column, row];
            }
        }
        return table;
    }
}
