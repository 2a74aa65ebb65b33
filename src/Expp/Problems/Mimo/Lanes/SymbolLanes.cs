using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>
/// Holds sixteen independent guesses at the symbols x, one in each SIMD lane, so that they share every read of the channel.
/// </summary>
internal sealed unsafe class SymbolLanes(LaneModel model)
{
    /// <summary>The lanes fill one AVX-512 register. Narrower processors take several turns.</summary>
    public const int Count = 16;

    /// <summary>A <see cref="RowGroup{T}"/> has this many rows.</summary>
    private const int GroupRows = 4;

    /// <summary>The distance between two streams in <see cref="Points"/>: a row of real parts and one of imaginary.</summary>
    private const int StreamStride = 2 * Count;

    /// <summary>Receives the sums of one row group.</summary>
    private readonly Block<float> group = Block<float>.Allocate(2 * GroupRows, Count);

    public LaneModel Model => model;

    /// <summary>Row 2i holds the real parts of stream i, and row 2i + 1 the imaginary parts.</summary>
    public Block<float> Points { get; } = Block<float>.Allocate(2 * model.Streams, Count);

    /// <summary>Each lane's ‖y − Hx‖², as of the last <see cref="Score"/>.</summary>
    public float[] Energies { get; } = new float[Count];

    /// <summary>Rounds a number of rows up to whole groups.</summary>
    public static int Padded(int rows) => Counts.RoundUp(rows, GroupRows);

    public Complex Get(int stream, int lane) => new(Points[2 * stream, lane], Points[2 * stream + 1, lane]);

    public void Set(int stream, int lane, Complex value)
    {
        Points[2 * stream, lane] = (float)value.Real;
        Points[2 * stream + 1, lane] = (float)value.Imaginary;
    }

    /// <summary>Moves each stream in turn.</summary>
    public void Sweep<TMove>(TMove move) where TMove : struct, IStreamMove
    {
        var kernel = new SweepKernel<TMove>(this, move);
        Simd.Run<float, SweepKernel<TMove>>(ref kernel);
    }

    /// <summary>Fills <see cref="Energies"/> from the residuals, since the quadratic form would cancel at a high SNR.</summary>
    public void Score()
    {
        var kernel = new ScoreKernel(this);
        Simd.Run<float, ScoreKernel>(ref kernel);
    }

    private readonly struct SweepKernel<TMove>(SymbolLanes lanes, TMove move) : IKernel<float> where TMove : struct, IStreamMove
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>() where TVector : struct, ISimd<TVector, float>
        {
            Block<float> coupling = lanes.Model.Coupling;
            int streams = lanes.Model.Streams;
            nint stride = coupling.Stride;
            float* bestValues = lanes.group.RowPointer(0);
            // A local copy of the move lets its fields stay in registers.
            TMove localMove = move;
            fixed (float* matched = lanes.Model.Matched)
            {
                for (int lane = 0; lane < Count; lane += TVector.Count)
                {
                    float* points = lanes.Points.RowPointer(0) + lane;
                    for (int first = 0; first < streams; first += GroupRows)
                    {
                        float* rows = coupling.RowPointer(first);
                        RowGroup<TVector>.Subtract(matched + 2 * first, rows, stride, streams, points, bestValues);
                        int rowCount = Math.Min(GroupRows, streams - first);
                        for (int row = 0; row < rowCount; row++)
                        {
                            int stream = first + row;
                            float* point = points + StreamStride * stream;
                            float* best = bestValues + StreamStride * row;
                            TVector oldReal = TVector.Load(in *point);
                            TVector oldImaginary = TVector.Load(in point[Count]);
                            TVector real = oldReal;
                            TVector imaginary = oldImaginary;
                            localMove.Apply(
                                stream, lane, TVector.Load(in *best), TVector.Load(in best[Count]), ref real, ref imaginary);
                            TVector.Store(real, ref *point);
                            TVector.Store(imaginary, ref point[Count]);

                            // The rest of the group was summed before this move, so it is told of the change.
                            for (int later = row + 1; later < rowCount; later++)
                            {
                                best += StreamStride;
                                AddProduct(best, rows + later * stride + 2 * stream, oldReal - real, oldImaginary - imaginary);
                            }
                        }
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddProduct<TVector>(float* sum, float* entry, TVector real, TVector imaginary)
            where TVector : struct, ISimd<TVector, float>
        {
            TVector realSum = TVector.Load(in *sum);
            TVector imaginarySum = TVector.Load(in sum[Count]);
            RowGroup<TVector>.Add(entry, real, imaginary, imaginary ^ TVector.Create(-0f), ref realSum, ref imaginarySum);
            TVector.Store(realSum, ref *sum);
            TVector.Store(imaginarySum, ref sum[Count]);
        }
    }

    private readonly struct ScoreKernel(SymbolLanes lanes) : IKernel<float>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>() where TVector : struct, ISimd<TVector, float>
        {
            Block<float> channel = lanes.Model.Channel;
            int streams = lanes.Model.Streams;
            float* residuals = lanes.group.RowPointer(0);
            fixed (float* received = lanes.Model.Received)
            {
                for (int lane = 0; lane < Count; lane += TVector.Count)
                {
                    float* points = lanes.Points.RowPointer(0) + lane;
                    TVector energy = default;
                    for (int first = 0; first < channel.Rows; first += GroupRows)
                    {
                        float* rows = channel.RowPointer(first);
                        RowGroup<TVector>.Subtract(received + 2 * first, rows, channel.Stride, streams, points, residuals);
                        for (int part = 0; part < 2 * GroupRows; part++)
                        {
                            TVector residual = TVector.Load(in residuals[part * Count]);
                            energy = TVector.MultiplyAdd(residual, residual, energy);
                        }
                    }
                    TVector.Store(energy, ref lanes.Energies[lane]);
                }
            }
        }
    }
}
