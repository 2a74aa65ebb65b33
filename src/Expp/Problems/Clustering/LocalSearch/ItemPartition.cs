using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Clustering;

/// <summary>What an item brings to its cluster.</summary>
internal readonly record struct ItemBulk(double Weight, double Load, int Rows);

/// <summary>
/// Holds items in clusters while the local search moves them, and keeps each cluster's centre, cost and violation up to date. The
/// cost is the exact weighted sum of squares. The violation says how far a cluster is outside the rules: its rows outside the
/// range of sizes, plus its load outside that range in mean rows, plus its pairs of rivals.
/// </summary>
internal sealed class ItemPartition
{
    /// <summary>Stands for no item.</summary>
    public const int None = -1;

    /// <summary>Violations this close are equal.</summary>
    public const double Tie = 1e-9;

    /// <summary>A given centre acts as a member of this weight, so no item can move it and every formula still holds.</summary>
    private const double PinWeight = 1e100;

    /// <summary>
    /// A cluster left with less than this share of its weight is summed afresh, since subtraction loses digits.
    /// </summary>
    private const double LeastRemainder = 1e-4;

    /// <summary>However slightly a load is outside its range, it adds this much to the violation.</summary>
    private const double LeastViolation = 1e-3;

    private readonly ItemSpace space;
    private readonly Block<double> centers;
    private readonly int[][]? rivals;

    /// <summary>Each item's place in its cluster's list of members.</summary>
    private readonly int[] places;

    private readonly double rowsPerLoad;
    private readonly double emptyWeight;
    private readonly bool isCountFree;
    private double sizeEmphasis;
    private double minimumLoad;
    private double maximumLoad;

    public ItemPartition(SearchItems items, ClusterRules rules)
    {
        Items = items;
        Rules = rules;
        space = items.Space;
        centers = space.CreateCenters(rules.Clusters);
        rivals = rules.Items.HasRivals ? rules.Items.Rivals : null;
        places = new int[items.Count];
        minimumLoad = rules.Loads.Minimum;
        maximumLoad = rules.Loads.Maximum;
        rowsPerLoad = rules.Loads.Total > 0 ? rules.Items.ItemOf.Length / rules.Loads.Total : 1;
        emptyWeight = space.HasPinnedCenters ? PinWeight : 0;
        isCountFree = rules.IsCountFree;
        Labels = new int[items.Count];
        Bulks = [.. items.Weights.Select((weight, item) =>
            new ItemBulk(weight, rules.Loads.OfItems[item], rules.Items.Rows[item].Length))];
        Clusters = [.. rules.Sizes.Minimum.Zip(rules.Sizes.Maximum, (least, most) => new OpenCluster(least, most))];
    }

    public SearchItems Items { get; }

    public ClusterRules Rules { get; }

    public int[] Labels { get; }

    public ItemBulk[] Bulks { get; }

    public OpenCluster[] Clusters { get; }

    /// <summary>A smooth penalty on the loads, which adds to that on the violation while it is set.</summary>
    public LoadPrices? Prices { get; set; }

    /// <summary>The sum of the clusters' costs.</summary>
    public double Cost { get; private set; }

    /// <summary>How many distances and visits the current phase has spent, which is its clock.</summary>
    public long Steps { get; set; }

    /// <summary>
    /// Takes new labels, and sums everything afresh. Each row outside a range of sizes then counts as this much.
    /// </summary>
    public void Load(int[] labels, double sizeEmphasis = 1)
    {
        int[] wanted = [.. labels];
        Array.Fill(Labels, None);
        Cost = 0;
        this.sizeEmphasis = sizeEmphasis;
        foreach (OpenCluster cluster in Clusters)
        {
            cluster.Clear(emptyWeight);
            cluster.Excess = Excess(cluster, 0, 0);
        }
        for (int item = 0; item < wanted.Length; item++)
            Add(item, wanted[item]);
    }

