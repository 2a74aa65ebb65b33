namespace Expp.Problems.Clustering;

/// <summary>
/// Looks for any labels that meet the rules, whatever they cost. It places the most awkward items first, and backtracks from a
/// dead end. The number of tries is bounded, so it settles small or loose cases and gives up on large, tight ones.
/// </summary>
internal sealed class Packing
{
    /// <summary>A search tries an item in a cluster this many times, which takes some tens of milliseconds.</summary>
    private const long BaseTries = 2_000_000;

    /// <summary>A search also gets this many tries for each item.</summary>
    private const long TriesPerItem = 300;

    /// <summary>The tries for all the items together stop at this, since a packing runs even when the time is up.</summary>
    private const long MostTries = 20_000_000;

    /// <summary>The label of an item that has not been placed.</summary>
    private const int Unplaced = -1;

    /// <summary>Rounding in the sums of loads, as a share of their total, must not close off a branch.</summary>
    private const double Rounding = 1e-13;

    private readonly ClusterRules rules;
    private readonly int[] order;
    private readonly int[] labels;
    private readonly int[] sizes;
    private readonly double[] loads;

    /// <summary>For each depth of the search, the state before its item was placed.</summary>
    private readonly Level[] levels;

    private readonly bool areClustersAlike;
    private long triesLeft;

    public Packing(ClusterRules rules)
    {
        this.rules = rules;
        LinkedItems items = rules.Items;
        double totalLoad = rules.Loads.AreBinding ? rules.Loads.Total : 0;
        double Awkwardness(int item) => (double)items.Rows[item].Length / items.ItemOf.Length
            + (totalLoad > 0 ? rules.Loads.OfItems[item] / totalLoad : 0)
            + (double)items.Rivals[item].Length / items.Count;
        order = [.. Enumerable.Range(0, items.Count)];
        Array.Sort(Array.ConvertAll(order, item => -Awkwardness(item)), order);
        labels = new int[items.Count];
        sizes = new int[rules.Clusters];
        loads = new double[rules.Clusters];
        levels = new Level[items.Count + 1];
        areClustersAlike = rules.Sizes.AreUniform;
    }

    /// <summary>Whether a search has tried every possibility in vain, which proves the rules impossible.</summary>
    public bool IsImpossible { get; private set; }

    /// <summary>
    /// Tries dealing the items out in turn, and then filling one cluster after another. Returns null if both fail.
    /// </summary>
    public int[]? FindAny()
    {
        var dealt = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
        {
            // Dealing back and forth evens out the loads.
            var (pass, seat) = Math.DivRem(place, rules.Clusters);
            dealt[order[place]] = pass % 2 == 0 ? seat : rules.Clusters - 1 - seat;
        }
        return FindNear(dealt) ?? FindNear(new int[order.Length]);
    }

    /// <summary>Returns labels that meet the rules and keep the preferred ones where they can, or null.</summary>
    public int[]? FindNear(int[] preferred)
    {
        if (IsImpossible)
            return null;
        Reset();
        int depth = 0;
        while (depth >= 0 && depth < order.Length && triesLeft > 0)
            depth += PlaceNext(depth, preferred[order[depth]]) ? 1 : -1;
        IsImpossible = depth < 0;
        return depth == order.Length ? [.. labels] : null;
    }

    private void Reset()
    {
        Array.Fill(labels, Unplaced);
        Array.Clear(sizes);
        Array.Clear(loads);
        triesLeft = BaseTries + order.Length + Math.Min(TriesPerItem * order.Length, MostTries);
        int neededRows = rules.IsCountFree ? 0 : rules.Sizes.Minimum.Sum();
        double neededLoad = rules.IsCountFree ? 0 : rules.Clusters * rules.Loads.Minimum;
        levels[0] = new Level
        {
            SpareRows = rules.Items.ItemOf.Length - neededRows,
            SpareLoad = rules.Loads.Total * (1 + Rounding) - neededLoad,
        };
    }

    /// <summary>Moves the item at this depth to the next cluster that can take it. Returns false if there is none.</summary>
    private bool PlaceNext(int depth, int firstChoice)
    {
        ref Level level = ref levels[depth];
        int item = order[depth];
        int rows = rules.Items.Rows[item].Length;
        double load = rules.Loads.OfItems[item];
        if (labels[item] != Unplaced)
        {
            sizes[labels[item]] -= rows;
            loads[labels[item]] = level.LoadBefore;
            labels[item] = Unplaced;
        }

        while (level.Tried < sizes.Length)
        {
            int cluster = (firstChoice + level.Tried) % sizes.Length;
            level.Tried++;
            triesLeft--;
            // One empty cluster is as good as another with the same limits.
            bool isEmpty = sizes[cluster] == 0;
            bool repeats = isEmpty && areClustersAlike && level.HasTriedEmpty;
            level.HasTriedEmpty |= isEmpty;
            if (repeats || !Admits(cluster, item, rows, load))
                continue;
            Level next = LevelAfter(level, cluster, rows, load);
            if (next.SpareRows < 0 || next.SpareLoad < 0)
                continue;

            level.LoadBefore = loads[cluster];
            sizes[cluster] += rows;
            loads[cluster] += load;
            labels[item] = cluster;
            levels[depth + 1] = next;
            return depth + 1 < order.Length || MeetsSmallestLoads() || PlaceNext(depth, firstChoice);
        }
        return false;
    }

    private bool Admits(int cluster, int item, int rows, double load)
    {
        if (sizes[cluster] + rows > rules.Sizes.Maximum[cluster] || loads[cluster] + load > rules.Loads.Maximum)
            return false;
        foreach (int rival in rules.Items.Rivals[item])
        {
            triesLeft--;
            if (labels[rival] == cluster)
                return false;
        }
        return true;
    }

    /// <summary>What an item adds beyond its cluster's minimum is taken from what there is to spare.</summary>
    private Level LevelAfter(in Level level, int cluster, int rows, double load)
    {
        int smallestSize = rules.Sizes.Minimum[cluster];
        double smallestLoad = rules.Loads.Minimum;
        bool opensCluster = rules.IsCountFree && sizes[cluster] == 0;
        int claimedRows = opensCluster ? 0 : Math.Max(sizes[cluster], smallestSize);
        double claimedLoad = opensCluster ? 0 : Math.Max(loads[cluster], smallestLoad);
        return new Level
        {
            SpareRows = level.SpareRows - (Math.Max(sizes[cluster] + rows, smallestSize) - claimedRows),
            SpareLoad = level.SpareLoad - (Math.Max(loads[cluster] + load, smallestLoad) - claimedLoad),
        };
    }

    /// <summary>The spare load allows for rounding, so the totals are checked exactly at the end.</summary>
    private bool MeetsSmallestLoads() => Enumerable.Range(0, sizes.Length)
        .All(cluster => loads[cluster] >= rules.Loads.Minimum || (rules.IsCountFree && sizes[cluster] == 0));

    /// <summary>The search's state at one depth.</summary>
    private struct Level
    {
        /// <summary>The rows that are neither placed nor needed to bring a cluster up to its smallest size.</summary>
        public int SpareRows;

        /// <summary>The load that is neither placed nor needed to bring a cluster up to its smallest load.</summary>
        public double SpareLoad;

        /// <summary>How many clusters this depth's item has been tried in.</summary>
        public int Tried;

        public bool HasTriedEmpty;

        /// <summary>The load of the item's cluster without it, which is restored exactly.</summary>
        public double LoadBefore;
    }
}
