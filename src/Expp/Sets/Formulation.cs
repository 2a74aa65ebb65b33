namespace Expp.Sets;

/// <summary>Which of the paper's two relaxations a matrix set uses.</summary>
public enum Formulation
{
    /// <summary>EXPP-II: columns are constrained separately, so projection is cheap, and the penalty keeps them apart.</summary>
    ColumnWise,

    /// <summary>EXPP: the tighter region that couples rows and columns, with h = C − ‖x‖². Projection is iterative.</summary>
    Coupled,
}
