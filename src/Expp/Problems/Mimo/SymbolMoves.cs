using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>Sweeps that keep every lane on the constellation: rounding, descent by single symbols, and Gibbs sampling.</summary>
internal sealed unsafe class SymbolMoves
{
    /// <summary>Descent settles in a few sweeps. This ends one that rounding errors keep alive.</summary>
    private const int MostDescents = 20;

    private readonly Lanes lanes;
    private readonly LaneNoise noise;
    private readonly int factors, size;

    /// <summary>
    /// For each member of each factor: its real part, its imaginary part, and minus half its energy (0 for PSK).
    /// </summary>
    private readonly float[] members;
    private readonly Block<float> odds, choices;
    private bool moved;

    public SymbolMoves(Lanes lanes, Constellation constellation)
    {
        (this.lanes, factors, size) = (lanes, constellation.Factors.Length, constellation.FactorSize);
        members = [.. constellation.Factors.SelectMany(factor => factor)
            .SelectMany(member => new[] { member.Real, member.Imaginary, constellation.IsQam ? -Complexes.Power(member) / 2 : 0 })
            .Select(value => (float)value)];
        noise = new LaneNoise(lanes.Model.Streams);
        odds = Block<float>.Allocate(size, Lanes.Count);
        choices = Block<float>.Allocate(lanes.Model.Streams, Lanes.Count);
        Beliefs = Block<float>.Allocate(lanes.Model.Streams * factors * size, Lanes.Count);
    }

    /// <summary>
    /// For each member of each factor of each stream, each lane's sum of its probabilities given the other streams.
    /// </summary>
    public Block<float> Beliefs { get; }

    /// <summary>Moves every lane to the nearest constellation points, and then downhill if asked.</summary>
    public void Round(bool descend, Start start)
    {
        lanes.Sweep(new Choice(this, rounds: true));
        moved = descend;
        for (int sweep = 0; moved && sweep < MostDescents && (sweep == 0 || !start.ShouldStop); sweep++)
        {
            moved = false;
            lanes.Sweep(new Choice(this, rounds: false));
        }
    }

    /// <summary>The indices of a lane's points, as of the last <see cref="Round"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int lane, Span<int> indices)
    {
        for (int stream = 0; stream < indices.Length; stream++)
            indices[stream] = (int)choices[stream, lane];
    }

    /// <summary>
    /// Draws each symbol in turn from its posterior given the others, and adds that posterior to <see cref="Beliefs"/>.
    /// </summary>
    public void Sample(double noiseVariance, RandomStream random)
    {
        noise.Draw(random);
        lanes.Sweep(new Draw(this, (float)(2 / noiseVariance)));
    }

    /// <summary>−|value − member|²/2, but for a term that is the same for all members.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Closeness<TVector>(ref float member, TVector real, TVector imaginary)
        where TVector : struct, ISimd<TVector, float> =>
        TVector.MultiplyAdd(real, TVector.Create(member),
            TVector.MultiplyAdd(imaginary, TVector.Create(Unsafe.Add(ref member, 1)), TVector.Create(Unsafe.Add(ref member, 2))));

    /// <summary>exp(value) for value ≤ 0, to five digits and no less than 10⁻¹⁴: a short series, squared six times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Exp<TVector>(TVector value) where TVector : struct, ISimd<TVector, float>
    {
        TVector small = TVector.Max(value * TVector.Create(1f / 64), TVector.Create(-0.5f));
        TVector sum = TVector.MultiplyAdd(small, TVector.Create(1f / 720), TVector.Create(1f / 120));
        sum = TVector.MultiplyAdd(small, TVector.MultiplyAdd(small, sum, TVector.Create(1f / 24)), TVector.Create(1f / 6));
        sum = TVector.MultiplyAdd(small, TVector.MultiplyAdd(small, sum, TVector.Create(0.5f)), TVector.Create(1));
        sum = TVector.MultiplyAdd(small, sum, TVector.Create(1));
        sum *= sum;
        sum *= sum;
        sum *= sum;
        sum *= sum;
        sum *= sum;
        return sum * sum;
    }

