using System.Globalization;
using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>Checks a covariance as users have it: printed to a few digits, pieced together, or cut to one triangle.</summary>
internal static class CovarianceTable
{
    /// <summary>Mirrored correlations may differ by this much, as they do after single-precision arithmetic.</summary>
    private const double Asymmetry = 1e-6;

    /// <summary>A correlation may pass 1 by this much, as it can in a table printed to three digits.</summary>
    private const double Excess = 1e-2;

    /// <summary>Printing p features' correlations to three digits moves an eigenvalue by less than this times √p.</summary>
    private const double PrintingError = 1e-3;

    /// <summary>The whole matrix, with a triangle that was left out filled in from the other.</summary>
    /// <exception cref="ArgumentException">No data has such a covariance.</exception>
    public static DenseMatrix Complete(Matrix covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        int size = covariance.Rows;
        Require.That(size == covariance.Columns && size > 0,
            $"The covariance must be square and not empty, but it is {size} by {covariance.Columns}.");
        MemoryLimit.Require(4.0 * sizeof(double) * size * size, $"A covariance of {size} features");
        DenseMatrix whole = FillTriangle(covariance.ToDense());
        int blank = Array.FindIndex(whole.Data, double.IsNaN);
        Require.That(blank < 0,
            $"Covariance ({blank / size}, {blank % size}) (counted from 0) is empty or NaN. Only a whole triangle may be.");
        Require.Finite(whole, "the covariance");
        CheckEntries(whole.AsBlock());
        return whole;
    }

    /// <summary>A warning if some combination of the features has a variance further below zero than printing explains.</summary>
    public static string? IndefiniteWarning(DenseMatrix covariance, Work work)
    {
        int size = covariance.Rows;
        double[] scales = [.. Enumerable.Range(0, size).Select(feature => InverseDeviation(covariance[feature, feature]))];
        var correlations = Block<double>.Allocate(size, size);
        for (int row = 0; row < size; row++)
        {
            ReadOnlySpan<double> entries = covariance.Row(row);
            for (int column = row + 1; column < size; column++)
                correlations[row, column] = entries[column] * scales[row] * scales[column];
            correlations[row, row] = 1 + PrintingError * Math.Sqrt(size);
        }
        int first = Array.FindIndex(UnexplainedVariances.Of(correlations, work), variance => variance < 0);
        if (first < 0)
            return null;
        return string.Create(CultureInfo.InvariantCulture,
            $"The covariance is not positive semidefinite: some combination of its first {first + 1} features has a negative "
            + $"variance. Look for a mistyped entry, or for entries that were computed from different rows.");

        static double InverseDeviation(double variance) => variance > 0 ? 1 / Math.Sqrt(variance) : 0;
    }

    private static DenseMatrix FillTriangle(DenseMatrix given)
    {
        // Blanks are looked for first, since the triangle that was given may itself be all zeros.
        foreach (double filler in (double[])[double.NaN, 0])
        {
            bool lacksUpper = IsTriangleOf(filler, given.AsBlock(), upper: true);
            bool lacksLower = IsTriangleOf(filler, given.AsBlock(), upper: false);
            if (lacksUpper != lacksLower)
                return Mirrored(given, lacksUpper);
        }
        return given;
    }

    private static bool IsTriangleOf(double filler, Block<double> entries, bool upper)
    {
        for (int row = 0; row < entries.Rows; row++)
        {
            foreach (double entry in upper ? entries.Row(row)[(row + 1)..] : entries.Row(row)[..row])
            {
                if (!entry.Equals(filler))
                    return false;
            }
        }
        return true;
    }

    private static DenseMatrix Mirrored(DenseMatrix given, bool lacksUpper)
    {
        var whole = new DenseMatrix(given.Rows, given.Rows);
        Block<double> source = given.AsBlock();
        Block<double> target = whole.AsBlock();
        // A printed table of correlations often leaves out its diagonal of ones too.
        bool lacksDiagonal = Enumerable.Range(0, given.Rows).All(feature => double.IsNaN(source[feature, feature]));
        for (int row = 0; row < given.Rows; row++)
        {
            for (int column = 0; column < row; column++)
            {
                target[row, column] = lacksUpper ? source[row, column] : source[column, row];
                target[column, row] = target[row, column];
            }
            target[row, row] = lacksDiagonal ? 1 : source[row, row];
        }
        return whole;
    }

    private static void CheckEntries(Block<double> entries)
    {
        var deviations = new double[entries.Rows];
        for (int row = 0; row < entries.Rows; row++)
        {
            Require.That(entries[row, row] >= 0,
                $"A variance cannot be negative, but entry ({row}, {row}) (counted from 0) is {entries[row, row]}.");
            deviations[row] = Math.Sqrt(entries[row, row]);
            for (int column = 0; column < row; column++)
            {
                double below = entries[row, column];
                double above = entries[column, row];
                double most = deviations[row] * deviations[column];
                if (Math.Abs(below - above) > Asymmetry * most)
                    throw Require.Refusal(
                        $"The covariance is not symmetric: from 0, ({column}, {row}) is {above} and its mirror is {below}.");
                if (Math.Abs(below) > (1 + Excess) * most)
                    throw Require.Refusal(
                        $"Covariance ({row}, {column}) (counted from 0) is {below}, but its variances allow at most ±{most}.");
            }
        }
    }
}
