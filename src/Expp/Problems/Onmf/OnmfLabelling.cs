using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Onmf;

/// <summary>
/// Gives each new row to the fitted component that points closest to it, and leaves the components as they are.
/// </summary>
internal static class OnmfLabelling
{
    public static OnmfResult Run(OnmfModel model, UnitRows rows, SolveContext context)
    {
        DenseMatrix components = model.Components;
        var units = Block<double>.Allocate(components.Rows, components.Columns);
        var lengths = new double[components.Rows];
        for (int label = 0; label < components.Rows; label++)
        {
            components.Row(label).CopyTo(units.Row(label));
            UnitRows.ScaleToUnitLength(units.Row(label));
            lengths[label] = TensorPrimitives.Dot<double>(units.Row(label), components.Row(label));
        }
        var directions = new Directions<double>(rows.Exact, components.Rows);
        directions.FromVectors(units, context.Team);

        var labels = new int[rows.Count];
        var projections = new double[rows.Count];
        var weights = new double[rows.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            int label = directions.Closest(row).Index;
            labels[row] = label;
            projections[row] = rows.Lengths[row] * directions.Cosines[row, label];
            weights[row] = projections[row] > 0 ? projections[row] * rows.Norm / lengths[label] : 0;
        }
        int unmatched = weights.AsSpan().Count(0);
        if (unmatched > 0)
        {
            string verb = unmatched == 1 ? "shares" : "share";
            context.Warnings.Add(
                $"{unmatched} of the rows {verb} no feature with any component. Such a row gets weight 0 and label 0.");
        }
        double captured = TensorPrimitives.SumOfSquares<double>(projections);
        double squared = rows.Norm > 0 ? Residuals.Of(rows, labels, projections, units, captured).Squared : 0;
        var outcome = new Outcome(StopReason.Finished, 0, context.Elapsed, [], [.. context.Warnings]);
        return new OnmfResult(Math.Sqrt(squared), outcome, labels, weights, model);
    }
}
