using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>An answer to a <see cref="BinaryModel"/>, checked once more against every constraint as it was given.</summary>
public sealed class ModelResult : SolveResult
{
    internal ModelResult(
        double objective, Outcome outcome, string[] variables, int[] assignment, ConstraintViolation[] violations,
        ModelStructure structure) : base(objective, outcome)
    {
        Variables = variables;
        Assignment = assignment;
        Violations = violations;
        Structure = structure;
    }

    /// <summary>The variables' names, in the order of their numbers.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>0 or 1 for each variable, in the same order.</summary>
    public IReadOnlyList<int> Assignment { get; }

    /// <summary>Whether the answer meets every constraint.</summary>
    public bool IsFeasible => Violations.Count == 0;

    /// <summary>The constraints that the answer breaks.</summary>
    public IReadOnlyList<ConstraintViolation> Violations { get; }

    /// <summary>What was recognised in the constraints.</summary>
    public ModelStructure Structure { get; }
}

/// <summary>How the search treats a model's constraints. Every answer meets the first three kinds by construction.</summary>
public sealed class ModelStructure
{
    internal ModelStructure()
    {
    }

    /// <summary>The number of groups in which exactly one variable is 1, apart from those in permutations.</summary>
    public int OneOfMany { get; internal init; }

    /// <summary>The number of groups in which exactly k variables are 1, for a k above one.</summary>
    public int KOfMany { get; internal init; }

    /// <summary>The number of tables of variables in which each item takes one place, and no two take the same.</summary>
    public int Permutations { get; internal init; }

    /// <summary>
    /// The number of other constraints that an answer could break. Weights that adjust themselves enforce them.
    /// </summary>
    public int WeightedConstraints { get; internal init; }

    /// <summary>
    /// The number of variables that were settled before the search, as when a constraint leaves only one value.
    /// </summary>
    public int FixedVariables { get; internal init; }
}
