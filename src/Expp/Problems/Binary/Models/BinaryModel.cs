using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// A problem over named variables that are 0 or 1, with a linear or quadratic objective and linear constraints.
/// </summary>
/// <remarks>Build it on one thread. It may then be solved any number of times, from several threads too.</remarks>
public sealed class BinaryModel
{
    /// <summary>Solving takes roughly this much memory for each term of the objective or of a constraint.</summary>
    private const double BytesPerTerm = 200;

    /// <summary>It takes roughly this much more for each variable and each constraint.</summary>
    private const double BytesPerName = 400;

    private readonly List<string> variables = [];
    private readonly HashSet<string> takenNames = new(StringComparer.Ordinal);
    private readonly List<(int Row, int Column, double Value)> terms = [];
    private readonly List<LinearConstraint> constraints = [];

    /// <summary>Whether the objective is to be made as large as possible. By default it is made as small as possible.</summary>
    public bool Maximize { get; set; }

    /// <summary>A number that is added to the objective.</summary>
    /// <exception cref="ArgumentException">It is set to a number that is not finite.</exception>
    public double Offset
    {
        get;
        set
        {
            Require.That(double.IsFinite(value), $"The offset must be finite, not {value}.");
            field = value;
        }
    }

    /// <summary>The variables' names, in the order of their numbers.</summary>
    public IReadOnlyList<string> Variables => variables.AsReadOnly();

    /// <summary>The constraints, in the order in which they were added.</summary>
    public IReadOnlyList<LinearConstraint> Constraints => constraints.AsReadOnly();

    /// <summary>Adds a variable, and returns the number by which terms refer to it. Numbers count from 0.</summary>
    /// <exception cref="ArgumentException">The name is empty or taken.</exception>
    public int AddVariable(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (!takenNames.Add(name))
            throw new ArgumentException($"There is already a variable named '{name}'.");
        variables.Add(name);
        return variables.Count - 1;
    }

    /// <summary>Adds coefficient × variable to the objective.</summary>
    /// <exception cref="ArgumentException">The coefficient is not finite, or there is no such variable.</exception>
    public void AddTerm(int variable, double coefficient) => AddProduct(variable, variable, coefficient);

    /// <summary>
    /// Adds coefficient × first × second to the objective. The product of a variable with itself is that variable.
    /// </summary>
    /// <exception cref="ArgumentException">The coefficient is not finite, or there is no such variable.</exception>
    public void AddProduct(int first, int second, double coefficient)
    {
        CheckVariable(first);
        CheckVariable(second);
        if (double.IsNaN(coefficient) || Math.Abs(coefficient) > LinearConstraint.LargestCoefficient)
            throw Require.Refusal($"A term in '{variables[first]}' has the coefficient {coefficient}. It must be within ±1e140.");
        terms.Add((Math.Min(first, second), Math.Max(first, second), coefficient));
    }

    /// <summary>Adds a constraint on variables that have been added.</summary>
    /// <exception cref="ArgumentException">It uses a variable that does not exist.</exception>
    public void AddConstraint(LinearConstraint constraint)
    {
        ConstraintRows.CheckVariables(constraint, variables.Count);
        constraints.Add(constraint);
    }

    /// <summary>
    /// Searches for the best answer that meets every constraint. If it finds none, it returns the least broken one, so look at
    /// <see cref="ModelResult.IsFeasible"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The model has no variables, or an option is out of range.</exception>
    public ModelResult Solve(SolveOptions? options = null, CancellationToken cancellation = default)
    {
        using var context = new SolveContext(options ?? new SolveOptions(), cancellation);
        int size = variables.Count;
        Require.That(size > 0, $"The model has no variables.");
        double termCount = terms.Count + constraints.Sum(constraint => (double)constraint.Terms.Count);
        MemoryLimit.Require(
            BytesPerTerm * termCount + BytesPerName * ((double)size + constraints.Count),
            $"A model of {size} variables and {termCount:F0} terms");

        // The search minimises.
        double sign = Maximize ? -1 : 1;
        SparseMatrix q = SparseMatrix.FromEntries(size, size, terms.Select(term => term with { Value = sign * term.Value }));
        var task = new ModelTask(new BinaryQuadratic(q, sign * Offset), ConstraintRows.From(constraints, size), sign);
        string[] names = [.. variables];
        return ModelSearch.Run(task, context, Describe);

        ModelResult Describe(int[] assignment, ModelStructure structure, Outcome outcome) =>
            new(task.Objective(assignment), outcome, names, assignment, task.ListViolations(assignment), structure);
    }

    private void CheckVariable(int variable)
    {
        if (variable < 0 || variable >= variables.Count)
            throw new ArgumentException($"A term uses variable {variable}, but there are {variables.Count}, counted from 0.");
    }
}
