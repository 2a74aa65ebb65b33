using System.Globalization;
using System.Numerics.Tensors;

namespace Expp.Numerics;

/// <summary>Checks on arguments. A message names the value and the rule, and reads well on a command line too.</summary>
internal static class Require
{
    /// <summary>Beyond these magnitudes, sums of squares overflow or vanish.</summary>
    private const double Largest = 1e140, Smallest = 1e-140;

    public static void That(bool holds, FormattableString complaint)
    {
        if (!holds)
            throw new ArgumentException(complaint.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>Refuses NaN, infinity and magnitudes that cannot be squared. Returns the largest magnitude.</summary>
    public static double Finite(Matrix matrix, string name)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        ReadOnlySpan<double> values = matrix.StoredValues;
        if (values.IsEmpty)
            return matrix is SparseMatrix { EntryCount: > 0 } ? 1 : 0;
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude(values));
        if (largest == 0 || largest is >= Smallest and <= Largest)
            return largest;
        int index = TensorPrimitives.IndexOfMaxMagnitude(values);
        var (row, column) = matrix.PositionOf(index);
        string rule = double.IsFinite(largest) ? "Rescale the data, so that its largest entry lies between 1e-140 and 1e140" : "Entries must be finite";
        throw new ArgumentException(string.Create(
            CultureInfo.InvariantCulture, $"Row {row}, column {column} of {name} (counted from 0) is {values[index]}. {rule}."));
    }

    /// <summary>Refuses a matrix that is empty, not square or not finite. Returns the largest magnitude.</summary>
    public static double Square(Matrix matrix, string name)
    {
        double largest = Finite(matrix, name);
        That(matrix.Rows == matrix.Columns && matrix.Rows > 0, $"{name} must be square and not empty, but it is {matrix.Rows} by {matrix.Columns}.");
        return largest;
    }
}
