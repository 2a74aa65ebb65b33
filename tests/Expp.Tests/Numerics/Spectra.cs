using Expp.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Expp.Tests.Numerics;

/// <summary>Matrices with a chosen spectrum, built by another library.</summary>
internal static class Spectra
{
    public static Matrix<double> Frame(int rows, int columns, int seed) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(new Random(seed))).QR().Q.SubMatrix(0, rows, 0, columns);

    public static Matrix<double> Compose(Matrix<double> left, IEnumerable<double> values, Matrix<double> right) =>
        left * Matrix<double>.Build.DiagonalOfDiagonalArray([.. values]) * right.Transpose();

    public static Block<double> ToBlock(this Matrix<double> matrix) =>
        new(matrix.ToRowMajorArray(), matrix.RowCount, matrix.ColumnCount);

    public static Matrix<double> ToOracle(this Block<double> block) =>
        Matrix<double>.Build.Dense(block.Rows, block.Columns, (row, column) => block[row, column]);

    public static void AssertClose(Matrix<double> expected, Matrix<double> actual, double tolerance) =>
        Assert.All((expected - actual).Enumerate(), error => Assert.True(Math.Abs(error) <= tolerance, $"Off by {error}."));

    public static void AssertOrthonormalRows(Matrix<double> matrix) =>
        AssertClose(Matrix<double>.Build.DenseIdentity(matrix.RowCount), matrix.TransposeAndMultiply(matrix), 1e-12);
}
