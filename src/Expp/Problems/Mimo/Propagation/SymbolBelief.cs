using System.Numerics;
using System.Runtime.CompilerServices;

namespace Expp.Problems.Mimo;

/// <summary>Finds the posterior of one symbol, given its prior and a Gaussian message about it.</summary>
internal sealed class SymbolBelief(Constellation constellation, SymbolPriors? priors = null)
{
    /// <summary>A point this far below the best in log odds adds nothing in double precision.</summary>
    private const double Negligible = -36;

    private readonly Complex[] points = [.. constellation.Points];
    private readonly double[] logOdds = new double[constellation.Points.Count];
    private double logTotal;

    /// <summary>Weighs each point p by its prior times exp(shift·p − pᵀ precision p / 2).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Likeliest, Complex Mean, Symmetric2 Covariance) Weigh(int stream, Symmetric2 precision, Complex shift)
    {
        int likeliest = 0;
        for (int index = 0; index < points.Length; index++)
        {
            logOdds[index] = ComplexVectors.Inner(points[index], shift - 0.5 * (precision * points[index]));
            if (priors is { IsFlat: false })
                logOdds[index] -= priors.CostOf(stream, index);
            if (logOdds[index] > logOdds[likeliest])
                likeliest = index;
        }
        double total = 0;
        Complex mean = 0;
        Symmetric2 square = default;
        for (int index = 0; index < points.Length; index++)
        {
            double logWeight = logOdds[index] - logOdds[likeliest];
            if (logWeight < Negligible)
                continue;
            double weight = Math.Exp(logWeight);
            total += weight;
            mean += weight * points[index];
            square += weight * Symmetric2.Outer(points[index]);
        }
        logTotal = logOdds[likeliest] + Math.Log(total);
        mean /= total;
        return (likeliest, mean, 1 / total * square - Symmetric2.Outer(mean));
    }

    /// <summary>Writes the probability of each member of a factor, for the symbol that was weighed last.</summary>
    public void WriteProbabilities(int factor, Span<double> probabilities)
    {
        probabilities.Clear();
        for (int index = 0; index < points.Length; index++)
            probabilities[constellation.MemberOf(index, factor)] += Math.Exp(logOdds[index] - logTotal);
    }
}
