using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Binary;

/// <summary>
/// Tells whether a graph's weights have a wide range. They do if many of them are tiny beside the largest, or differ from each
/// other by a tiny share of their size, since a search in single precision is blind to such weights. They also do if they have a
/// heavy tail, since no one temperature then suits them all.
/// </summary>
/// <param name="Largest">The largest magnitude, or 1 if there is none.</param>
/// <param name="IsWide">Whether the range is wide.</param>
internal readonly record struct WeightRange(double Largest, bool IsWide)
{
    /// <summary>The range is judged from about this many weights.</summary>
    private const int SampleSize = 256;

    /// <summary>What is below this share of a weight is lost beside it in a sum in single precision.</summary>
    private const double FaintShare = 1e-5;

    /// <summary>Weights that are drawn at random come that close by chance, but less than once in this many.</summary>
    private const int WeightsPerCoincidence = 40;

    /// <summary>A tail is heavy if the mean magnitude is above this many medians. Exponential weights reach 1.44.</summary>
    private const double HeavyTail = 2.5;

    /// <summary>Weights that differ by this share of their size are the same number, rounded in two ways.</summary>
    private const double Rounding = 5e-16;

    /// <summary>
    /// A sum this much smaller than its terms is a tie, so that rounding, and with it the data's scale, decides nothing. In a
    /// wide range such a sum may be all that matters.
    /// </summary>
    public double Tie => IsWide ? 0 : 1e-13;

    /// <summary>Dividing by this brings the weights near 1. In a wide range it is a power of two, which rounds nothing.</summary>
    public double Scale => IsWide ? Math.ScaleB(1, Math.ILogB(Largest)) : Largest;

    public static WeightRange Of(SparseMatrix graph)
    {
        ReadOnlySpan<double> weights = graph.StoredValues;
        double largest = weights.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(weights));
        if (largest == 0)
            return new WeightRange(1, IsWide: false);

        var sample = new List<double>();
        for (long entry = 0; entry < weights.Length; entry += weights.Length / SampleSize + 1)
            sample.Add(Math.Abs(weights[(int)entry]));
        sample.RemoveAll(magnitude => magnitude == 0);
        sample.Sort();
        bool hasHeavyTail = sample.Count > 0 && sample.Average() > HeavyTail * sample[sample.Count / 2];
        return new WeightRange(largest, hasHeavyTail || CountFaint(sample, largest) > sample.Count / WeightsPerCoincidence);
    }

    /// <summary>Counts the magnitudes that are tiny beside the largest, or barely above the next smaller one.</summary>
    private static int CountFaint(List<double> sorted, double largest)
    {
        int faint = 0;
        double level = 0;
        double gapBelow = 0;
        foreach (double magnitude in sorted)
        {
            if (magnitude - level > Rounding * magnitude)
            {
                gapBelow = magnitude - level;
                level = magnitude;
            }
            if (magnitude < FaintShare * largest || gapBelow < FaintShare * magnitude)
                faint++;
        }
        return faint;
    }
}
