using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Sets;

/// <summary>
/// Projection onto the convex hull of an assignment set. The answer is clip(zᵢⱼ − priceᵢ − shiftⱼ), and sweeps fit the columns'
/// shifts and the rows' prices in turn, with momentum. An instance projects roughly, from the prices of its last call.
/// </summary>
internal sealed class AssignmentHull(AssignmentSet set) : ConstantModulusSet(set.Dimension)
{
    /// <summary>How far a row sum may stray, and the most sweeps to spend on it.</summary>
    private static readonly (double Tolerance, int Sweeps) Exact = (1e-11, 20_000), Rough = (0.02, 8);

    private readonly double[] prices = new double[set.Rows], shifts = new double[set.Sizes.Length];

    public override double SquaredModulus => set.SquaredModulus;

    public override double ErrorBoundConstant => 3 * Math.Sqrt(SquaredModulus);

    public static void Project(AssignmentSet set, Span<double> point)
    {
        using Rented<double> prices = new(set.Rows), shifts = new(set.Sizes.Length);
        Project(set, point, prices.Span, shifts.Span, Exact);
    }

    public override void Project(Span<double> point) => Project(set, point, prices, shifts, Rough);

    public override void Round(Span<double> point) => set.Round(point);

    internal override void Confine(Span<double> point) => set.Confine(point);

    private static void Project(
        AssignmentSet set, Span<double> point, Span<double> prices, Span<double> shifts, (double Tolerance, int Sweeps) effort)
    {
        int rows = set.Rows;
        using Rented<double> fitted = new(rows), previous = new(rows), sums = new(rows);
        prices.CopyTo(previous.Span);
        for (int sweep = 0, run = 0; sweep < effort.Sweeps; sweep++, run++)
        {
            FitColumns(set, point, prices, shifts, sums.Span, fitted.Span);
            double error = 0, agreement = 0;
            for (int row = 0; row < rows; row++)
                error = Math.Max(error, Math.Abs(set.IsFull ? 1 - sums.Span[row] : Math.Min(prices[row], 1 - sums.Span[row])));
            if (!(error > effort.Tolerance))
                break;
            FitRows(point, shifts, prices, fitted.Span);
            // A row that may stay empty is never paid to fill.
            double floor = set.IsFull ? double.NegativeInfinity : 0;
            TensorPrimitives.Max(fitted.Span, floor, fitted.Span);
            for (int row = 0; row < rows; row++)
                agreement += (fitted.Span[row] - prices[row]) * (fitted.Span[row] - previous.Span[row]);
            run = agreement < 0 ? 0 : run;
            TensorPrimitives.Lerp(fitted.Span, previous.Span, -run / (run + 3.0), prices);
            TensorPrimitives.Max(prices, floor, prices);
            fitted.Span.CopyTo(previous.Span);
        }
        for (int first = 0; first < point.Length; first += rows)
            TensorPrimitives.Subtract(point.Slice(first, rows), prices, point.Slice(first, rows));
        set.Confine(point);
    }

    private static void FitColumns(
        AssignmentSet set, ReadOnlySpan<double> point, ReadOnlySpan<double> prices, Span<double> shifts, Span<double> sums,
        Span<double> work)
    {
        sums.Clear();
        for (int column = 0; column < shifts.Length; column++)
        {
            TensorPrimitives.Subtract(point.Slice(column * set.Rows, set.Rows), prices, work);
            int size = set.Sizes[column];
            double shift = shifts[column] =
                size == 1 ? Simplex.Shift<double>(work, shifts[column]) : CappedSimplex.Shift<double>(work, size, shifts[column]);
            for (int row = 0; row < work.Length; row++)
                sums[row] += double.ClampNative(work[row] - shift, 0, 1);
        }
    }

    private static void FitRows(
        ReadOnlySpan<double> point, ReadOnlySpan<double> shifts, ReadOnlySpan<double> guesses, Span<double> prices)
    {
        using var entries = new Rented<double>(shifts.Length);
        for (int row = 0; row < prices.Length; row++)
        {
            for (int column = 0; column < shifts.Length; column++)
                entries.Span[column] = point[column * prices.Length + row] - shifts[column];
            prices[row] = Simplex.Shift<double>(entries.Span, guesses[row]);
        }
    }
}
