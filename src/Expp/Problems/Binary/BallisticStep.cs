using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// The inner step on the box, for all replicas at once: full momentum, lost at the walls, with each node pushed by its
/// neighbours' signs. It starts at the weight that makes the problem convex, and the weight fades to zero.
/// </summary>
internal sealed unsafe class BallisticStep(
    Replicas replicas, float[] inverseNorms, double spectralWidth,
    Func<int[], double> objective) : IInnerStep
{
    /// <summary>The centre of the box is stationary, so runs begin this far from it.</summary>
    private const float Jitter = 0.02f;

    private readonly Block<float> points = Block<float>.Allocate(inverseNorms.Length, Replicas.Count);
    private readonly Block<float> velocities = Block<float>.Allocate(inverseNorms.Length, Replicas.Count);
    private Team team = Team.Single;
    private float weight;

    public void Reset(Start start)
    {
        team = start.Team;
        for (int node = 0; node < points.Rows; node++)
        {
            int negative = 0;
            for (int lane = 0; lane < Replicas.Count; lane++)
            {
                points[node, lane] = Jitter * (float)start.Random.NextDouble(-1, 1);
                velocities[node, lane] = 0;
                negative |= (points[node, lane] < 0 ? 1 : 0) << lane;
            }
            replicas.Words[0, node] = SpinWord.Pack(negative);
        }
    }

    // Momentum is what carries this step out of poor basins, so it lasts from stage to stage.
    public void BeginStage(in Stage stage) => weight = (float)stage.PenaltyWeight;

    public double Advance(int iteration)
    {
        replicas.Sweep(new Sweep(replicas, points, velocities, inverseNorms, (float)(1 / spectralWidth), weight), team);
        return 1;
    }

    public bool HasArrived(Schedule schedule) => false;

    public (double Objective, double Distance) Measure()
    {
        int lane = replicas.Ranked()[0];
        return (
            objective(replicas.Copy(lane)),
            Math.Sqrt(Enumerable.Range(0, points.Rows).Sum(node => Math.Pow(1 - Math.Abs(points[node, lane]), 2))));
    }

    private readonly struct Sweep(
        Replicas replicas, Block<float> points, Block<float> velocities, float[] inverseNorms, float size,
        float weight) : ISweep
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int firstNode, int endNode) where TVector : struct, ISimd<TVector, float>
        {
            SparseBlock<float> graph = replicas.Couplings;
            int* words = replicas.Words.RowPointer(0);
            float* table = SpinWord.Table, point = points.RowPointer(0), velocity = velocities.RowPointer(0);
            TVector one = TVector.Create(1),
                minusOne = TVector.Create(-1),
                outward = TVector.Create(size * weight);
            float* fields = stackalloc float[Replicas.Count];
            fixed (int* starts = graph.RowStarts, indices = graph.Indices)
            fixed (float* weights = graph.Values)
            {
                for (nint node = firstNode; node < endNode; node++)
                {
                    Replicas.Fields<TVector>(words, table, indices, weights, starts[node], starts[node + 1], fields);
                    int negative = 0;
                    for (int lane = 0; lane < Replicas.Count; lane += TVector.Count)
                    {
                        nint at = node * Replicas.Count + lane;
                        TVector field = TVector.Load(fields[lane]), here = TVector.Load(point[at]);
                        TVector move = TVector.MultiplyAdd(
                            field, TVector.Create(-size * inverseNorms[node]),
                            TVector.MultiplyAdd(outward, here, TVector.Load(velocity[at])));
                        TVector there = TVector.Max(TVector.Min(here + move, one), minusOne);
                        TVector.Store(there, ref point[at]);
                        TVector.Store(move & TVector.LessThan(TVector.Abs(there), one), ref velocity[at]);
                        negative |= (int)TVector.Bits(there) << lane;
                    }
                    words[node] = SpinWord.Pack(negative);
                }
            }
        }
    }
}
