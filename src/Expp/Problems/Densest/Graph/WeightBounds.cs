using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Densest;

/// <summary>
/// Gives an upper bound on the weight among any k nodes. Every bound errs upwards, so an answer is optimal only if it reaches the
/// bound outright.
/// </summary>
internal sealed class WeightBounds(HostGraph host, PeeledGraph peeled, double[] loads, Work preparation)
{
    /// <summary>One operation in double precision errs by less than this share.</summary>
    private const double Precision = 1.0 / (1L << 52);

    /// <summary>
    /// Sorting longer rows would take long on a large table, so their whole weight stands in for any part of it.
    /// </summary>
    private const int LongestSorted = 1024;

    private readonly double[] heaviestForward = HeaviestForward(peeled, preparation);
    private SpectralBound? spectral;

    /// <summary>The least of the bounds that cost little, in the caller's units.</summary>
    public double Quick(int size, Stars? stars)
    {
        double bound = Math.Min(host.HeaviestPair * HostGraph.Pairs(size), ForwardBound(size));
        bound = Math.Min(bound, ByShares(loads, peeled.Cutoff, size));
        // A pruned node's star is unknown.
        if (stars is not null && peeled.Count == host.Size)
            bound = Math.Min(bound, ByShares(stars.Shares, double.NegativeInfinity, size));
        return bound;
    }

    /// <summary>Lowers a bound by the spectral one, where the graph suits that and there is time.</summary>
    public double Tighten(double bound, int size, Work work)
    {
        spectral ??= SpectralBound.Create(host, work);
        return spectral is null ? bound : Math.Min(bound, host.Scale.TrueBound(spectral.For(size, work)));
    }

    /// <summary>
    /// Entry i is the most that i forward edges of one node weigh together. The last entry stands for any larger i.
    /// </summary>
    private static double[] HeaviestForward(PeeledGraph peeled, Work work)
    {
        int longest = Enumerable.Range(0, peeled.Count).Max(rank => peeled.Forward(rank).Length);
        if (peeled.Weights is null)
            return [.. Enumerable.Range(0, longest + 1).Select(count => (double)count)];
        var heaviest = new double[longest + 1];
        work.Team.ForRanges(peeled.Count, HostGraph.RowChunk, peeled.Weights, (weights, first, end) =>
        {
            var own = new double[longest + 1];
            var row = new double[LongestSorted];
            for (int rank = first; rank < end; rank++)
            {
                int length = peeled.Forward(rank).Length;
                if (length == 0)
                    continue;
                if (length > LongestSorted || work.ShouldStop)
                {
                    own[1] = Math.Max(own[1], peeled.ForwardDegrees[rank]);
                    continue;
                }
                Span<double> sorted = row.AsSpan(0, length);
                weights.AsSpan(peeled.Starts[rank], length).CopyTo(sorted);
                sorted.Sort();
                double sum = 0;
                for (int count = 1; count <= length; count++)
                {
                    sum += sorted[^count];
                    own[count] = Math.Max(own[count], sum);
                }
            }
            lock (heaviest)
                TensorPrimitives.Max(heaviest, own, heaviest);
        });
        for (int count = 1; count <= longest; count++)
            heaviest[count] = Math.Max(heaviest[count], heaviest[count - 1]);
        return heaviest;
    }

    /// <summary>
    /// The bound from a share for each rank, where no set weighs more than its nodes' shares. Only one set has the k largest, and
    /// that is weighed exactly. Every other set lacks one of them, which usually costs it more than rounding can give.
    /// </summary>
    private double ByShares(double[] shares, double prunedShare, int size)
    {
        double leader = host.Objective(peeled.NodesAt(Ranking.IndicesOfLargest(shares, size)));
        if (size == host.Size)
            return leader;
        double[] largest = Largest(shares, prunedShare, size + 1);
        double runnerUp = Total([largest[0], .. largest.AsSpan(2)]);
        return Math.Max(leader, runnerUp);
    }

    /// <summary>
    /// The chosen node with i chosen nodes ahead of it adds at most its forward degree, and at most what i forward edges weigh.
    /// A sum of such minima is largest when both sequences ascend together.
    /// </summary>
    private double ForwardBound(int size)
    {
        double[] terms = Largest(peeled.ForwardDegrees, peeled.Cutoff, size);
        for (int ahead = 0; ahead < size; ahead++)
        {
            double ifPeeled = heaviestForward[Math.Min(ahead, heaviestForward.Length - 1)];
            double ifPruned = Math.Min(ahead, peeled.Cutoff);
            terms[ahead] = Math.Min(terms[ahead], Math.Max(ifPeeled, ifPruned));
        }
        return Total(terms);
    }

    /// <summary>The largest values in ascending order, where any number of pruned nodes may have a value of their own.</summary>
    private static double[] Largest(double[] values, double prunedValue, int count) =>
        [.. Ranking.IndicesOfLargest(values, count).Select(rank => Math.Max(values[rank], prunedValue)).Order()];

    /// <summary>
    /// A sum of search weights as a bound in the caller's units. Each term may be a rounded sum over a whole row.
    /// </summary>
    private double Total(double[] terms)
    {
        double error = ((double)host.Size + terms.Length) * Precision + 4 * WeightScale.Shortfall;
        return host.Scale.TrueBound(terms.Sum() + error * terms.Sum(Math.Abs));
    }
}
