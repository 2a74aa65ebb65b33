using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// Projects onto the matrices whose rows lie on the simplex and whose column sums are (at most) 1, as
/// X = max(V − tᵢ − yⱼ, 0). Rows are solved exactly and columns roughly: the multipliers stay warm, and catch up over the
/// iterations.
/// </summary>
internal sealed unsafe class HullProjection(int items, int places)
{
    private const int MostRowPasses = 5, MostColumnPasses = 30;
    private const float MeanColumnError = 0.01f, FullestColumn = 1.2f;

    /// <summary>Keeps the padding columns at zero.</summary>
    private const float Barred = 1e30f;

    private readonly RowChunks chunks = new(items, places);
    private readonly float[] rowShifts = new float[items];
    private readonly Block<float> columnShifts = Block<float>.Allocate(1, places);
    private readonly Block<float> sums = Block<float>.Allocate(new RowChunks(items, places).Count, places);
    private readonly Block<float> counts = Block<float>.Allocate(new RowChunks(items, places).Count, places);

    /// <summary>The column sums of the last projection.</summary>
    public Block<float> ColumnSums => sums.SliceRows(0, 1);

    /// <summary>How many positive entries it has.</summary>
    public int Support { get; private set; }

    public void Reset()
    {
        Array.Clear(rowShifts);
        columnShifts.PaddedRow(0).Fill(Barred);
        columnShifts.Fill(0);
    }

    /// <summary>The multipliers are in proportion to the step size.</summary>
    public void Rescale(float factor)
    {
        TensorPrimitives.Multiply(rowShifts, factor, rowShifts);
        TensorPrimitives.Multiply(columnShifts.Row(0), factor, columnShifts.Row(0));
    }

    public void Project(Block<float> point, Team team)
    {
        for (int pass = 1; ; pass++)
        {
            Sum(point, team, solveRows: true);
            if (pass == MostRowPasses || ColumnError() < MeanColumnError)
                break;
            // Without the repeats, a column that many rows want takes ever more, and the multipliers diverge.
            bool overfull = MoveColumns(onlyOverfull: false);
            for (int repeat = 0; overfull && repeat < MostColumnPasses; repeat++)
            {
                Sum(point, team, solveRows: false);
                overfull = TensorPrimitives.Max<float>(sums.Row(0)) > FullestColumn && MoveColumns(onlyOverfull: true);
            }
        }
        Support = (int)TensorPrimitives.Sum<float>(counts.Row(0));
        chunks.Run(team, new Clip(this, point));
    }

    private void Sum(Block<float> point, Team team, bool solveRows)
    {
        chunks.Run(team, new SumColumns(this, point, solveRows));
        RowChunks.Total(sums);
        RowChunks.Total(counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float ColumnError()
    {
        Span<float> sum = sums.Row(0), shift = columnShifts.Row(0);
        float error = 0;
        for (int place = 0; place < sum.Length; place++)
            error += items == places || shift[place] > 0 ? Math.Abs(sum[place] - 1) : Math.Max(sum[place] - 1, 0);
        return error / items;
    }

    /// <summary>One Newton step on each column's multiplier. Returns whether a column was overfull.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MoveColumns(bool onlyOverfull)
    {
        Span<float> sum = sums.Row(0), count = counts.Row(0), shift = columnShifts.Row(0);
        float floor = items == places ? float.NegativeInfinity : 0,
            leastMove = onlyOverfull ? 0 : float.NegativeInfinity,
            fullest = 0;
        for (int place = 0; place < sum.Length; place++)
        {
            float move = (sum[place] - 1) / float.MaxNative(count[place], 1);
            shift[place] = float.MaxNative(shift[place] + float.MaxNative(move, leastMove), floor);
            fullest = float.MaxNative(fullest, sum[place]);
        }
        return fullest > FullestColumn;
    }

    private readonly struct SumColumns(HullProjection owner, Block<float> point, bool solveRows) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int chunk, int firstRow, int endRow) where TVector : struct, ISimd<TVector, float>
        {
            int width = point.Stride;
            float* sum = owner.sums.RowPointer(chunk),
                count = owner.counts.RowPointer(chunk),
                shift = owner.columnShifts.RowPointer(0);
            float* shifted = Scratch<HullProjection>.Get<float>(width);
            owner.sums.PaddedRow(chunk).Clear();
            owner.counts.PaddedRow(chunk).Clear();
            for (int row = firstRow; row < endRow; row++)
            {
                float* values = point.RowPointer(row);
                for (nint place = 0; place < width; place += TVector.Count)
                    TVector.Store(TVector.Load(values[place]) - TVector.Load(shift[place]), ref shifted[place]);
                if (solveRows)
                    owner.rowShifts[row] = Simplex.Shift(new ReadOnlySpan<float>(shifted, width), owner.rowShifts[row]);
                TVector level = TVector.Create(owner.rowShifts[row]), one = TVector.Create(1);
                for (nint place = 0; place < width; place += TVector.Count)
                {
                    TVector entry = TVector.Max(TVector.Load(shifted[place]) - level, default);
                    TVector.Store(TVector.Load(sum[place]) + entry, ref sum[place]);
                    TVector.Store(TVector.Load(count[place]) + (TVector.LessThan(default, entry) & one), ref count[place]);
                }
            }
        }
    }

    private readonly struct Clip(HullProjection owner, Block<float> point) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int chunk, int firstRow, int endRow) where TVector : struct, ISimd<TVector, float>
        {
            float* shift = owner.columnShifts.RowPointer(0);
            for (int row = firstRow; row < endRow; row++)
            {
                float* values = point.RowPointer(row);
                TVector level = TVector.Create(owner.rowShifts[row]);
                for (nint place = 0, width = point.Stride; place < width; place += TVector.Count)
                    TVector.Store(
                        TVector.Max(TVector.Load(values[place]) - TVector.Load(shift[place]) - level, default),
                        ref values[place]);
            }
        }
    }
}
