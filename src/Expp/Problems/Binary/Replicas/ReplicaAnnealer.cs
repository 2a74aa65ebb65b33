using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// Anneals all replicas at once. A sweep offers each spin a flip, and takes one that raises the energy by Δ with probability
/// exp(−Δ / temperature). Cooling begins where the spins are already partly frozen. A node with a stronger field than is
/// typical is kept warmer in proportion, or a hub would freeze in the first sweep, before its neighbours have taken sides.
/// </summary>
internal sealed unsafe class ReplicaAnnealer(CouplingScales scales)
{
    /// <summary>The first temperature, in typical fields. Sweeps that are any hotter leave no mark on the answer.</summary>
    private const double Hottest = 0.6;

    /// <summary>Linear cooling ends at this temperature, in typical fields. Below it almost nothing moves.</summary>
    private const double Coolest = 0.1;

    /// <summary>The quench ends at this share of the smallest coupling, so that even that one is felt.</summary>
    private const double ShareOfSmallestCoupling = 0.1;

    /// <summary>The quench lowers the temperature at least by this factor.</summary>
    private const double MildestQuench = 0.3;

    /// <summary>Progress is reported once in this many sweeps.</summary>
    private const int SweepsPerReport = 32;

    /// <summary>The share of the sweeps that cool linearly. The rest quench geometrically.</summary>
    private const double LinearShare = 0.92;

    /// <summary>
    /// Each node reads its lanes' random numbers from a random place in this table, which stays in the first-level cache.
    /// </summary>
    private const int TableBits = 12;

    private readonly Block<float> exponentials = Block<float>.Allocate(1, (1 << TableBits) + SpinReplicas.Count);

    /// <summary>
    /// Cools until the allowance of sweeps is used, and returns how many it made. The replicas may be of groups of spins, in a
    /// graph where a weight of 1 stands for <paramref name="groupUnit"/> in the graph that the scales measured.
    /// </summary>
    public long Run(SpinReplicas replicas, StepAllowance sweeps, Start start, double? groupUnit = null)
    {
        foreach (ref float draw in exponentials.Row(0))
            draw = (float)start.Random.NextExponential();
        float[]? warmths = groupUnit is null ? scales.Warmths : null;
        double done = 0;
        long count = 0;
        while (done < 1 && !start.ShouldStop)
        {
            count++;
            done = sweeps.ShareUsed(count);
            float temperature = (float)(Temperature(done) / (groupUnit ?? 1));
            replicas.Sweep(new Sweep(replicas, exponentials, temperature, warmths, start.Random.NextBits()), start.Team);
            if (count % SweepsPerReport == 0)
                start.Monitor.Progress?.Invoke(done);
        }
        return count;
    }

    private double Temperature(double done)
    {
        if (done < LinearShare)
            return scales.TypicalField * double.Lerp(Hottest, Coolest, done / LinearShare);
        double beforeQuench = scales.TypicalField * Coolest;
        double wholeQuench = Math.Min(ShareOfSmallestCoupling * scales.SmallestCoupling / beforeQuench, MildestQuench);
        return beforeQuench * Math.Pow(wholeQuench, (done - LinearShare) / (1 - LinearShare));
    }

    private readonly struct Sweep(
        SpinReplicas replicas, Block<float> exponentials, float temperature, float[]? warmths, ulong seed) : IReplicaSweep
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int firstNode, int endNode) where TVector : struct, ISimd<TVector, float>
        {
            SparseBlock<float> graph = replicas.Couplings;
            int* words = replicas.Words.RowPointer(0);
            float* table = SpinWord.Table;
            float* draws = exponentials.RowPointer(0);
            float* fields = stackalloc float[SpinReplicas.Count];
            float halfTemperature = temperature / 2;
            ulong state = RandomStream.Mix(seed + (ulong)firstNode);
            fixed (int* starts = graph.RowStarts, indices = graph.Indices)
            fixed (float* weights = graph.Values, warmth = warmths)
            {
                for (nint node = firstNode; node < endNode; node++)
                {
                    // Knuth's 64-bit linear congruential generator, whose top bits are good enough to pick a place.
                    state = state * 6364136223846793005 + 1442695040888963407;
                    float* draw = draws + (state >> (64 - TableBits));
                    SpinReplicas.Fields<TVector>(words, table, indices, weights, starts[node], starts[node + 1], fields);
                    TVector scale = TVector.Create(-halfTemperature * (warmth is null ? 1 : warmth[node]));
                    int flips = 0;
                    for (int lane = 0; lane < SpinReplicas.Count; lane += TVector.Count)
                    {
                        // A flip costs −2·s·field, and is made if that is below temperature × an exponential draw.
                        TVector gain = SpinWord.Spins<TVector>(words + node, lane, table) * TVector.Load(fields[lane]);
                        TVector threshold = scale * TVector.Load(draw[lane]);
                        flips |= (int)TVector.Bits(TVector.LessThan(threshold, gain)) << lane;
                    }
                    words[node] ^= SpinWord.Pack(flips);
                }
            }
        }
    }
}
