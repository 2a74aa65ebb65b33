using System.Numerics;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Holds what is known of the symbols before a vector is seen. A decoder gives an LLR, ln P(1)/P(0), for each bit, and without
/// one all points are equally likely.
/// </summary>
internal sealed class SymbolPriors
{
    /// <summary>The search treats stronger LLRs as this, so that it still meets the other value and can weigh it.</summary>
    private const double StrongestLlr = 20;

    /// <summary>
    /// No stream's Gaussian has a variance below this share of the squared half spacing. A narrower one would rule out the
    /// neighbouring points more firmly than the prior does.
    /// </summary>
    private const double LeastVarianceShare = 0.25;

    private readonly Constellation constellation;
    private readonly double[] llrs;

    public SymbolPriors(MimoLink link)
    {
        constellation = link.Constellation;
        llrs = new double[link.Bits];
        Costs = new double[link.Streams * constellation.Factors.Length * constellation.FactorSize];
        Means = new Complex[link.Streams];
        Variances = new double[link.Streams];
        Fit();
        FlatMean = Means[0];
        FlatVariance = Variances[0];
    }

    /// <summary>Whether all points are equally likely.</summary>
    public bool IsFlat { get; private set; } = true;

    /// <summary>Changes whenever the priors do.</summary>
    public long Version { get; private set; }

    /// <summary>The decoder's LLRs.</summary>
    public ReadOnlySpan<double> Llrs => llrs;

    /// <summary>−ln P of each member of each factor of each stream.</summary>
    public double[] Costs { get; }

    /// <summary>The mean of the Gaussian that stands in for each stream's prior.</summary>
    public Complex[] Means { get; }

    /// <summary>The variance of that Gaussian, over both axes.</summary>
    public double[] Variances { get; }

    /// <summary>The mean of −ln P over all vectors: how much there is to learn about one, in nats.</summary>
    public double Entropy { get; private set; }

    /// <summary>The mean without a decoder.</summary>
    public Complex FlatMean { get; }

    /// <summary>The variance without a decoder.</summary>
    public double FlatVariance { get; }

    /// <summary>An LLR as the search uses it.</summary>
    public static double Tempered(double llr) => Math.Clamp(llr, -StrongestLlr, StrongestLlr);

    public static void RequireFinite(ReadOnlySpan<double> given)
    {
        for (int place = 0; place < given.Length; place++)
        {
            if (!double.IsFinite(given[place]))
                throw Require.Refusal(
                    $"Prior {place} (counted from 0) is {given[place]}, but it must be finite. Give a known bit 30 or -30.");
        }
    }

    /// <summary>Takes an LLR for each bit, or none at all.</summary>
    public void Set(ReadOnlySpan<double> given)
    {
        bool wasFlat = IsFlat;
        IsFlat = !given.ContainsAnyExcept(0.0);
        if (wasFlat && IsFlat)
            return;
        Array.Clear(llrs);
        given.CopyTo(llrs);
        Version++;
        Fit();
    }

    /// <summary>−ln P of each member of one factor of one stream.</summary>
    public ReadOnlySpan<double> CostsOf(int stream, int factor) =>
        Costs.AsSpan(constellation.FirstMemberOf(stream, factor), constellation.FactorSize);

    /// <summary>−ln P of a whole vector. Without a decoder it is 0, since only differences matter.</summary>
    public double CostOf(ReadOnlySpan<int> indices)
    {
        if (IsFlat)
            return 0;
        double cost = 0;
        for (int stream = 0; stream < indices.Length; stream++)
            cost += CostOf(stream, indices[stream]);
        return cost;
    }

    /// <summary>−ln P of one stream's point.</summary>
    public double CostOf(int stream, int index)
    {
        double cost = 0;
        for (int factor = 0; factor < constellation.Factors.Length; factor++)
            cost += CostsOf(stream, factor)[constellation.MemberOf(index, factor)];
        return cost;
    }

    private void Fit()
    {
        int width = constellation.BitsPerSymbol;
        double leastVariance = LeastVarianceShare * constellation.HalfSpacing * constellation.HalfSpacing;
        int first = 0;
        Entropy = 0;
        for (int stream = 0; stream < Means.Length; stream++)
        {
            Means[stream] = 0;
            double variance = 0;
            foreach (ConstellationFactor factor in constellation.Factors)
            {
                var moments = FitFactor(factor, llrs.AsSpan(stream * width, width), Costs.AsSpan(first, factor.Members.Length));
                Means[stream] += moments.Mean;
                variance += moments.Variance;
                Entropy += moments.Entropy;
                first += factor.Members.Length;
            }
            Variances[stream] = Math.Max(variance, leastVariance);
        }
    }

    /// <summary>Writes the costs of a factor's members, and returns their moments.</summary>
    private static (Complex Mean, double Variance, double Entropy) FitFactor(
        ConstellationFactor factor, ReadOnlySpan<double> symbolLlrs, Span<double> costs)
    {
        double total = 0;
        double energy = 0;
        double totalLogOdds = 0;
        Complex mean = 0;
        for (int member = 0; member < costs.Length; member++)
        {
            double logOdds = 0;
            for (int ones = factor.Labels[member]; ones != 0; ones &= ones - 1)
                logOdds += Tempered(symbolLlrs[^(BitOperations.TrailingZeroCount(ones) + 1)]);
            double odds = Math.Exp(logOdds);
            costs[member] = -logOdds;
            total += odds;
            totalLogOdds += odds * logOdds;
            mean += odds * factor.Members[member];
            energy += odds * ComplexVectors.Power(factor.Members[member]);
        }
        double logTotal = Math.Log(total);
        foreach (ref double cost in costs)
            cost += logTotal;
        mean /= total;
        return (mean, energy / total - ComplexVectors.Power(mean), logTotal - totalLogOdds / total);
    }
}
