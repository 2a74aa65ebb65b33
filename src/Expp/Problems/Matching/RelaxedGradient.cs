using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;

namespace Expp.Problems.Matching;

/// <summary>
/// The gradient of γ(‖AX‖² + ‖XB‖²) − 2⟨AX, XB⟩ + ⟨C, X⟩. At γ = 1 that is the convex ‖AX − XB‖², and at γ = 0 the
/// indefinite trace form; on permutations they differ by a constant.
/// </summary>
/// <remarks>
/// The column sums s of X are only near 1, and the graphs' large mean eigenvalue would magnify their error. So the gradient
/// is taken at X − 1(s − 1)ᵀ/n, and its column means are removed. With unused places, sᵀ(B∘B)s is added instead.
/// </remarks>
internal sealed unsafe class RelaxedGradient(RelaxedModel model)
{
    private readonly RowChunks chunks = new(model.Items, model.Places);
    private readonly Block<float> product = Block<float>.Allocate(model.Items, model.Places);
    private readonly Block<float> columnSums = Block<float>.Allocate(
        new RowChunks(model.Items, model.Places).Count, model.Places);
    private readonly SparsePoint? sparsePoint =
        model.IsSparse || model.Spectra is not null ? null : new(model.Items, model.Places);
    private readonly SpectralProduct? spectral = model.Spectra is var (a, b) ? new(a, b) : null;

    /// <summary>The rows that Aᵀ1, A1 and AᵀA1 multiply, and one that is added as it is.</summary>
    private readonly Block<float> corrections = Block<float>.Allocate(4, model.Places);

    private RelaxedModel Model => model;

    public void Evaluate(Block<float> point, HullProjection projection, float convexity, Block<float> gradient, Team team)
    {
        if (spectral is not null)
            spectral.Multiply(point, convexity, gradient, team);
        else
            Multiply(sparsePoint?.Compress(point, projection.Support, convexity > 0) ?? new(point), convexity, gradient, team);
        if (model.SquaredB is { } squared)
            new Factor(projection.ColumnSums).Times(squared, corrections.SliceRows(3, 1), team, 1 - convexity);
        else
            Centre(projection.ColumnSums.Row(0), convexity, gradient, team);
        chunks.Run(team, new Correct(this, gradient));
    }

    private void Multiply(Factor point, float convexity, Block<float> gradient, Team team)
    {
        var middle = new Factor(product);
        float crossWeight = model.IsSymmetric ? -4 : -2;
        point.Times(model.B, product, team);
        if (convexity > 0 && model.IsSparse)
        {
            // Squares of sparse graphs fill in, so their factors are applied one by one.
            middle.Times(model.TransposedB, gradient, team, 2 * convexity);
            model.A.Times(point, product, team, 2 * convexity / crossWeight, accumulate: true);
        }
        else if (convexity > 0)
        {
            model.GramA.Times(point, gradient, team, 2 * convexity);
            point.Times(model.GramB, gradient, team, 2 * convexity, accumulate: true);
        }
        model.TransposedA.Times(middle, gradient, team, crossWeight, accumulate: convexity > 0);
        if (model.IsSymmetric)
            return;
        point.Times(model.TransposedB, product, team);
        model.A.Times(middle, gradient, team, crossWeight, accumulate: true);
    }

    private void Centre(ReadOnlySpan<float> sums, float convexity, Block<float> gradient, Team team)
    {
        Span<float> excess = corrections.Row(2), offset = corrections.Row(3);
        TensorPrimitives.Subtract(sums, 1, excess);
        TensorPrimitives.Multiply(excess, 2f / model.Items, excess);
        new Factor(corrections.SliceRows(2, 1)).Times(model.B, corrections.SliceRows(0, 1), team);
        if (model.IsSymmetric)
            corrections.Row(0).CopyTo(corrections.Row(1));
        else
            new Factor(corrections.SliceRows(2, 1)).Times(model.TransposedB, corrections.SliceRows(1, 1), team);
        TensorPrimitives.Multiply(excess, -convexity, excess);

        chunks.Run(team, new SumColumns(columnSums, gradient));
        RowChunks.Total(columnSums)[..model.Places].CopyTo(offset);
        for (int term = 0; term < 3; term++)
            TensorPrimitives.MultiplyAdd(
                corrections.Row(term), TensorPrimitives.Sum<float>(model.Degrees.Row(term)), offset, offset);
        TensorPrimitives.Multiply(offset, -1f / model.Items, offset);
    }

    private readonly struct SumColumns(Block<float> sums, Block<float> gradient) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int chunk, int firstRow, int endRow) where TVector : struct, ISimd<TVector, float>
        {
            sums.PaddedRow(chunk).Clear();
            float* sum = sums.RowPointer(chunk);
            for (int row = firstRow; row < endRow; row++)
            {
                float* values = gradient.RowPointer(row);
                for (nint place = 0, width = gradient.Stride; place < width; place += TVector.Count)
                    TVector.Store(TVector.Load(sum[place]) + TVector.Load(values[place]), ref sum[place]);
            }
        }
    }

    private readonly struct Correct(RelaxedGradient owner, Block<float> gradient) : IRowKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int chunk, int firstRow, int endRow) where TVector : struct, ISimd<TVector, float>
        {
            var (rows, degrees) = (owner.corrections, owner.Model.Degrees);
            float* first = rows.RowPointer(0),
                second = rows.RowPointer(1),
                third = rows.RowPointer(2),
                offset = rows.RowPointer(3);
            for (int row = firstRow; row < endRow; row++)
            {
                float* values = gradient.RowPointer(row), linear = owner.Model.Linear is { } costs ? costs.RowPointer(row) : null;
                TVector inward = TVector.Create(degrees[0, row]),
                    outward = TVector.Create(degrees[1, row]),
                    twoSteps = TVector.Create(degrees[2, row]);
                for (nint place = 0, width = gradient.Stride; place < width; place += TVector.Count)
                {
                    TVector value = TVector.MultiplyAdd(
                        inward, TVector.Load(first[place]), TVector.Load(values[place]) + TVector.Load(offset[place]));
                    value = TVector.MultiplyAdd(
                        twoSteps, TVector.Load(third[place]), TVector.MultiplyAdd(outward, TVector.Load(second[place]), value));
                    TVector.Store(linear == null ? value : value + TVector.Load(linear[place]), ref values[place]);
                }
            }
        }
    }
}
