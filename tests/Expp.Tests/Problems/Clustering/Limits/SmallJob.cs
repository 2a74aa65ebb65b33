using Expp.Numerics;
using Expp.Problems.Clustering;

namespace Expp.Tests.Problems.Clustering;

/// <summary>The kinds of limit that a <see cref="SmallJob"/> may have.</summary>
[Flags]
public enum JobLimits
{
    None = 0,
    Sizes = 1,
    MaxLoad = 2,
    MinLoad = 4,
    Together = 8,
    Apart = 16,
    Weights = 32,
}

/// <summary>A random job of a few rows, with its limits and objectives written out the slow and obvious way.</summary>
internal sealed class SmallJob
{
    public const int Rows = 7;
    public const int Clusters = 3;

    private static readonly int[][] Labellings = [.. Enumeration.Words(Rows, Clusters)];

    public SmallJob(JobLimits limits, int seed, bool hasCommonSizes)
    {
        var random = new RandomStream(seed, (int)limits);
        int[] order = random.Permutation(Rows);
        double[] Draw(int least, int count) => [.. Enumerable.Range(0, Rows).Select(_ => (double)least + random.Next(count))];
        double[] loads = Draw(0, 9);
        double meanLoad = Math.Floor(loads.Sum() / Clusters);
        RowLink[] together =
            [new(order[0], order[1], LinkKind.Together), new(order[random.Next(3)], order[3], LinkKind.Together)];
        RowLink[] apart = [new(order[0], order[4], LinkKind.Apart), new(order[random.Next(5)], order[5], LinkKind.Apart)];

        Limits = limits;
        Data = Blobs.Make([Rows], 2, 0, seed).Data;
        Ranges = (limits.HasFlag(JobLimits.Sizes), hasCommonSizes) switch
        {
            (false, _) => [(0, Rows), (0, Rows), (0, Rows)],
            (true, true) => [(2, 4), (2, 4), (2, 4)],
            (true, false) => [(1, 2), (3, 4), (2, 3)],
        };
        Options = new ClusteringOptions
        {
            Threads = 1,
            Seed = seed,
            Weights = limits.HasFlag(JobLimits.Weights) ? Draw(1, 20) : null,
            Loads = (limits & (JobLimits.MaxLoad | JobLimits.MinLoad)) != 0 ? loads : null,
            MaxLoad = limits.HasFlag(JobLimits.MaxLoad) ? meanLoad + 1 + random.Next(5) : null,
            MinLoad = limits.HasFlag(JobLimits.MinLoad) ? Math.Max(meanLoad - random.Next(5), 0) : null,
            Links = [.. limits.HasFlag(JobLimits.Together) ? together : [], .. limits.HasFlag(JobLimits.Apart) ? apart : []],
        };
    }

    public JobLimits Limits { get; }

    public DenseMatrix Data { get; set; }

    public (int Minimum, int Maximum)[] Ranges { get; }

    public ClusteringOptions Options { get; set; }

    /// <summary>Every partition of the rows, into any number of clusters, once.</summary>
    public static int[][] Partitions { get; } = [.. Enumerable.Range(1, Rows - 1).Aggregate(
        (IEnumerable<int[]>)[[0]],
        (heads, _) => heads.SelectMany(head => Enumerable.Range(0, head.Max() + 2).Select(label => (int[])[.. head, label])))];

    /// <summary>The labellings into three clusters that meet the limits.</summary>
    public IEnumerable<int[]> Allowed(bool allowEmpty) =>
        Labellings.Where(labels => Meets(labels, Clusters) && (allowEmpty || labels.Distinct().Count() == Clusters));

    public bool Meets(IReadOnlyList<int> labels, int clusters)
    {
        var sizes = new int[clusters];
        var loads = new double[clusters];
        for (int row = 0; row < Rows; row++)
        {
            sizes[labels[row]]++;
            loads[labels[row]] += Options.Loads?[row] ?? 0;
        }
        return Enumerable.Range(0, clusters).All(label =>
                sizes[label] >= Ranges[label % Clusters].Minimum && sizes[label] <= Ranges[label % Clusters].Maximum)
            && loads.All(load => load >= (Options.MinLoad ?? 0) && load <= (Options.MaxLoad ?? load))
            && Options.Links!.All(link => labels[link.A] == labels[link.B] == (link.Kind == LinkKind.Together));
    }

    public double Weight(int row) => Options.Weights?[row] ?? 1;

    public double SquaredDistance(int row, Matrix others, int other) =>
        Math.Pow(Data[row, 0] - others[other, 0], 2) + Math.Pow(Data[row, 1] - others[other, 1], 2);

    /// <summary>
    /// Each cluster's weighted sum over its pairs, divided by its weight. For points, that is the sum of squares.
    /// </summary>
    public double PairCost(IReadOnlyList<int> labels, Func<int, int, double>? squaredDistance = null)
    {
        var weights = new double[Rows];
        for (int row = 0; row < Rows; row++)
            weights[labels[row]] += Weight(row);
        double cost = 0;
        for (int row = 0; row < Rows; row++)
        {
            for (int other = 0; other < row; other++)
            {
                double pairWeight = Weight(row) * Weight(other);
                if (labels[row] == labels[other] && pairWeight > 0)
                    cost += pairWeight / weights[labels[row]]
                        * (squaredDistance?.Invoke(row, other) ?? SquaredDistance(row, Data, other));
            }
        }
        return cost;
    }
}
