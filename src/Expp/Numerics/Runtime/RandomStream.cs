using System.Numerics;
using System.Runtime.CompilerServices;

namespace Expp.Numerics;

/// <summary>
/// Random numbers that depend only on a seed and a stream index, on every runtime version: Blackman and Vigna's xoshiro256++,
/// seeded by SplitMix64.
/// </summary>
internal sealed class RandomStream
{
    /// <summary>The golden ratio's fraction in 64 bits, by which SplitMix64 steps.</summary>
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private ulong first;
    private ulong second;
    private ulong third;
    private ulong fourth;

    /// <summary>Normal numbers are made in pairs. This is the second of the last pair, or NaN once it is used.</summary>
    private double spareGaussian;

    public RandomStream(long seed, long stream = 0) => Reset(seed, stream);

    /// <summary>Scrambles 64 bits, one to one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    public void Reset(long seed, long stream)
    {
        ulong state = Mix(Mix((ulong)seed + GoldenRatio) + (ulong)stream);
        first = Mix(state + GoldenRatio);
        second = Mix(state + unchecked(2 * GoldenRatio));
        third = Mix(state + unchecked(3 * GoldenRatio));
        fourth = Mix(state + unchecked(4 * GoldenRatio));
        spareGaussian = double.NaN;
    }

    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(first + fourth, 23) + first;
        ulong shifted = second << 17;
        third ^= first;
        fourth ^= second;
        second ^= third;
        first ^= fourth;
        third ^= shifted;
        fourth = BitOperations.RotateLeft(fourth, 45);
        return result;
    }

    /// <summary>Uniform on 0 to <paramref name="count"/> − 1.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1L << 53));

    public double NextDouble(double low, double high) => low + (high - low) * NextDouble();

    /// <summary>Between two ends of the same sign, with each factor of ten as likely as any other.</summary>
    public double NextLogUniform(double low, double high) => Spacing.Geometric(low, high, NextDouble());

    /// <summary>Exponential, with a mean of 1.</summary>
    public double NextExponential() => -Math.Log(1 - NextDouble());

    /// <summary>An index in proportion to its weight, from the weights' running totals. It is uniform if all are 0.</summary>
    public int NextWeighted(double[] runningTotals)
    {
        double total = runningTotals[^1];
        int found = Array.BinarySearch(runningTotals, total * NextDouble());
        int index = found < 0 ? ~found : found;
        return total > 0 ? Math.Min(index, runningTotals.Length - 1) : Next(runningTotals.Length);
    }

    /// <summary>Standard normal, by the Box–Muller transform.</summary>
    public double NextGaussian()
    {
        double result = spareGaussian;
        spareGaussian = double.NaN;
        if (!double.IsNaN(result))
            return result;
        double radius = Math.Sqrt(2 * NextExponential());
        var (sine, cosine) = Math.SinCos(2 * Math.PI * NextDouble());
        spareGaussian = radius * sine;
        return radius * cosine;
    }

    public void Shuffle<T>(Span<T> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int other = Next(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
        }
    }

    public int[] Permutation(int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        Shuffle<int>(order);
        return order;
    }
}
