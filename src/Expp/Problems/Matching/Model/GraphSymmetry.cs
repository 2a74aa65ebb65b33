using System.Numerics;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>Tells directed graphs from undirected ones.</summary>
internal static class GraphSymmetry
{
    public static bool IsUndirected(Matrix graph) => ReferenceEquals(graph, Reversed(graph));

    public static bool IsUndirected<T>(Block<T> graph) where T : unmanaged, INumber<T>
    {
        for (int row = 0; row < graph.Rows; row++)
            for (int column = 0; column < row; column++)
            {
                if (graph[row, column] != graph[column, row])
                    return false;
            }
        return true;
    }

    /// <summary>The graph with each edge turned round. For an undirected graph that is the very same object.</summary>
    public static Matrix Reversed(Matrix graph)
    {
        Matrix turned = graph.Transpose();
        bool sameEntries = graph is not SparseMatrix sparse
            || (sparse.Indices.AsSpan().SequenceEqual(turned.ToSparse().Indices)
                && sparse.RowStarts.AsSpan().SequenceEqual(turned.ToSparse().RowStarts));
        return sameEntries && graph.StoredValues.SequenceEqual(turned.StoredValues) ? graph : turned;
    }
}
