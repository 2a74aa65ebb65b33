using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Densest;

/// <summary>
/// Cuts a large graph down to its dense part, by dropping the half of the nodes with the lowest degree, again and again. Unlike
/// peeling node by node, a round reads the rows in order, writes nothing at random, and uses every thread.
/// </summary>
internal static class Pruning
{
    /// <summary>A graph of up to this many entries and nodes is peeled whole in a few hundredths of a second.</summary>
    private const int SmallEnough = 1 << 21;

    /// <summary>Keeping more nodes than this tightens the bounds, and costs time and memory.</summary>
    private const int FewestKept = 1 << 15, KeptPerChosen = 8;

    /// <summary>
    /// A level is the leading bits of a degree as a double: few enough to count, and exact for whole degrees to 512.
    /// </summary>
    private const int DroppedBits = 44;

    /// <summary>The level of 2⁻⁴⁸, which is below any weight on the grid. Levels count from here.</summary>
    private const long LowestLevel = (1023 - 48) << (52 - DroppedBits);

    /// <summary>The nodes that stay, and a bound on the weight that a dropped node had among the nodes of its round.</summary>
    public static (NodeSet Kept, double Cutoff) Run(Network network, int largestSize, Team team, Budget budget)
    {
        NodeSet kept = NodeSet.All(network.Size);
        int fewest = (int)Math.Min(Math.Max(FewestKept, (long)KeptPerChosen * largestSize), network.Size);
        var (levels, cutoff) = (new ushort[kept.Count > fewest ? kept.Count : 0], 0.0);
        while (kept.Count > fewest && MeasureLevels(network, kept, levels, team) + kept.Count > SmallEnough)
        {
            var (level, ties) =
                Threshold(levels.AsSpan(0, kept.Count), budget.IsSpent ? fewest : Math.Max(fewest, kept.Count / 2));
            kept = kept.Above(levels, level, ties);
            cutoff = Math.Max(cutoff, BitConverter.Int64BitsToDouble((LowestLevel + level) << DroppedBits));
        }
        return (kept, cutoff);
    }

    /// <summary>Rounds each degree among the nodes up to a level, and returns the number of entries among them.</summary>
    private static long MeasureLevels(Network network, NodeSet kept, ushort[] levels, Team team)
    {
        long entries = 0;
        team.ForRanges(kept.Count, Network.RowChunk, kept.Nodes, (nodes, first, end) =>
        {
            long sum = 0;
            for (int index = first; index < end; index++)
            {
                ReadOnlySpan<int> neighbours = network.Neighbours(nodes, index);
                int count = nodes.Length == network.Size ? neighbours.Length : kept.CountAmong(neighbours);
                double degree = network.IsWeighted ? network.WeightTo(nodes[index], kept) : count;
                levels[index] =
                    (ushort)Math.Max(((BitConverter.DoubleToInt64Bits(degree) - 1) >> DroppedBits) + 1 - LowestLevel, 0);
                sum += count;
            }
            Interlocked.Add(ref entries, sum);
        });
        return entries;
    }

    /// <summary>The highest level that must lose a node for <paramref name="wanted"/> to stay, and how many of it stay.</summary>
    private static (int Level, int Ties) Threshold(ReadOnlySpan<ushort> levels, int wanted)
    {
        var counts = new int[ushort.MaxValue + 1];
        foreach (ushort each in levels)
            counts[each]++;
        int level = ushort.MaxValue;
        while (counts[level] <= wanted)
            wanted -= counts[level--];
        return (level, wanted);
    }
}