    private readonly struct Choice(SymbolMoves owner, bool rounds) : IStreamMove
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Apply<TVector>(
            int stream, int lane, TVector bestReal, TVector bestImaginary, ref TVector real, ref TVector imaginary)
            where TVector : struct, ISimd<TVector, float>
        {
            TVector x = rounds ? real : bestReal, y = rounds ? imaginary : bestImaginary, index = default;
            real = imaginary = default;
            for (int factor = 0, place = 0; factor < owner.factors; factor++)
            {
                TVector best = TVector.Create(float.NegativeInfinity), chosen = default;
                TVector chosenReal = default, chosenImaginary = default;
                for (int member = 0; member < owner.size; member++, place += 3)
                {
                    TVector closeness = Closeness(ref owner.members[place], x, y), closer = TVector.LessThan(best, closeness);
                    best = TVector.Max(best, closeness);
                    chosen = TVector.Select(closer, TVector.Create(member), chosen);
                    chosenReal = TVector.Select(closer, TVector.Create(owner.members[place]), chosenReal);
                    chosenImaginary = TVector.Select(closer, TVector.Create(owner.members[place + 1]), chosenImaginary);
                }
                index = TVector.MultiplyAdd(index, TVector.Create(owner.size), chosen);
                real += chosenReal;
                imaginary += chosenImaginary;
            }
            ref float choice = ref owner.choices.RowPointer(stream)[lane];
            owner.moved |= BitOperations.PopCount(TVector.Bits(TVector.Equal(index, TVector.Load(in choice)))) < TVector.Count;
            TVector.Store(index, ref choice);
        }
    }

    private readonly struct Draw(SymbolMoves owner, float sharpness) : IStreamMove
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Apply<TVector>(
            int stream, int lane, TVector bestReal, TVector bestImaginary, ref TVector real, ref TVector imaginary)
            where TVector : struct, ISimd<TVector, float>
        {
            int size = owner.size;
            float* odds = owner.odds.RowPointer(0), beliefs = owner.Beliefs.RowPointer(stream * owner.factors * size) + lane;
            TVector scale = TVector.Create(sharpness * owner.lanes.Model.Gains[stream]);
            real = imaginary = default;
            for (int factor = 0; factor < owner.factors; factor++)
            {
                Span<float> members = owner.members.AsSpan(3 * size * factor, 3 * size);
                TVector best = TVector.Create(float.NegativeInfinity), total = default;
                for (int member = 0; member < size; member++)
                    best = TVector.Max(best, Closeness(ref members[3 * member], bestReal, bestImaginary));
                for (int member = 0; member < size; member++)
                {
                    TVector weight = Exp((Closeness(ref members[3 * member], bestReal, bestImaginary) - best) * scale);
                    TVector.Store(weight, ref odds[member * Lanes.Count]);
                    total += weight;
                }
                TVector share = TVector.Create(1) / total, passed = default, chosenReal = default, chosenImaginary = default;
                TVector target = total * TVector.Load(in LaneNoise.Uniforms[owner.noise[2 * stream + factor] + lane]);
                for (int member = 0; member < size; member++, beliefs += Lanes.Count)
                {
                    TVector weight = TVector.Load(in odds[member * Lanes.Count]), beyond = TVector.LessThan(target, passed);
                    TVector.Store(TVector.MultiplyAdd(weight, share, TVector.Load(in *beliefs)), ref *beliefs);
                    chosenReal = TVector.Select(beyond, chosenReal, TVector.Create(members[3 * member]));
                    chosenImaginary = TVector.Select(beyond, chosenImaginary, TVector.Create(members[3 * member + 1]));
                    passed += weight;
                }
                real += chosenReal;
                imaginary += chosenImaginary;
            }
        }
    }
}
