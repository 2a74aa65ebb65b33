using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Binary;

/// <summary>
/// The local search's point of zeros and ones, with all that is needed to price a flip at once. Flipping variable i changes it by
/// its direction dᵢ = ±1, and changes the cost by dᵢ times its field, which is cᵢ + Σ P[i,j]xⱼ.
/// </summary>
internal sealed class ModelPoint(ReducedModel model, ModelScales scales)
{
    private readonly SparseMatrix columns = model.Constraints.ByVariable;
    private readonly double[] values = new double[model.Size];

    public double[] Directions { get; } = new double[model.Size];

    public double[] Fields { get; } = new double[model.Size];

    public ConstraintWeights Weights { get; } = new(model.Constraints, scales.TypicalGain, scales.LargestGain, model.KeptRows);

    public RowMovers Movers { get; } = new(model.Constraints);

    /// <summary>The cost, less a constant.</summary>
    public double Cost { get; private set; }

    public bool IsFeasible => Weights.BrokenCount == 0;

    public ReadOnlySpan<double> Values => values;

    /// <summary>
    /// The work done on this point so far, in coefficients visited. It is a clock that every machine reads alike.
    /// </summary>
    public long Effort { get; set; }

    /// <summary>
    /// Works everything out afresh. Moving to where it already is clears the rounding errors that flips have left.
    /// </summary>
    public void MoveTo(ReadOnlySpan<double> point)
    {
        point.CopyTo(values);
        for (int variable = 0; variable < values.Length; variable++)
            Directions[variable] = 1 - 2 * values[variable];
        model.Linear.CopyTo(Fields, 0);
        Effort += model.Pairs.AddProduct(values, Fields) + columns.EntryCount;
        Cost = (TensorPrimitives.Dot<double>(values, Fields) + TensorPrimitives.Dot<double>(values, model.Linear)) / 2;
        Weights.MoveTo(values);
        Movers.Arrange(Directions);
    }

    public bool IsInBrokenRow(int variable)
    {
        foreach (int row in columns.RowIndices(variable))
        {
            if (Weights.Rows[row].IsBrokenAt(Weights.Rows[row].Sum))
                return true;
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flip(int variable)
    {
        double direction = Directions[variable];
        Cost += direction * Fields[variable];
        values[variable] += direction;
        Directions[variable] = -direction;
        int first = columns.RowStarts[variable];
        int end = columns.RowStarts[variable + 1];
        Effort += model.Pairs.AddRow(variable, direction, Fields) + 4 * (end - first);
        for (int entry = first; entry < end; entry++)
        {
            int row = columns.Indices[entry];
            Weights.Shift(row, direction * columns.Data![entry]);
            Movers.SwitchSides(row, entry);
        }
    }
}
