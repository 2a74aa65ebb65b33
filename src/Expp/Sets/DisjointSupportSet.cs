using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Sets;

/// <summary>Matrices with columns of length 1 and at most one non-zero entry, of either sign, in each row.</summary>
/// <remarks>The region is a unit ball for each column, and h = r − ‖X‖² + the sum over rows of ‖row‖₁ − ‖row‖∞.</remarks>
public sealed class DisjointSupportSet : ConstantModulusSet
{
    private readonly int rows, columns;

    /// <summary>There must be at least as many <paramref name="rows"/> as <paramref name="columns"/>.</summary>
    public DisjointSupportSet(int rows, int columns) : base(Coordinates(rows, columns))
    {
        Require.That(rows >= columns, $"{columns} columns of {rows} entries cannot be orthogonal.");
        (this.rows, this.columns) = (rows, columns);
    }

    /// <inheritdoc/>
    public override double SquaredModulus => columns;

    /// <inheritdoc/>
    public override double ErrorBoundConstant => Math.Max(Math.Sqrt(6), 2 * Math.Sqrt(columns));

    internal int Rows => rows;

    /// <inheritdoc/>
    public override void Project(Span<double> point)
    {
        CheckLength(point);
        for (int first = 0; first < point.Length; first += rows)
            Ball.Project(point.Slice(first, rows));
    }

    /// <inheritdoc/>
    public override void Round(Span<double> point)
    {
        CheckLength(point);
        using Rented<int> labels = new(rows), counts = new(columns);
        for (int row = 0; row < rows; row++)
        {
            int largest = LargestInRow(point, row);
            labels.Span[row] = point[largest] == 0 ? -1 : largest / rows;
            counts.Span[largest / rows] += point[largest] == 0 ? 0 : 1;
        }
        for (int column = 0; column < columns; column++)
        {
            if (counts.Span[column] == 0)
                Adopt(point, column, labels.Span, counts.Span);
        }
        for (int column = 0; column < columns; column++)
        {
            Span<double> entries = point.Slice(column * rows, rows);
            for (int row = 0; row < rows; row++)
                entries[row] = labels.Span[row] == column ? entries[row] : 0;
            Ball.Normalize(entries);
        }
    }

    /// <inheritdoc/>
    public override double Penalty(ReadOnlySpan<double> point)
    {
        CheckLength(point);
        double penalty = base.Penalty(point) + TensorPrimitives.SumOfMagnitudes(point);
        for (int row = 0; row < rows; row++)
            penalty -= Math.Abs(point[LargestInRow(point, row)]);
        return penalty;
    }

    internal override ConstantModulusSet ForOneStart() => new RowMaximumForm(this, this);

    /// <summary>
    /// The penalty's gradient. At a zero entry, the slope of the magnitude is taken as <paramref name="slopeAtZero"/>.
    /// </summary>
    internal void AddPenaltyGradient(
        double weight, ReadOnlySpan<double> point, ReadOnlySpan<double> anchor, Span<double> gradient, double slopeAtZero)
    {
        base.AddPenaltyGradient(weight, point, anchor, gradient);
        // Where nothing is negative the magnitudes are linear, even at a point extrapolated beyond the region.
        ReadOnlySpan<double> signs = slopeAtZero > 0 ? anchor : point;
        for (int index = 0; index < gradient.Length; index++)
            gradient[index] += weight * Slope(signs[index]);
        for (int row = 0; row < rows; row++)
        {
            int largest = LargestInRow(anchor, row);
            gradient[largest] -= weight * Slope(anchor[largest]);
        }

        double Slope(double entry) => entry > 0 ? 1 : entry < 0 ? -1 : slopeAtZero;
    }

    /// <inheritdoc/>
    protected internal override void AddPenaltyGradient(
        double weight, ReadOnlySpan<double> point, ReadOnlySpan<double> anchor, Span<double> gradient) =>
        AddPenaltyGradient(weight, point, anchor, gradient, 0);

    /// <summary>The index in the point of the row's largest magnitude.</summary>
    internal int LargestInRow(ReadOnlySpan<double> point, int row)
    {
        int best = row;
        for (int index = row + rows; index < point.Length; index += rows)
            best = Math.Abs(point[index]) > Math.Abs(point[best]) ? index : best;
        return best;
    }

    /// <summary>Gives an empty column the row that suits it best, of those that their own columns can spare.</summary>
    private void Adopt(Span<double> point, int column, Span<int> labels, Span<int> counts)
    {
        var (best, bestGain) = (-1, 0.0);
        for (int row = 0; row < rows; row++)
        {
            double held = labels[row] < 0 ? 0 : point[labels[row] * rows + row],
                gain = Math.Abs(point[column * rows + row]) - held * held / 2;
            if ((labels[row] < 0 || counts[labels[row]] > 1) && (best < 0 || gain > bestGain))
                (best, bestGain) = (row, gain);
        }
        if (labels[best] >= 0)
            counts[labels[best]]--;
        (labels[best], counts[column]) = (column, 1);
        point[column * rows + best] = point[column * rows + best] < 0 ? -1 : 1;
    }
}
