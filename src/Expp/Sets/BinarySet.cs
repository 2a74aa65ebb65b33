using System.Numerics.Tensors;

namespace Expp.Sets;

/// <summary>Vectors of 0 and 1. The region is the box [0, 1]ⁿ, and h = Σx(1 − x).</summary>
/// <param name="count">The number of entries.</param>
public sealed class BinarySet(int count) : ConstantModulusSet(count)
{
    /// <summary>Measured from the middle of the box, since the members are equally far from there and not from 0.</summary>
    public override double SquaredModulus => Dimension / 4.0;

    /// <inheritdoc/>
    public override double ErrorBoundConstant => 2;

    internal override bool IsFinite => true;

    /// <inheritdoc/>
    public override void Project(Span<double> point)
    {
        CheckLength(point);
        TensorPrimitives.Clamp(point, 0, 1, point);
    }

    /// <inheritdoc/>
    public override void Round(Span<double> point)
    {
        CheckLength(point);
        foreach (ref double entry in point)
            entry = entry > 0.5 ? 1 : 0;
    }

    /// <inheritdoc/>
    public override double Penalty(ReadOnlySpan<double> point)
    {
        CheckLength(point);
        return TensorPrimitives.Sum(point) - TensorPrimitives.SumOfSquares(point);
    }

    /// <inheritdoc/>
    protected internal override void AddPenaltyGradient(
        double weight, ReadOnlySpan<double> point, ReadOnlySpan<double> anchor, Span<double> gradient)
    {
        base.AddPenaltyGradient(weight, point, anchor, gradient);
        TensorPrimitives.Add(gradient, weight, gradient);
    }

    internal override void WriteCenter(Span<double> point) => point.Fill(0.5);

    internal override void ListMoves(ReadOnlySpan<double> member, MoveList moves)
    {
        for (int index = 0; index < member.Length; index++)
            moves.Add([new(index, 1 - member[index])]);
    }
}
