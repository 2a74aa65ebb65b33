namespace Expp.Sets;

/// <summary>A set that is its own region, so that a projected step moves along it.</summary>
internal sealed class UnrelaxedSet(ConstantModulusSet set) : ConstantModulusSet(set.Dimension)
{
    public override double SquaredModulus => set.SquaredModulus;

    public override double ErrorBoundConstant => 0;

    public override void Project(Span<double> point) => set.Round(point);

    public override void Round(Span<double> point) => set.Round(point);
}
