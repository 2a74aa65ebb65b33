using System.Diagnostics;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// Metropolis sweeps over all replicas at once, cooling from below the glass temperature so that the homotopy's work is kept.
/// </summary>
/// <param name="replicas">The spins to improve.</param>
/// <param name="typicalField">The typical norm of a node's couplings, which is about the glass temperature.</param>
/// <param name="smallCoupling">A coupling near the small end, which the last sweeps must be cold enough to feel.</param>
internal sealed unsafe class Annealer(Replicas replicas, double typicalField, double smallCoupling)
{
    /// <summary>Temperatures, in typical fields. Hotter would melt the start; colder, almost nothing moves.</summary>
    private const double Hottest = 0.6, Coolest = 0.1;

    /// <summary>The share of the sweeps that cool linearly. The rest quench geometrically.</summary>
    private const double LinearShare = 0.92;

    /// <summary>
    /// Each node reads its lanes' random numbers from a random place in this table, which stays in the first-level cache.
    /// </summary>
    private const int TableBits = 12;

    private readonly Block<float> exponentials = Block<float>.Allocate(1, (1 << TableBits) + Replicas.Count);

    /// <summary>Cools over this many sweeps or this many seconds, whichever ends first.</summary>
    public void Run(double sweeps, double seconds, Start start)
    {
        foreach (ref float draw in exponentials.Row(0))
            draw = (float)-Math.Log(1 - start.Random.NextDouble());
        long began = Stopwatch.GetTimestamp();
        double done = 0;
        for (long count = 1; done < 1 && !start.ShouldStop; count++)
        {
            done = Math.Min(
                Math.Max(count / sweeps, double.IsFinite(seconds) ? Stopwatch.GetElapsedTime(began).TotalSeconds / seconds : 0),
                1);
            replicas.Sweep(new Sweep(replicas, exponentials, (float)Temperature(done), start.Random.NextBits()), start.Team);
            if (count % 32 == 0)
                start.ReportProgress(done);
        }
    }

    private double Temperature(double done) =>
        done < LinearShare
            ? typicalField * double.Lerp(Hottest, Coolest, done / LinearShare)
            : typicalField
                * Coolest
                * Math.Pow(
                    Math.Min(0.1 * smallCoupling / (typicalField * Coolest), 0.3), (done - LinearShare) / (1 - LinearShare));

    private readonly struct Sweep(Replicas replicas, Block<float> exponentials, float temperature, ulong seed) : ISweep
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int firstNode, int endNode) where TVector : struct, ISimd<TVector, float>
        {
            SparseBlock<float> graph = replicas.Couplings;
            int* words = replicas.Words.RowPointer(0);
            float* table = SpinWord.Table, draws = exponentials.RowPointer(0);
            float* fields = stackalloc float[Replicas.Count];
            TVector scale = TVector.Create(-temperature / 2);
            ulong state = RandomStream.Mix(seed + (ulong)firstNode);
            fixed (int* starts = graph.RowStarts, indices = graph.Indices)
            fixed (float* weights = graph.Values)
            {
                for (nint node = firstNode; node < endNode; node++)
                {
                    // Knuth's 64-bit linear congruential generator, whose top bits are good enough to pick a place.
                    state = state * 6364136223846793005 + 1442695040888963407;
                    float* draw = draws + (state >> (64 - TableBits));
                    Replicas.Fields<TVector>(words, table, indices, weights, starts[node], starts[node + 1], fields);
                    int flips = 0;
                    for (int lane = 0; lane < Replicas.Count; lane += TVector.Count)
                    {
                        // A flip costs −2·s·field, and is made if that is below temperature × an exponential draw.
                        TVector gain = SpinWord.Spins<TVector>(words + node, lane, table) * TVector.Load(fields[lane]);
                        flips |= (int)TVector.Bits(TVector.LessThan(scale * TVector.Load(draw[lane]), gain)) << lane;
                    }
                    words[node] ^= SpinWord.Pack(flips);
                }
            }
        }
    }
}
