using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Holds what a search concluded about one vector: its best point, and the probabilities of each symbol's values.
/// </summary>
internal sealed class SymbolPosterior(Observation observation)
{
    /// <summary>What the received vector adds to a bit's prior LLR is at most this in magnitude.</summary>
    private const double LargestLlr = 20;

    /// <summary>
    /// A value replaces the best point's only if it leads by this much in log odds. Where several points tie, mixing their
    /// symbols would give one that fits nothing.
    /// </summary>
    private const double ClearLead = 1e-3;

    /// <summary>A member with this probability decides all of its bits, so that they need not be summed.</summary>
    private const double Certainty = 0.9;

    private readonly Constellation constellation = observation.Link.Constellation;

    /// <summary>The index of a constellation point for each stream, in the likeliest whole vector that was found.</summary>
    public int[] Best { get; } = new int[observation.Link.Streams];

    /// <summary>‖y − Hx‖² at the best point.</summary>
    public double Residual { get; private set; }

    /// <summary>Minus the log of the best point's probability, but for a constant. It ranks the searches' answers.</summary>
    public double Cost => Residual / observation.Noise + observation.Priors.CostOf(Best);

    /// <summary>The probability of each member of each factor of each stream.</summary>
    public double[] Probabilities { get; } = new double[observation.Priors.Costs.Length];

    /// <summary>The chance that a bit is wrong because the search missed what was sent.</summary>
    public double Doubt { get; set; }

    public Span<double> ProbabilitiesOf(int stream, int factor) =>
        Probabilities.AsSpan(constellation.FirstMemberOf(stream, factor), constellation.FactorSize);

    public void SetBest(ReadOnlySpan<int> indices)
    {
        indices.CopyTo(Best);
        Residual = observation.Residual(indices);
    }

    /// <summary>Gives another search's probabilities this share, and takes its best point if that is better.</summary>
    public void Blend(SymbolPosterior other, double share)
    {
        TensorPrimitives.Multiply(Probabilities, 1 - share, Probabilities);
        TensorPrimitives.MultiplyAdd(other.Probabilities, share, Probabilities, Probabilities);
        Doubt = double.Lerp(Doubt, other.Doubt, share);
        if (other.Cost < Cost)
            SetBest(other.Best);
    }

    /// <summary>
    /// Writes a point for each stream. Taking each bit's likelier value makes the fewest bit errors, though the points together
    /// may leave a larger residual than the best whole vector.
    /// </summary>
    public void Decide(Span<int> indices)
    {
        // Bits decided one by one need every label to be in use. A lone stream is expected to get its nearest point.
        bool decidesBits = constellation.Points.Count == 1 << constellation.BitsPerSymbol && indices.Length > 1;
        for (int stream = 0; stream < indices.Length; stream++)
        {
            indices[stream] = 0;
            for (int factor = 0; factor < constellation.Factors.Length; factor++)
            {
                int member = decidesBits ? MemberWithLikeliestBits(stream, factor) : LikeliestMember(stream, factor);
                indices[stream] = indices[stream] * constellation.FactorSize + member;
            }
        }
    }

    /// <summary>Writes each bit's ln P(1)/P(0), which includes its prior.</summary>
    public void WriteLlrs(Span<double> llrs)
    {
        for (int stream = 0; stream < Best.Length; stream++)
        {
            for (int factor = 0; factor < constellation.Factors.Length; factor++)
            {
                for (int bits = constellation.Factors[factor].Mask; bits != 0; bits &= bits - 1)
                {
                    int shift = BitOperations.TrailingZeroCount(bits);
                    llrs[PlaceOf(stream, shift)] = Llr(stream, factor, shift);
                }
            }
        }
    }

    private int MemberWithLikeliestBits(int stream, int factor)
    {
        int held = constellation.MemberOf(Best[stream], factor);
        if (observation.Priors.IsFlat && ProbabilitiesOf(stream, factor)[held] > Certainty)
            return held;
        int[] labels = constellation.Factors[factor].Labels;
        int label = labels[held];
        for (int bits = constellation.Factors[factor].Mask; bits != 0; bits &= bits - 1)
        {
            int shift = BitOperations.TrailingZeroCount(bits);
            double llr = Llr(stream, factor, shift);
            bool isOne = ((label >> shift) & 1) == 1;
            if ((isOne ? -llr : llr) > ClearLead)
                label ^= 1 << shift;
        }
        return labels.AsSpan().IndexOf(label);
    }

    private int LikeliestMember(int stream, int factor)
    {
        ReadOnlySpan<double> probabilities = ProbabilitiesOf(stream, factor);
        int held = constellation.MemberOf(Best[stream], factor);
        int likeliest = Extremes.IndexOfMax(probabilities);
        return probabilities[likeliest] > (1 + ClearLead) * probabilities[held] ? likeliest : held;
    }

    /// <summary>Where a bit of a stream's label stands among the vector's bits.</summary>
    private int PlaceOf(int stream, int shift) => (stream + 1) * constellation.BitsPerSymbol - 1 - shift;

    private double Llr(int stream, int factor, int shift)
    {
        // If the search missed what was sent, then the prior is all that is known.
        double prior = observation.Priors.Llrs[PlaceOf(stream, shift)];
        double tempered = SymbolPriors.Tempered(prior);
        double odds = prior == 0 ? 1 : Math.Exp(tempered);
        double zero = 2 * Doubt / (1 + odds);
        double one = odds * zero;

        ReadOnlySpan<double> probabilities = ProbabilitiesOf(stream, factor);
        int[] labels = constellation.Factors[factor].Labels;
        for (int member = 0; member < labels.Length; member++)
        {
            int bit = (labels[member] >> shift) & 1;
            one += bit * probabilities[member];
            zero += (1 - bit) * probabilities[member];
        }
        return prior + Math.Clamp(Math.Log(one / zero) - tempered, -LargestLlr, LargestLlr);
    }
}
