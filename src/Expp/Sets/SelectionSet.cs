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
        double threshold = SmallestSelected(point);
        int ties = selected;
        foreach (double entry in point)
            ties -= entry > threshold ? 1 : 0;
        foreach (ref double entry in point)
            entry = entry > threshold || (entry == threshold && ties-- > 0) ? 1 : 0;
    }

    internal override void ListMoves(ReadOnlySpan<double> member, MoveList moves) => Exchanges.List(member, Dimension, moves);

    /// <summary>Quickselect, with scrambled pivots so that no order of the entries is slow.</summary>
    private double SmallestSelected(ReadOnlySpan<double> point)
    {
        using var copy = new Rented<double>(point.Length);
        Span<double> open = copy.Span;
        point.CopyTo(open);
        for (int rank = selected; ;)
        {
            double pivot = open[(int)(RandomStream.Mix((ulong)open.Length) % (ulong)open.Length)];
            int above = 0, below = 0;
            foreach (double entry in open)
                (above, below) = (above + (entry > pivot ? 1 : 0), below + (entry < pivot ? 1 : 0));
            if (rank > above && rank <= open.Length - below)
                return pivot;
            double side = rank <= above ? 1 : -1;
            rank -= rank <= above ? 0 : open.Length - below;
            int kept = 0;
            foreach (double entry in open)
            {
                open[kept] = entry;
                kept += side * entry > side * pivot ? 1 : 0;
            }
            open = open[..kept];
        }
    }
}
