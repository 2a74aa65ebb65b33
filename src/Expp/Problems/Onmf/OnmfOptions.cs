using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>Options of <see cref="OrthogonalNmf.Solve"/>. All three values of <see cref="SolveOptions.Method"/> apply.</summary>
public sealed record OnmfOptions : SolveOptions
{
    /// <summary>
    /// Divide each feature by its population standard deviation, without centring. The objective and the components are then
    /// in those units.
    /// </summary>
    public bool Standardize { get; init; }
}
