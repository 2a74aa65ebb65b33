using System.Numerics.Tensors;

namespace Expp.Sets;

/// <summary>Vectors of −1 and +1. The region is the box [−1, 1]ⁿ.</summary>
/// <param name="count">The number of entries.</param>
public sealed class SignSet(int count) : ConstantModulusSet(count)
{
    /// <inheritdoc/>
    public override double SquaredModulus => Dimension;

    /// <inheritdoc/>
    public override double ErrorBoundConstant => 1;

    internal override bool IsFinite => true;

    /// <inheritdoc/>
    public override void Project(Span<double> point)
    {
        CheckLength(point);
        TensorPrimitives.Clamp(point, -1, 1, point);
    }

    /// <inheritdoc/>
    public override void Round(Span<double> point)
    {
        CheckLength(point);
        foreach (ref double entry in point)
            entry = entry < 0 ? -1 : 1;
    }

    internal override void ListMoves(ReadOnlySpan<double> member, MoveList moves)
    {
        for (int index = 0; index < member.Length; index++)
            moves.Add([new(index, -member[index])]);
    }
}
