using Expp.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Expp.Tests.Numerics;

public class SymmetricEigenTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(9)]
    [InlineData(70)]
    public void MatchesMathNetOnIndefiniteRepeatedGradedAndZeroSpectra(int size)
    {
        var eigen = new SymmetricEigen(size);
        Matrix<double> frame = Spectra.Frame(size, size, size);
        Func<int, double>[] spectra =
            [index => Math.Sin(index + 4), index => index % 3 - 1, index => Math.Pow(0.1, index), _ => 0, _ => 1];
        Matrix<double> path = Matrix<double>.Build.Dense(size, size, (row, column) => Math.Abs(row - column) == 1 ? 1 : 0);
        foreach (Matrix<double> made in spectra.Select(value =>
            Spectra.Compose(frame, Enumerable.Range(0, size).Select(value), frame)).Append(path))
        {
            Matrix<double> matrix = (made + made.Transpose()) / 2;
            double[] expected = [.. matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).OrderDescending()];
            foreach (double scale in new[] { 1, 1e200, 1e-200 })
            {
                eigen.Decompose((matrix * scale).ToBlock());
                double[] values = [.. eigen.Values.Select(value => value / scale)];
                Matrix<double> vectors = eigen.Vectors.ToOracle();
                Assert.Equal(expected, values, (left, right) => Math.Abs(left - right) < 1e-12);
                Spectra.AssertOrthonormalRows(vectors);
                Spectra.AssertClose(matrix, Spectra.Compose(vectors.Transpose(), values, vectors.Transpose()), 1e-12);
            }
        }
    }

    [Fact]
    public void RefusesNaN() =>
        Assert.Throws<ArgumentException>(() => new SymmetricEigen(2).Decompose(new([1, double.NaN, double.NaN, 1], 2, 2)));
}
