using Expp.Numerics;

namespace Expp.Tests.Problems.Matching;

internal static class Graphs
{
    /// <summary>Whole weights, a few of them negative, with self-loops.</summary>
    public static DenseMatrix Random(Random random, int size, double density, bool directed)
    {
        var weights = new double[size, size];
        for (int row = 0; row < size; row++)
            for (int column = 0; column < size; column++)
                weights[row, column] =
                    !directed && column < row ? weights[column, row]
                    : random.NextDouble() < density ? random.Next(-1, 7)
                    : 0;
        return new DenseMatrix(weights);
    }

    public static SparseMatrix Of(int size, Func<int, int, bool> joined) => SparseMatrix.FromEdges(size,
        from first in Enumerable.Range(0, size)
        from second in Enumerable.Range(0, first)
        where joined(first, second) || joined(second, first)
        select (first, second, 1.0));

    public static SparseMatrix Relabel(Matrix graph, int[] labels) =>
        SparseMatrix.FromEntries(
            graph.Rows, graph.Rows,
            graph.ToSparse().Entries().Select(entry => (labels[entry.Row], labels[entry.Column], entry.Value)));

    public static DenseMatrix Scaled(DenseMatrix graph, double factor) =>
        new(graph.Rows, graph.Columns, [.. graph.Values.ToArray().Select(value => value * factor)]);
}
