using Expp.Numerics;

namespace Expp.Sets;

/// <summary>0/1 vectors with a given number of ones. The region is the slice of the box [0, 1]ⁿ with that sum.</summary>
public sealed class SelectionSet : ConstantModulusSet
{
    private readonly int selected;

    /// <summary>Selects <paramref name="selected"/> of <paramref name="count"/> items.</summary>
    public SelectionSet(int count, int selected) : base(count)
    {
        Require.That(selected >= 1 && selected <= count, $"The number to select must be from 1 to {count}, not {selected}.");
        this.selected = selected;
    }

    /// <inheritdoc/>
    public override double SquaredModulus => selected;

    /// <inheritdoc/>
    public override double ErrorBoundConstant => 2;

    internal override bool IsFinite => true;

    /// <inheritdoc/>
    public override void Project(Span<double> point)
    {
        CheckLength(point);
        CappedSimplex.Project(point, selected);
    }

    /// <inheritdoc/>
    public override void Round(Span<double> point)
    {
        CheckLength(point);
        using var largest = new Rented<int>(selected);
        Ranking.FindLargest(point, largest.Span);
        point.Clear();
        foreach (int index in largest.Span)
            point[index] = 1;
    }

    internal override void ListMoves(ReadOnlySpan<double> member, MoveList moves) => Exchanges.List(member, Dimension, moves);
}
