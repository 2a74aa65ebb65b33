namespace Expp.Sets;

/// <summary>Vectors of length 1. The region is the unit ball.</summary>
/// <param name="dimension">The number of entries.</param>
public sealed class SphereSet(int dimension) : ConstantModulusSet(dimension)
{
    /// <inheritdoc/>
    public override double SquaredModulus => 1;

    /// <inheritdoc/>
    public override double ErrorBoundConstant => 1;

    /// <inheritdoc/>
    public override void Project(Span<double> point)
    {
        CheckLength(point);
        Ball.Project(point);
    }

    /// <inheritdoc/>
    public override void Round(Span<double> point)
    {
        CheckLength(point);
        Ball.Normalize(point);
    }
}