    /// <summary>Says whether a load outside its limits counts as a violation. It does unless this lifts them.</summary>
    public void EnforceLoads(bool enforces)
    {
        minimumLoad = enforces ? Rules.Loads.Minimum : double.NegativeInfinity;
        maximumLoad = enforces ? Rules.Loads.Maximum : double.PositiveInfinity;
        foreach (OpenCluster cluster in Clusters)
            cluster.Excess = Excess(cluster, cluster.Rows, cluster.Load);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(int item, int to)
    {
        Remove(item);
        Add(item, to);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToCenter(int item, int cluster)
    {
        Steps++;
        return space.ToCenter(item, centers, cluster);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Between(int item, int other)
    {
        Steps++;
        return space.Between(item, other);
    }

    /// <summary>
    /// The change in a cluster's penalty if one item leaves and another joins. Either may be <see cref="None"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PenaltyChange(int label, int leaving, int joining)
    {
        OpenCluster cluster = Clusters[label];
        int rows = cluster.Rows;
        double load = cluster.Load;
        if (leaving != None)
        {
            rows -= Bulks[leaving].Rows;
            load -= Bulks[leaving].Load;
        }
        if (joining != None)
        {
            rows += Bulks[joining].Rows;
            load += Bulks[joining].Load;
        }
        double change = Excess(cluster, rows, load) - cluster.Excess;
        if (rivals is not null)
            change += RivalsIn(label, joining, leaving) - RivalsIn(label, leaving, None);
        return cluster.Strictness * change + (Prices?.Change(label, cluster.Load, load) ?? 0);
    }

    /// <summary>A cluster's violation at this size and load, rivals aside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Excess(OpenCluster cluster, int rows, double load)
    {
        if (rows == 0 && isCountFree)
            return 0;
        int rowsOutside = Math.Max(Math.Max(cluster.MinimumRows - rows, rows - cluster.MaximumRows), 0);
        double loadOutside = double.MaxNative(minimumLoad - load, load - maximumLoad);
        double loadExcess = loadOutside > 0 ? LeastViolation + loadOutside * rowsPerLoad : 0;
        return sizeEmphasis * rowsOutside + loadExcess;
    }

    private int RivalsIn(int label, int item, int except)
    {
        if (item == None || rivals is null)
            return 0;
        int count = 0;
        foreach (int rival in rivals[item])
            count += Labels[rival] == label && rival != except ? 1 : 0;
        Steps += rivals[item].Length / 4;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int item, int label)
    {
        OpenCluster cluster = Clusters[label];
        AddWeight(item, label);
        cluster.Rows += Bulks[item].Rows;
        cluster.Load += Bulks[item].Load;
        cluster.Excess = Excess(cluster, cluster.Rows, cluster.Load);
        cluster.RivalPairs += RivalsIn(label, item, None);
        places[item] = cluster.Append(item);
        Labels[item] = label;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Remove(int item)
    {
        int label = Labels[item];
        OpenCluster cluster = Clusters[label];
        Labels[item] = None;
        places[cluster.RemoveAt(places[item])] = places[item];
        cluster.Rows -= Bulks[item].Rows;
        cluster.Load = cluster.Rows == 0 ? 0 : cluster.Load - Bulks[item].Load;
        cluster.Excess = Excess(cluster, cluster.Rows, cluster.Load);
        cluster.RivalPairs -= RivalsIn(label, item, None);

        double weight = Bulks[item].Weight;
        double remainder = cluster.Weight - weight;
        if (remainder < LeastRemainder * cluster.Weight)
        {
            SumAfresh(label);
            return;
        }
        AddCost(cluster, cluster.CostOfLeaving(weight, ToCenter(item, label)));
        space.Shift(centers.Row(label), item, -weight / remainder);
        cluster.Weight = remainder;
    }

    private void SumAfresh(int label)
    {
        OpenCluster cluster = Clusters[label];
        AddCost(cluster, -cluster.Cost);
        cluster.Weight = 0;
        foreach (int member in cluster.Members)
            AddWeight(member, label);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddWeight(int item, int label)
    {
        OpenCluster cluster = Clusters[label];
        double weight = Bulks[item].Weight;
        if (cluster.Weight == 0)
        {
            space.Place(centers.Row(label), item);
        }
        else
        {
            AddCost(cluster, cluster.CostOfJoining(weight, ToCenter(item, label)));
            space.Shift(centers.Row(label), item, weight / (cluster.Weight + weight));
        }
        cluster.Weight += weight;
    }

    private void AddCost(OpenCluster cluster, double change)
    {
        cluster.Cost += change;
        Cost += change;
    }
}
