using System.Numerics;
using System.Runtime.CompilerServices;

namespace Expp.Problems.Densest;

/// <summary>Some of a graph's nodes, at one bit a node, so that look-ups stay in the cache among millions.</summary>
internal sealed class NodeSet
{
    private readonly ulong[] words;

    /// <summary>For each word, the number of members in the words before it.</summary>
    private readonly int[] countsBefore;

    /// <summary>Takes the nodes in any order, repeats included.</summary>
    public NodeSet(int graphSize, ReadOnlySpan<int> nodes) : this(Mark(graphSize, nodes))
    {
    }

    private NodeSet(ulong[] words)
    {
        this.words = words;
        countsBefore = new int[words.Length + 1];
        for (int word = 0; word < words.Length; word++)
            countsBefore[word + 1] = countsBefore[word] + BitOperations.PopCount(words[word]);
        Nodes = new int[countsBefore[^1]];
        int index = 0;
        for (int word = 0; word < words.Length; word++)
        {
            for (ulong bits = words[word]; bits != 0; bits &= bits - 1)
                Nodes[index++] = 64 * word + BitOperations.TrailingZeroCount(bits);
        }
    }

    /// <summary>The members, in ascending order.</summary>
    public int[] Nodes { get; }

    public int Count => Nodes.Length;

    public static NodeSet All(int graphSize)
    {
        ulong lastWord = (1UL << (graphSize % 64)) - 1;
        return new([.. Enumerable.Repeat(ulong.MaxValue, graphSize / 64), lastWord]);
    }

    /// <summary>1 for a member and otherwise 0, to add up without a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Bit(int node) => (int)(words[node >> 6] >> node) & 1;

    /// <summary>How many of these nodes are members.</summary>
    public int CountAmong(ReadOnlySpan<int> nodes)
    {
        // Rows of a checked matrix hold only nodes, so the look-ups need no range check.
        ref ulong first = ref words[0];
        ulong count = 0;
        foreach (int node in nodes)
            count += (Unsafe.Add(ref first, (uint)node >> 6) >> node) & 1;
        return (int)count;
    }

    /// <summary>A member's position in <see cref="Nodes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int node)
    {
        ulong membersBelow = words[node >> 6] & ((1UL << node) - 1);
        return countsBefore[node >> 6] + BitOperations.PopCount(membersBelow);
    }

    /// <summary>
    /// The members whose entry in <paramref name="levels"/> is above the level, and the first <paramref name="ties"/> at it.
    /// </summary>
    public NodeSet Above(ushort[] levels, int level, int ties)
    {
        var staying = new ulong[words.Length];
        for (int index = 0; index < Count; index++)
        {
            // Half of the nodes stay, so arithmetic is much faster here than a branch.
            int above = levels[index] > level ? 1 : 0;
            int tied = levels[index] == level ? 1 : 0;
            int hasRoom = ties > 0 ? 1 : 0;
            staying[Nodes[index] >> 6] |= (ulong)(above + (tied & hasRoom)) << Nodes[index];
            ties -= tied;
        }
        return new NodeSet(staying);
    }

    public int[] NodesAt(int[] indices) => Array.ConvertAll(indices, index => Nodes[index]);

    private static ulong[] Mark(int graphSize, ReadOnlySpan<int> nodes)
    {
        var words = new ulong[graphSize / 64 + 1];
        foreach (int node in nodes)
            words[node >> 6] |= 1UL << node;
        return words;
    }
}
