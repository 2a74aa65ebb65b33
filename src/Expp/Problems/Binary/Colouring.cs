using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// Nodes of one colour share no edge, so a sweep can update them on several threads and still be one exact sweep.
/// </summary>
internal static class Colouring
{
    /// <summary>Below this many entries a sweep is too short to share.</summary>
    public const int FewestEntries = 200_000;

    /// <summary>
    /// Gives each node, highest degree first, the lowest colour that no neighbour has. Nodes are in order of rising degree.
    /// </summary>
    public static int[] Greedy(SparseMatrix graph)
    {
        var (colours, takenBy) = (new int[graph.Rows], new int[graph.Rows + 1]);
        for (int node = graph.Rows - 1; node >= 0; node--)
        {
            foreach (int neighbour in graph.RowIndices(node))
            {
                if (neighbour > node)
                    takenBy[colours[neighbour]] = node + 1;
            }
            while (takenBy[colours[node]] == node + 1)
                colours[node]++;
        }
        return colours;
    }
}
