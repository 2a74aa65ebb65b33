using System.Numerics;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Mimo;

/// <summary>What a sweep does to one stream, in some of the lanes.</summary>
internal interface IStreamMove
{
    /// <summary>Replaces the stream's value, given the value that would be best with the other streams held.</summary>
    void Apply<TVector>(int stream, int lane, TVector bestReal, TVector bestImaginary, ref TVector real, ref TVector imaginary)
        where TVector : struct, ISimd<TVector, float>;
}

/// <summary>Sixteen independent guesses at x, one in each SIMD lane, which share every read of the channel.</summary>
internal sealed unsafe class Lanes(LaneModel model)
{
    /// <summary>One AVX-512 register. Narrower processors take several turns.</summary>
    public const int Count = 16;

    private const int GroupRows = 4;

    private readonly Block<float> group = Block<float>.Allocate(2 * GroupRows, Count);

    public LaneModel Model => model;

    /// <summary>Row 2i holds the real parts of stream i, and row 2i + 1 the imaginary parts.</summary>
    public Block<float> Points { get; } = Block<float>.Allocate(2 * model.Streams, Count);

    /// <summary>Each lane's ‖y − Hx‖², as of the last <see cref="Score"/>.</summary>
    public float[] Energies { get; } = new float[Count];

    public static int Padded(int rows) => (rows + GroupRows - 1) / GroupRows * GroupRows;

    public void Set(int stream, int lane, Complex value) =>
        (Points[2 * stream, lane], Points[2 * stream + 1, lane]) = ((float)value.Real, (float)value.Imaginary);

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

    private readonly struct SweepKernel<TMove>(Lanes lanes, TMove move) : IKernel<float> where TMove : struct, IStreamMove
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>() where TVector : struct, ISimd<TVector, float>
        {
            var (coupling, streams, own) = (lanes.Model.Coupling, lanes.Model.Streams, move);
            nint stride = coupling.Stride;
            float* best = lanes.group.RowPointer(0);
            fixed (float* matched = lanes.Model.Matched)
            {
                for (int lane = 0; lane < Count; lane += TVector.Count)
                {
                    float* points = lanes.Points.RowPointer(0) + lane;
                    for (int first = 0; first < streams; first += GroupRows)
                    {
                        float* rows = coupling.RowPointer(first);
                        RowGroup<TVector>.Subtract(matched + 2 * first, rows, stride, streams, points, best);
                        for (int row = 0, count = Math.Min(GroupRows, streams - first); row < count; row++)
                        {
                            float* point = points + 2 * Count * (first + row), target = best + 2 * Count * row;
                            TVector oldReal = TVector.Load(in *point), oldImaginary = TVector.Load(in point[Count]);
                            TVector real = oldReal, imaginary = oldImaginary;
                            TVector bestReal = TVector.Load(in *target), bestImaginary = TVector.Load(in target[Count]);
                            own.Apply(first + row, lane, bestReal, bestImaginary, ref real, ref imaginary);
                            TVector.Store(real, ref *point);
                            TVector.Store(imaginary, ref point[Count]);
                            // The rest of the group was summed before this move.
                            for (int later = row + 1; later < count; later++)
                            {
                                target += 2 * Count;
                                TVector realSum = TVector.Load(in *target), imaginarySum = TVector.Load(in target[Count]);
                                RowGroup<TVector>.Add(rows + later * stride + 2 * (first + row), oldReal - real,
                                    oldImaginary - imaginary, imaginary - oldImaginary, ref realSum, ref imaginarySum);
                                TVector.Store(realSum, ref *target);
                                TVector.Store(imaginarySum, ref target[Count]);
                            }
                        }
                    }
                }
            }
        }
    }

    private readonly struct ScoreKernel(Lanes lanes) : IKernel<float>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>() where TVector : struct, ISimd<TVector, float>
        {
            Block<float> channel = lanes.Model.Channel;
            float* residuals = lanes.group.RowPointer(0);
            fixed (float* received = lanes.Model.Received)
            {
                for (int lane = 0; lane < Count; lane += TVector.Count)
                {
                    TVector energy = default;
                    for (int first = 0; first < channel.Rows; first += GroupRows)
                    {
                        RowGroup<TVector>.Subtract(received + 2 * first, channel.RowPointer(first), channel.Stride,
                            lanes.Model.Streams, lanes.Points.RowPointer(0) + lane, residuals);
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
