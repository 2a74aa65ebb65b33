using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>The limit on a frame's non-zeros, or the penalty that stands in for one.</summary>
internal sealed class SparsityLimit
{
    /// <summary>A weight this far above the total variance already leaves one loading a component; more could overflow.</summary>
    private const double HeaviestWeight = 1e12;

    private readonly int components;

    public SparsityLimit(PcaOptions options, int components, int features, double unit)
    {
        this.components = components;
        PerComponent = Math.Min(options.NonzerosPerComponent ?? features, features);
        Total = Math.Min(options.Nonzeros ?? int.MaxValue, components * PerComponent);
        GivenWeight = options.L1 ?? 0;
        Weight = Math.Min(GivenWeight / unit, HeaviestWeight);
        IsDense = Weight == 0 && Total == components * features;
    }

    /// <summary>The most non-zeros in a frame.</summary>
    public int Total { get; }

    /// <summary>The most non-zeros in one component.</summary>
    public int PerComponent { get; }

    /// <summary>The l1 weight in the user's units.</summary>
    public double GivenWeight { get; }

    /// <summary>The l1 weight in the solver's units.</summary>
    public double Weight { get; }

    /// <summary>Whether nothing limits or penalises the loadings.</summary>
    public bool IsDense { get; }

    public double Penalty(ReadOnlySpan<double> frame) => Weight == 0 ? 0 : Weight * TensorPrimitives.SumOfMagnitudes(frame);

    /// <summary>So many non-zeros touch at most as many features, and keep at most the sum of their variances.</summary>
    public double MostVarianceAmong(double[] variances) =>
        Ranking.IndicesOfLargest(variances, Total).Sum(feature => variances[feature]);

    /// <summary>The count shared as evenly as it can be, with any remainder going to the first components.</summary>
    public int[] EvenCounts() =>
        [.. Enumerable.Range(0, components).Select(component => Total / components + (component < Total % components ? 1 : 0))];

    /// <summary>The count shared in proportion to these variances, as far as the limit for one component allows.</summary>
    public int[] CountsLike(double[] variances)
    {
        int[] counts = [.. variances.Select(_ => 1)];
        for (int given = components; given < Total; given++)
        {
            int neediest = Enumerable.Range(0, components)
                .Where(component => counts[component] < PerComponent)
                .MaxBy(component => Quantizer.ToSingle(variances[component]) / (counts[component] + 1));
            counts[neediest]++;
        }
        return counts;
    }

    /// <summary>
    /// Counts for components that replace some of a frame's. They begin as those of the old ones, take up any part of the limit
    /// that the frame left unused, and then two of them share their sum, evenly or at random.
    /// </summary>
    public int[] ShareAnew(double[][] kept, double[][] replaced, RandomStream random)
    {
        int[] counts = Array.ConvertAll(replaced, Nonzeros);
        int spare = Total - counts.Sum() - kept.Sum(Nonzeros);
        foreach (int component in random.Permutation(counts.Length))
        {
            int added = Math.Min(spare, PerComponent - counts[component]);
            counts[component] += added;
            spare -= added;
        }
        if (random.Permutation(counts.Length) is [int first, int second, ..])
        {
            int sum = counts[first] + counts[second];
            int least = Math.Max(sum - PerComponent, 1);
            counts[first] = random.Next(2) == 0 ? sum / 2 : least + random.Next(sum - 2 * least + 1);
            counts[second] = sum - counts[first];
        }
        return counts;

        static int Nonzeros(double[] row) => row.Count(loading => loading != 0);
    }
}
