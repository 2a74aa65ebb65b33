using System.Numerics.Tensors;
using Expp.Numerics;

namespace Expp.Solving;

/// <summary>The bounds on one row's sum, and how far the sum may pass them for rounding.</summary>
internal readonly record struct RowBounds(double Lower, double Upper, double Tolerance)
{
    /// <summary>How far a sum lies outside the bounds, or zero if that is within the tolerance.</summary>
    public double Excess(double sum)
    {
        double excess = Math.Max(Lower - sum, sum - Upper);
        return excess > Tolerance ? excess : 0;
    }
}

/// <summary>Holds linear constraints as the rows of a matrix, and judges points against them.</summary>
internal sealed class ConstraintRows
{
    /// <summary>Files give coefficients to about twelve digits, so a row may miss by this share of its smallest one.</summary>
    private const double ShareOfSmallest = 1e-9;

    /// <summary>Rounding to double precision may cost this share of the largest numbers in a row.</summary>
    private const double ShareOfLargest = 4e-16;

    /// <summary>
    /// Whole coefficients add up exactly, so however large they are, a row of them may miss by no more than this.
    /// </summary>
    private const double WholeTolerance = 1e-7;

    public ConstraintRows(SparseMatrix coefficients, RowBounds[] bounds, IReadOnlyList<string> names)
    {
        ByRow = coefficients;
        ByVariable = coefficients.Transpose();
        Bounds = bounds;
        Names = names;
        Units = new double[Count];
        for (int row = 0; row < Count; row++)
        {
            ReadOnlySpan<double> entries = Coefficients(row);
            Units[row] = entries.IsEmpty ? 1 : TensorPrimitives.SumOfMagnitudes(entries) / entries.Length;
        }
    }

    public int Count => ByRow.Rows;

    public SparseMatrix ByRow { get; }

    /// <summary>The transpose, whose row for a variable lists the constraints that it is in.</summary>
    public SparseMatrix ByVariable { get; }

    public RowBounds[] Bounds { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>
    /// Each row's mean magnitude of a coefficient. Excesses are compared in these units, so no row's scale matters.
    /// </summary>
    public double[] Units { get; }

    /// <exception cref="ArgumentException">A constraint is null, or names a variable that does not exist.</exception>
    public static ConstraintRows From(IReadOnlyList<LinearConstraint> constraints, int variables)
    {
        var builder = new SparseRowBuilder(constraints.Count);
        foreach (LinearConstraint constraint in constraints)
        {
            CheckVariables(constraint, variables);
            foreach (var (variable, coefficient) in constraint.Terms)
                builder.Add(variable, coefficient);
            builder.EndRow();
        }
        SparseMatrix matrix = builder.ToMatrix(variables);
        var bounds = new RowBounds[matrix.Rows];
        for (int row = 0; row < bounds.Length; row++)
            bounds[row] = BoundsOf(constraints[row], matrix.Data.AsSpan(matrix.RowStarts[row]..matrix.RowStarts[row + 1]));
        return new ConstraintRows(matrix, bounds, [.. constraints.Select(constraint => constraint.Name)]);
    }

    public static void CheckVariables(LinearConstraint constraint, int variables)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        foreach (var (variable, _) in constraint.Terms)
        {
            if (variable >= 0 && variable < variables)
                continue;
            throw Require.Refusal(
                $"The constraint '{constraint.Name}' uses variable {variable}, but there are {variables}, counted from 0.");
        }
    }

    public ReadOnlySpan<double> Coefficients(int row) => ByRow.Data.AsSpan(ByRow.RowStarts[row]..ByRow.RowStarts[row + 1]);

    /// <summary>A row's sum at a point, added so that large terms that cancel hide no small ones.</summary>
    public double Sum(int row, ReadOnlySpan<double> point)
    {
        var sum = new CompensatedSum();
        for (int entry = ByRow.RowStarts[row]; entry < ByRow.RowStarts[row + 1]; entry++)
            sum.Add(ByRow.Data![entry] * point[ByRow.Indices[entry]]);
        return sum.Value;
    }

    /// <summary>The sum of the rows' excesses, each in its own unit. It is zero exactly when the point is feasible.</summary>
    public double Violation(ReadOnlySpan<double> point)
    {
        double total = 0;
        for (int row = 0; row < Count; row++)
            total += Bounds[row].Excess(Sum(row, point)) / Units[row];
        return total;
    }

    public ConstraintViolation[] ListViolations(ReadOnlySpan<double> point)
    {
        var violations = new List<ConstraintViolation>();
        for (int row = 0; row < Count; row++)
        {
            double excess = Bounds[row].Excess(Sum(row, point));
            if (excess > 0)
                violations.Add(new ConstraintViolation(Names[row], excess));
        }
        return [.. violations];
    }

    private static RowBounds BoundsOf(LinearConstraint constraint, ReadOnlySpan<double> coefficients)
    {
        double smallest = coefficients.IsEmpty ? 0 : double.PositiveInfinity;
        double largest = 0;
        double total = 0;
        foreach (double coefficient in coefficients)
        {
            smallest = Math.Min(smallest, Math.Abs(coefficient));
            largest = Math.Max(largest, Math.Abs(coefficient));
            total += Math.Abs(coefficient);
        }
        // A bound that no sum can come near, such as 1e30 for none, must not widen the tolerance of the other.
        double lower = Math.Abs(constraint.Lower) <= 2 * total ? Math.Abs(constraint.Lower) : 0;
        double upper = Math.Abs(constraint.Upper) <= 2 * total ? Math.Abs(constraint.Upper) : 0;
        double tolerance = ShareOfSmallest * smallest + ShareOfLargest * (largest + Math.Max(lower, upper));
        bool isWhole = total < 1e15 && TensorPrimitives.IsIntegerAll(coefficients);
        return new RowBounds(constraint.Lower, constraint.Upper, isWhole ? Math.Min(tolerance, WholeTolerance) : tolerance);
    }
}
