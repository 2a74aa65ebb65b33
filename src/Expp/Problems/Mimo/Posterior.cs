using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// Each symbol's posterior. The runs' end points stand for its modes, weighted by their likelihood, and short Gibbs chains from
/// them measure each mode's width.
/// </summary>
internal sealed class Posterior(Lanes lanes, SymbolMoves moves, Constellation constellation)
{
    /// <summary>No LLR is larger than this in magnitude.</summary>
    public const double LargestLlr = 20;

    private readonly double[] probabilities = new double[moves.Beliefs.Rows], weights = new double[EndPoints.Capacity];
    private readonly int[] chains = new int[EndPoints.Capacity], origins = new int[Lanes.Count];
    private readonly float[] laneWeights = new float[Lanes.Count];

    /// <summary>Likelihoods are raised to the power <paramref name="trust"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Estimate(EndPoints ends, double noiseVariance, double trust, int mostSweeps, Start start)
    {
        for (int rank = 0; rank < ends.Count; rank++)
            weights[rank] = Math.Exp(trust * (ends[0].Energy - ends[rank].Energy) / noiseVariance);
        Span<double> shares = weights.AsSpan(0, ends.Count);
        TensorPrimitives.Divide(shares, TensorPrimitives.Sum(shares), shares);
        PlaceChains(ends);
        moves.Beliefs.Fill(0);
        int sweeps = 0;
        do
            moves.Sample(noiseVariance, start.Random);
        while (++sweeps < mostSweeps && !start.ShouldStop);
        for (int lane = 0; lane < Lanes.Count; lane++)
            laneWeights[lane] = (float)(weights[origins[lane]] / (chains[origins[lane]] * sweeps));
        for (int row = 0; row < probabilities.Length; row++)
            probabilities[row] = TensorPrimitives.Dot<float>(moves.Beliefs.Row(row), laneWeights);
        for (int rank = 0; rank < ends.Count; rank++)
        {
            if (chains[rank] == 0)
                Vote(ends[rank].Indices, weights[rank]);
        }
    }

    /// <summary>The likeliest point of each stream.</summary>
    public void Decide(Span<int> indices)
    {
        int size = constellation.FactorSize, first = 0;
        foreach (ref int index in indices)
        {
            index = 0;
            for (int factor = 0; factor < constellation.Factors.Length; factor++, first += size)
                index = index * size + TensorPrimitives.IndexOfMax<double>(probabilities.AsSpan(first, size));
        }
    }

    /// <summary>ln P(1)/P(0) of every bit, where any bit is wrong with probability <paramref name="doubt"/> besides.</summary>
    public void WriteLlrs(double doubt, Span<double> llrs)
    {
        int size = constellation.FactorSize, place = 0;
        for (int first = 0; first < probabilities.Length; first += size)
        {
            for (int shift = constellation.FactorBits - 1; shift >= 0; shift--)
            {
                double one = doubt, zero = doubt;
                for (int member = 0; member < size; member++)
                    (((Constellation.Gray(member) >> shift) & 1) == 1 ? ref one : ref zero) += probabilities[first + member];
                llrs[place++] = Math.Clamp(Math.Log(one / zero), -LargestLlr, LargestLlr);
            }
        }
    }

    /// <summary>Shares the lanes among the end points, in rough proportion to the square roots of their weights.</summary>
    private void PlaceChains(EndPoints ends)
    {
        Array.Clear(chains);
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            int origin = 0;
            for (int rank = 1; rank < ends.Count; rank++)
                origin = Claim(rank) > Claim(origin) ? rank : origin;
            chains[origins[lane] = origin]++;
            for (int stream = 0; stream < lanes.Model.Streams; stream++)
                lanes.Set(stream, lane, constellation.Points[ends[origin].Indices[stream]]);
        }

        double Claim(int rank) => weights[rank] / ((chains[rank] + 0.5) * (chains[rank] + 0.5));
    }

    private void Vote(int[] indices, double weight)
    {
        int first = 0;
        foreach (int index in indices)
        {
            for (int factor = 0; factor < constellation.Factors.Length; factor++, first += constellation.FactorSize)
                probabilities[first + constellation.MemberOf(index, factor)] += weight;
        }
    }
}
