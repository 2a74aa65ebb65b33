using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// Tabu search: add the free outsider with the most weight to the members, drop the free member with the least, and freeze both
/// for a few moves. Weights are whole numbers here, so no sum drifts.
/// </summary>
internal sealed class SwapSearch
{
    /// <summary>Longer freezes escape deeper optima, and search around each less closely.</summary>
    private const int ShortestAbsence = 3, LongestAbsence = 10, LongestStay = 5;

    private const int MovesPerClockCheck = 16;

    /// <summary>A record must be better by 2 to the minus this, since the weights are rounded.</summary>
    private const int RecordBits = 36;

    /// <summary>A key is a node's weight to the members, plus this for a free outsider and less this for a free member.</summary>
    private const long Free = 1L << 61;

    private readonly SparseMatrix graph;
    private readonly long[]? weights;
    private readonly long[] keys;
    private readonly bool[] inside;
    private readonly double scale = 1;
    private readonly int blockBits;

    // No key in a block is above its high or below its low. They are tightened only when they would win.
    private readonly long[] highs, lows;
    private readonly List<(int Node, long Until)> frozen = [];
    private readonly List<int> sinceRecord = [];
    private long value;

    public SwapSearch(SparseMatrix graph)
    {
        (this.graph, keys, inside) = (graph, new long[graph.Rows], new bool[graph.Rows]);
        if (graph.Data is { } values)
        {
            scale = Math.Min(Network.GridSteps, Free / 2 / (1 + values.Sum()));
            weights = Array.ConvertAll(values, weight => (long)(weight * scale));
        }
        blockBits = Math.Max(BitOperations.Log2((uint)graph.Rows) / 2, 6);
        highs = new long[((graph.Rows - 1) >> blockBits) + 1];
        lows = new long[highs.Length];
    }

    /// <summary>
    /// The best set met before <paramref name="patience"/> moves pass without a record, or the weight reaches the target.
    /// </summary>
    public int[] Improve(int[] members, int patience, double target, Start start)
    {
        int outsiders = graph.Rows - members.Length;
        if (outsiders == 0 || start.ShouldStop)
            return members;
        Load(members);
        long record = value, mostMoves = 100L * (patience + (long)members.Length);
        for (long move = 0; move < mostMoves && sinceRecord.Count < 2 * patience && record < target * scale; move++)
        {
            if (move % MovesPerClockCheck == 0 && start.ShouldStop)
                break;
            Thaw(move);
            int stay = 1 + start.Random.Next(Math.Clamp(members.Length / 3, 1, LongestStay));
            int absence = ShortestAbsence + start.Random.Next(LongestAbsence - ShortestAbsence + 1);
            Flip(Pick(highs, highest: true, start.Random), move + Math.Min(stay, members.Length - 1));
            Flip(Pick(lows, highest: false, start.Random), move + Math.Min(absence, outsiders - 1));
            if (value > record + (record >> RecordBits))
            {
                record = value;
                sinceRecord.Clear();
            }
        }
        foreach (int node in sinceRecord)
            inside[node] ^= true;
        return [.. Enumerable.Range(0, graph.Rows).Where(node => inside[node])];
    }

    private static int FindFrom(ReadOnlySpan<long> items, long wanted, int from) =>
        items[from..].IndexOf(wanted) is var offset and >= 0 ? from + offset : items.IndexOf(wanted);

    private void Load(int[] members)
    {
        Array.Clear(inside);
        Array.Fill(keys, Free);
        frozen.Clear();
        value = 0;
        foreach (int node in members)
            Flip(node, -1);
        Thaw(0);
        sinceRecord.Clear();
        Array.Fill(highs, 2 * Free);
        Array.Fill(lows, -2 * Free);
    }

    /// <summary>The node with the extreme key. Among equals, the first after a random place.</summary>
    private int Pick(long[] limits, bool highest, RandomStream random)
    {
        // Each pass makes one more limit exact, so this ends.
        while (true)
        {
            long limit = highest ? TensorPrimitives.Max<long>(limits) : TensorPrimitives.Min<long>(limits);
            int block = FindFrom(limits, limit, random.Next(limits.Length)), first = block << blockBits;
            ReadOnlySpan<long> blockKeys = keys.AsSpan(first, Math.Min(1 << blockBits, keys.Length - first));
            limits[block] = highest ? TensorPrimitives.Max(blockKeys) : TensorPrimitives.Min(blockKeys);
            if (limits[block] == limit)
                return first + FindFrom(blockKeys, limit, random.Next(blockKeys.Length));
        }
    }

    /// <summary>Moves a free node in or out, and freezes it up to and including the given move.</summary>
    private void Flip(int node, long until)
    {
        long sign = inside[node] ? -1 : 1;
        inside[node] ^= true;
        value += sign * (keys[node] -= sign * Free);
        frozen.Add((node, until));
        sinceRecord.Add(node);
        ReadOnlySpan<int> neighbours = graph.RowIndices(node);
        ReadOnlySpan<long> row = weights is null ? [] : weights.AsSpan(graph.RowStarts[node], neighbours.Length);
        var (all, limits, bits) = (keys, sign > 0 ? highs : lows, blockBits);
        for (int index = 0; index < neighbours.Length; index++)
        {
            long key = all[neighbours[index]] += row.IsEmpty ? sign : sign * row[index];
            ref long limit = ref limits[neighbours[index] >> bits];
            if (sign * key > sign * limit)
                limit = key;
        }
    }

    private void Thaw(long move)
    {
        for (int index = frozen.Count - 1; index >= 0; index--)
        {
            var (node, until) = frozen[index];
            if (until >= move)
                continue;
            frozen[index] = frozen[^1];
            frozen.RemoveAt(frozen.Count - 1);
            long key = keys[node] += inside[node] ? -Free : Free;
            int block = node >> blockBits;
            (highs[block], lows[block]) = (Math.Max(highs[block], key), Math.Min(lows[block], key));
        }
    }
}
