using Expp.Numerics;
using Expp.Sets;
using MathNet.Numerics.LinearAlgebra;

namespace Expp.Tests.Sets;

/// <summary>
/// The paper's sharper statements. Theorems 1 and 2, in the form that the solver uses, are in <see cref="EverySetTests"/>.
/// </summary>
public class PaperBoundTests
{
    private const double Slack = 1e-12;

    [Theory]
    [InlineData("permutation", 5)]
    [InlineData("partial permutation", 5)]
    [InlineData("assignment", 6)]
    [InlineData("partial assignment", 7)]
    public void Lemma1MakesThePenaltyOfTheorems1And2AGramError(string name, int rows)
    {
        SetCase example = SetCases.All[name];
        Vector<double> sizes = SetCases.AsMatrix(example.Members[0], rows).ColumnSums();
        foreach (double[] point in example.RegionPoints(200))
            Assert.Equal(GramError(SetCases.AsMatrix(point, rows), sizes).ColumnAbsoluteSums().Sum(), example.Set.Penalty(point),
                Slack);
    }

    [Theory]
    [InlineData("non-negative orthogonal")]
    [InlineData("non-negative sphere")]
    [InlineData("disjoint supports")]
    public void Theorem5AndCorollary1Hold(string name)
    {
        SetCase example = SetCases.All[name];
        foreach (double[] point in example.RegionPoints(300))
        {
            Vector<double> terms = Terms(SetCases.AsMatrix(point, 4));
            Assert.InRange(example.Distance(point), 0, example.Set.ErrorBoundConstant * terms.L2Norm() + Slack);
            Assert.InRange(terms.L1Norm(), terms.L2Norm() - Slack, example.Set.Penalty(point) + Slack);
        }
    }

    [Fact]
    public void Lemmas2And3BoundAVectorsDistanceFromAnAxis()
    {
        var random = new RandomStream(1);
        for (int trial = 0; trial < 500; trial++)
        {
            Vector<double> row =
                Vector<double>.Build.Dense(1 + trial % 5, _ => random.NextGaussian() * Math.Pow(10, -random.Next(4)));
            double spread = Spread(row), distance =
                Enumerable.Range(0, row.Count).Min(axis => row.MapIndexed((index, entry) => index == axis ? 0 : entry).L2Norm());
            Assert.InRange(distance, 0, spread + Slack);
            Assert.InRange(spread * spread, 0, Math.Pow(row.L1Norm(), 2) - row * row + Slack);
        }
    }

    [Fact]
    public void Lemma4HoldsSquared()
    {
        foreach (double[] point in SetCases.All["non-negative orthogonal"].RegionPoints(300))
        {
            Matrix<double> matrix = SetCases.AsMatrix(point, 4), error = GramError(matrix, Vector<double>.Build.Dense(3, 1));
            double smooth = 3 + OverlapPenalty.Value(point, 4);
            Assert.InRange(smooth, Math.Pow(Terms(matrix).L2Norm(), 2) - Slack, 3 * 3 * error.FrobeniusNorm() + Slack);
            Assert.Equal(error.ColumnAbsoluteSums().Sum(), smooth, Slack);
        }
    }

    private static Matrix<double> GramError(Matrix<double> matrix, Vector<double> diagonal) =>
        matrix.TransposeThisAndMultiply(matrix) - Matrix<double>.Build.DiagonalOfDiagonalVector(diagonal);

    /// <summary>The paper's ρ₁.</summary>
    private static double Spread(Vector<double> row) => row.L1Norm() - row.InfinityNorm();

    /// <summary>The vector whose p-norm is the paper's ψₚ.</summary>
    private static Vector<double> Terms(Matrix<double> matrix) =>
        Vector<double>.Build.DenseOfEnumerable(matrix.ColumnNorms(2).Select(length => 1 - length)
            .Concat(matrix.EnumerateRows().Select(Spread)));
}
