using Expp.Numerics;

namespace Expp.Sets;

/// <summary>0/1 matrices with one 1 in each column and at most one in each row. With as many rows as columns, permutations.</summary>
public sealed class PartialPermutationSet : ConstantModulusSet
{
    private readonly int rows, columns;

    /// <summary>Each of <paramref name="columns"/> items takes its own one of <paramref name="rows"/> places.</summary>
    public PartialPermutationSet(int rows, int columns) : base(MemoryLimit.Length<double>(rows, columns))
    {
        Require.That(columns >= 1 && rows >= columns, $"{columns} columns cannot each have their own one of {rows} rows.");
        (this.rows, this.columns) = (rows, columns);
    }

    /// <inheritdoc/>
    public override double SquaredModulus => columns;

    /// <inheritdoc/>
    public override double ErrorBoundConstant => 11 * Math.Sqrt(columns);

    /// <inheritdoc/>
    public override void Project(Span<double> point)
    {
        for (int column = 0; column < columns; column++)
            Simplex.Project(point.Slice(column * rows, rows));
    }

    /// <inheritdoc/>
    public override void Round(Span<double> point)
    {
        var chosen = new int[columns];
        new LinearAssignment<double>(rows).Maximize(new(point.ToArray(), columns, rows), chosen);
        point.Clear();
        for (int column = 0; column < columns; column++)
            point[column * rows + chosen[column]] = 1;
    }

    /// <inheritdoc/>
    public override double Penalty(ReadOnlySpan<double> point) => columns + OverlapPenalty.Value(point, rows);

    /// <inheritdoc/>
    protected internal override void AddPenaltyGradient(double weight, ReadOnlySpan<double> point, ReadOnlySpan<double> anchor, Span<double> gradient) =>
        OverlapPenalty.AddGradient(weight, rows, point, anchor, gradient);

    /// <inheritdoc/>
    protected internal override double PenaltyCurvature(double weight) => OverlapPenalty.Curvature(weight, columns);
}
