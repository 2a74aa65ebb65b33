using Expp.Numerics;
using Expp.Problems.Onmf;
using Reference = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Expp.Tests.Problems.Onmf;

/// <summary>Test data, and checks of an answer by Math.NET.</summary>
internal static class Factorizations
{
    public static DenseMatrix Build(int rows, int columns, Func<int, int, double> entry) =>
        new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(index => entry(index / columns, index % columns))]);

    public static DenseMatrix Uniform(Random random, int rows, int columns, double density = 1) =>
        Build(rows, columns, (row, column) => column == row % columns || random.NextDouble() < density ? random.NextDouble() : 0);

    /// <summary>Row i is a multiple of direction i mod rank, with noise in proportion to each entry.</summary>
    public static DenseMatrix Planted(Random random, int rows, int columns, int rank, double noise)
    {
        DenseMatrix directions = Uniform(random, rank, columns, 0.4), lengths = Uniform(random, rows, 1);
        return Build(rows, columns, (row, column) =>
            (0.2 + lengths[row, 0]) * directions[row % rank, column] * (1 + noise * random.NextDouble()));
    }

    public static void AssertValid(Matrix data, int rank, OnmfResult result)
    {
        Reference y = Of(data);
        Reference x =
            Reference.Build.Dense(data.Rows, rank, (row, column) => result.Labels[row] == column ? result.Weights[row] : 0);
        Assert.All(result.Weights, weight => Assert.InRange(weight, 0, 1 + 1e-15));
        Assert.Equal(0, (x.Transpose() * x - Reference.Build.DenseIdentity(rank)).FrobeniusNorm(), 1e-12);
        Assert.Equal(0, Norm(x.Transpose() * y - Of(result.Components)) / Norm(y), 1e-12);
        double residual = Norm(y - x * (x.Transpose() * y)) / Norm(y);
        Assert.Equal(residual, result.Objective, 1e-8 * residual + 1e-14);
        Assert.Equal(Enumerable.Range(0, rank).Select(label => result.Labels.Count(other => other == label)), result.Sizes);
    }

    /// <summary>The residual of these labels at their best weights.</summary>
    public static double Residual(Matrix data, IReadOnlyList<int> labels) => Math.Sqrt(
        Enumerable.Range(0, data.Rows).GroupBy(row => labels[row]).Sum(rows => Unexplained(data, [.. rows]))) / Norm(Of(data));

    public static double LeastResidual(Matrix data, int rank)
    {
        double[] bySubset = [0, .. Enumerable.Range(1, (1 << data.Rows) - 1)
            .Select(subset => Unexplained(data, [.. Enumerable.Range(0, data.Rows).Where(row => (subset >> row & 1) == 1)]))];
        return Math.Sqrt(Enumeration.Words(data.Rows, rank).Min(labels => Enumerable.Range(0, rank)
            .Sum(label => bySubset[labels.Select((other, row) => other == label ? 1 << row : 0).Sum()]))) / Norm(Of(data));
    }

    private static double Unexplained(Matrix data, int[] rows) => rows.Length == 1 || data.Columns == 1 ? 0
        : Reference.Build.Dense(rows.Length, data.Columns, (row, column) => data[rows[row], column])
            .Svd(false).S.Skip(1).Sum(value => value * value);

    private static double Norm(Reference matrix) => Math.Sqrt(matrix.Enumerate().Sum(value => value * value));

    private static Reference Of(Matrix matrix) =>
        Reference.Build.Dense(matrix.Rows, matrix.Columns, (row, column) => matrix[row, column]);
}
