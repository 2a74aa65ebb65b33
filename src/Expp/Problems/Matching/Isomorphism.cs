using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// Looks for an exact isomorphism by colour refinement, fixing one pair at a time and backtracking. On a regular graph the
/// relaxation sees every node alike, and its optimum is the barycentre; this search has no such trouble.
/// </summary>
internal sealed class Isomorphism
{
    /// <summary>The search gives up after visiting this many nodes and edges: about a second's work.</summary>
    private const long MostVisits = 400_000_000;

    private readonly Side[] sides;
    private readonly Func<bool> hurry;
    private long visits;

    private Isomorphism(SparseMatrix a, SparseMatrix b, Func<bool> hurry) =>
        (sides, this.hurry) = ([new Side(a), new Side(b)], hurry);

    private bool HasGivenUp => visits > MostVisits || hurry();

    /// <summary>Each node's partner, or null. Colours are hashes, so the caller checks the answer.</summary>
    public static int[]? Find(SparseMatrix a, SparseMatrix b, (int A, int B)[] fixedPairs, Func<bool> hurry)
    {
        ulong[][] colours = [new ulong[a.Rows], new ulong[b.Rows]];
        foreach (var (index, (nodeA, nodeB)) in fixedPairs.Index())
            colours[0][nodeA] = colours[1][nodeB] = RandomStream.Mix((ulong)index + 1);
        return new Isomorphism(a, b, hurry).Search(colours);
    }

    private int[]? Search(ulong[][] colours)
    {
        // Each entry is a stable colouring, a node of A to fix in it, and the last partner that was tried.
        var choices = new Stack<(ulong[][] Colours, int Node, int Partner)>();
        while (!HasGivenUp)
        {
            if (Refine(colours))
            {
                int node = NodeInSmallestOpenClass(colours[0]);
                if (node < 0)
                    return Pair(colours);
                choices.Push((colours, node, -1));
            }
            while (true)
            {
                if (!choices.TryPop(out var choice))
                    return null;
                int partner = Array.IndexOf(choice.Colours[1], choice.Colours[0][choice.Node], choice.Partner + 1);
                if (partner < 0)
                    continue;
                choices.Push(choice with { Partner = partner });
                colours = [[.. choice.Colours[0]], [.. choice.Colours[1]]];
                colours[0][choice.Node] = colours[1][partner] = RandomStream.Mix(colours[0][choice.Node] + 1);
                break;
            }
        }
        return null;
    }

    private static int[] Pair(ulong[][] colours)
    {
        int[][] order = [.. colours.Select(side => Enumerable.Range(0, side.Length).OrderBy(node => side[node]).ToArray())];
        Array.Sort(order[0], order[1]);
        return order[1];
    }

    /// <summary>Isolated nodes of one colour can be paired in any way, so they are never open.</summary>
    private int NodeInSmallestOpenClass(ulong[] colours) => Enumerable.Range(0, colours.Length).Where(sides[0].HasEdges)
        .GroupBy(node => colours[node]).Where(group => group.Count() > 1).MinBy(group => group.Count())?.First() ?? -1;

    /// <summary>Recolours by neighbourhood until no class splits. False once the two graphs' colours differ.</summary>
    private bool Refine(ulong[][] colours)
    {
        var distinct = new HashSet<ulong>(colours[0].Length);
        for (int classes = 0; !HasGivenUp; classes = distinct.Count)
        {
            // Hashing a node into the set costs as much as several edges.
            visits += 2L * sides[0].Edges.EntryCount + 4L * colours[0].Length;
            if (sides[0].Recolour(colours[0]) != sides[1].Recolour(colours[1]))
                return false;
            distinct.Clear();
            foreach (ulong colour in colours[0])
                distinct.Add(colour);
            if (distinct.Count == classes)
                return true;
        }
        return false;
    }

    private sealed class Side(SparseMatrix edges)
    {
        private readonly ulong[] sums = new ulong[edges.Rows];
        private readonly HashSet<int> targets = [.. edges.Indices];

        public SparseMatrix Edges => edges;

        public bool HasEdges(int node) => !edges.RowIndices(node).IsEmpty || targets.Contains(node);

        /// <summary>Returns a hash of the new colours that ignores their order.</summary>
        public ulong Recolour(ulong[] colours)
        {
            colours.CopyTo(sums, 0);
            for (int node = 0; node < colours.Length; node++)
            {
                for (int entry = edges.RowStarts[node]; entry < edges.RowStarts[node + 1]; entry++)
                {
                    ulong weight = BitConverter.DoubleToUInt64Bits(edges.ValueAt(entry) + 0.0);
                    if (weight == 0)
                        continue;
                    int neighbour = edges.Indices[entry];
                    sums[node] += RandomStream.Mix(colours[neighbour] + weight + (neighbour == node ? 2UL : 0));
                    sums[neighbour] += RandomStream.Mix(colours[node] + ~weight);
                }
            }
            ulong total = 0;
            for (int node = 0; node < colours.Length; node++)
                total += colours[node] = RandomStream.Mix(sums[node]);
            return total;
        }
    }
}
