using Expp.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Expp.Tests.Numerics;

public class PolarTests
{
    public static TheoryData<int, double[]> Cases => new()
    {
        { 30, [3, 2, 0.7, 0.5] }, { 4, [3, 1, 1, 0.01] }, { 30, [5, 1e-4, 1e-9, 1e-13] }, { 4, [2, 2, 0, 0] },
        { 9, [0, 0, 0] }, { 1, [4] }, { 12, [1e200, 3e199] }, { 12, [1e-200, 3e-201] },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void GivesTheNearestFrameAndTheNearestPointOfTheBall(int length, double[] values)
    {
        Matrix<double> left = Spectra.Frame(length, values.Length, 1), right = Spectra.Frame(values.Length, values.Length, 2);
        foreach (var (first, second) in new[] { (left, right), (right, left) })
        {
            Matrix<double> matrix = Spectra.Compose(first, values, second);
            var (polar, rounded, clipped) = (new Polar(matrix.RowCount, matrix.ColumnCount), matrix.ToBlock(), matrix.ToBlock());
            polar.Orthonormalize(rounded, Team.Single);
            polar.Clip(clipped, Team.Single);
            Matrix<double> frame = rounded.ToOracle();
            Spectra.AssertOrthonormalRows(frame.RowCount > frame.ColumnCount ? frame.Transpose() : frame);
            Assert.Equal(values.Sum(), frame.PointwiseMultiply(matrix).Enumerate().Sum(), 1e-8 * values[0]);
            Spectra.AssertClose(Spectra.Compose(first, values.Select(value => Math.Min(value, 1)), second), clipped.ToOracle(),
                1e-8);
        }
    }
}
