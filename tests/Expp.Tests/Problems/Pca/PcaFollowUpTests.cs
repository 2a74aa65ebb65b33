using System.Text.Json;
using Expp.Numerics;
using Expp.Problems.Pca;
using Expp.Solving;
using static Expp.Tests.Problems.Pca.Twin;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Expp.Tests.Problems.Pca;

/// <summary>What follows a first fit: choosing a size, and scoring new rows.</summary>
public sealed class PcaFollowUpTests
{
    private static readonly DenseMatrix Data = Draw(80, 14, 6, 2);

    [Fact]
    public void AListGivesTheAnswersOfSeparateSolves()
    {
        PcaSize[] sizes = [new(2, Nonzeros: 5), new(2, NonzerosPerComponent: 4), new(3), new(1, L1: 0.5)];
        var options = new PcaOptions { Restarts = 5 };
        foreach (var (size, listed) in sizes.Zip(PrincipalComponents.Solve(Data, sizes, options)))
            Assert.Equal(SolveChecked(Data, size.Components, size.ApplyTo(options)).Loadings.Data, listed.Loadings.Data);
    }

    [Theory]
    [InlineData(200, 70)]
    [InlineData(15, 70)]
    public void AShareGivesTheFewestComponentsThatKeepIt(int rows, int columns)
    {
        DenseMatrix data = Draw(rows, columns, 1);
        Dense covariance = Covariances(data)[0];
        foreach (double share in (double[])[0.1, 0.9, 0.97, 1])
        {
            PcaResult result = PrincipalComponents.Solve(data, columns, new() { VarianceShare = share });
            int count = result.Loadings.Rows;
            Assert.True(BestVariance(covariance, count) >= (share - 1e-10) * covariance.Trace());
            Assert.True(BestVariance(covariance, count - 1) < (share - 1e-10) * covariance.Trace());
            Assert.Empty(result.Warnings);
        }
    }

    [Fact]
    public void AShareThatSparsityOrACeilingMissesGetsAWarning()
    {
        PcaResult capped = PrincipalComponents.Solve(Data, 2, new() { VarianceShare = 0.99 });
        PcaResult sparse = PrincipalComponents.Solve(Data, 14, new() { VarianceShare = 0.5, NonzerosPerComponent = 1 });
        Assert.Equal(2, capped.Loadings.Rows);
        Assert.Contains(capped.Warnings, warning => warning.EndsWith("not 99% as asked.", StringComparison.Ordinal));
        Assert.Contains(sparse.Warnings, warning => warning.Contains("fewest with which plain PCA", StringComparison.Ordinal));
        Assert.Throws<ArgumentException>(() => PrincipalComponents.Solve(Data, 2, new() { VarianceShare = double.NaN }));
    }

    [Theory]
    [InlineData(Fairness.Variance)]
    [InlineData(Fairness.Loss)]
    public void AModelGivesItsOwnRowsTheirScoresAndObjective(Fairness fairness)
    {
        var options = new PcaOptions { Nonzeros = 9, Groups = Names(80, 2), Fairness = fairness, Standardize = true };
        PcaResult fitted = PrincipalComponents.Solve(Data, 3, options);
        foreach (Matrix rows in (Matrix[])[Data, Data.ToSparse()])
        {
            PcaResult applied = PrincipalComponents.Apply(fitted.Model, rows, options);
            AssertSame(fitted.Scores!, applied.Scores!, 1e-10);
            Assert.Equal(fitted.Objective, applied.Objective, 1e-9);
            Assert.Equal(fitted.ShareOfPca, applied.ShareOfPca, 1e-9);
        }
    }

    [Fact]
    public void OneNewRowIsScoredAboutTheSavedMeans()
    {
        var model = new PcaModel(new DenseMatrix(new[,] { { 0.6, 0.8, 0 } }), [1, 2, 3], [2, 0.5, 1]);
        PcaResult result = PrincipalComponents.Apply(model, new double[,] { { 11, 4.5, 3 } });
        Assert.Equal(7, result.Scores![0, 0], 1e-12);
        Assert.Equal(49, result.Objective, 1e-10);
        Assert.Throws<ArgumentException>(() => PrincipalComponents.Apply(model, new double[1, 2]));
        Assert.Throws<ArgumentException>(() => new PcaModel(model.Loadings, model.Means, [1, 0, 1]));
        Assert.Throws<ArgumentException>(() => new PcaModel(new DenseMatrix(1, 3, [1, 1, 0]), model.Means, model.Deviations));
    }

    [Fact]
    public void AModelOfCorrelationsStandardizesNewRowsAndSaysSo()
    {
        Dense covariance = Covariances(Data)[0];
        Dense correlations = covariance.MapIndexed((row, column, value) =>
            value / Math.Sqrt(covariance[row, row] * covariance[column, column]));
        PcaResult applied = PrincipalComponents.Apply(PrincipalComponents.SolveCovariance(correlations.ToArray(), 2).Model, Data);
        AssertSame(PrincipalComponents.Solve(Data, 2, new() { Standardize = true }).Scores!, applied.Scores!, 1e-8);
        Assert.Contains("own means and deviations", Assert.Single(applied.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void AComponentWithoutVarianceRepeatsNoOther() =>
        Assert.Empty(PrincipalComponents.Solve(
            new double[,] { { 1, 0 }, { 0, 1 }, { 1, 0 } }, 2, new() { L1 = 0.01, Method = Method.Paper }).Warnings);

    [Fact]
    public void DifferentCombinationsOfGroupsGetDifferentNames() => Assert.Equal(
        ["a / x", "\"a / b\" / c", "a / \"b / c\"", ""],
        PrincipalComponents.CombineGroups(["a", "a / b", "a", "a"], ["x", "c", "b / c", " "]));

    [Fact]
    public void AResultSerialisesAndSharesNoMemoryWithItsModel()
    {
        double[] means = [1, 2];
        double[] loadings = [1, 0];
        PcaResult result = PrincipalComponents.Apply(
            new PcaModel(new DenseMatrix(1, 2, loadings), means, [1, 1]), new double[,] { { 3, 4 } }, new() { Groups = ["a"] });
        string before = JsonSerializer.Serialize(result);
        Array.Clear(means);
        Array.Clear(loadings);
        Assert.Equal(before, JsonSerializer.Serialize(result));
        Assert.Contains("\"AdjustedVariance\":[", before, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(20, 900)]
    [InlineData(500, 400)]
    public void ManyComponentsWithNoTimeAreValidAndNotCalledOptimal(int rows, int columns)
    {
        var random = new RandomStream(0);
        var data = new DenseMatrix(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(_ => random.NextDouble())]);
        PcaResult result = PrincipalComponents.Solve(data, 150, new() { TimeLimit = TimeSpan.Zero });
        Dense loadings = result.Loadings.ToMathNet();
        Assert.InRange((loadings.TransposeAndMultiply(loadings) - Dense.Build.DenseIdentity(150)).InfinityNorm(), 0, 1e-11);
        Assert.Equal(StopReason.TimeLimit, result.Stop);
        Assert.True(result.Bound >= PrincipalComponents.Solve(data, 150).Objective);
    }
}
