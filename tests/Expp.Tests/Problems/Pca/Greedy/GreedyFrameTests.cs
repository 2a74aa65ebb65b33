using Expp.Numerics;
using Expp.Problems.Pca;
using static Expp.Tests.Problems.Pca.Twin;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Expp.Tests.Problems.Pca;

/// <summary>Very sparse components, and distinct ones.</summary>
public sealed class GreedyFrameTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FindsATightClusterThatTheLeadingComponentsHide(bool asSparseMatrix)
    {
        // One loose factor runs through all 800 features, and five others are nearly copies of each other.
        var random = new RandomStream(1);
        int[] planted = [70, 300, 301, 550, 790];
        DenseMatrix data = DenseMatrix.FromRows([.. Enumerable.Range(0, 60).Select(_ =>
        {
            double loose = random.NextGaussian();
            double tight = random.NextGaussian();
            return Enumerable.Range(0, 800)
                .Select(feature => planted.Contains(feature)
                    ? tight + 0.05 * random.NextGaussian()
                    : loose + random.NextGaussian())
                .ToArray();
        })]);
        var options = new PcaOptions { NonzerosPerComponent = 5, Standardize = true };
        PcaResult result = PrincipalComponents.Solve(asSparseMatrix ? data.ToSparse() : data, 1, options);
        Assert.Equal(planted, Enumerable.Range(0, 800).Where(feature => result.Loadings[0, feature] != 0));
    }

    [Fact]
    public void TwoComponentsOfOneClusterAreAsGoodAsTheBestDivision()
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new RandomStream(seed);
            Dense factors = Dense.Build.Dense(10, 3, (_, factor) => factor == 0 ? 1 : 0.4 * random.NextGaussian());
            Dense covariance = factors.TransposeAndMultiply(factors) + 0.3 * Dense.Build.DenseIdentity(10);
            double best = Enumeration.Subsets(5, 10).Max(half =>
                BestOn(covariance, half) + BestOn(covariance, [.. Enumerable.Range(0, 10).Except(half)]));
            var options = new PcaOptions { NonzerosPerComponent = 5, Restarts = 4 };
            Assert.True(PrincipalComponents.SolveCovariance(covariance.ToArray(), 2, options).Objective >= best * (1 - 1e-6));
        }
    }

    [Fact]
    public void CrowdedDistinctComponentsLeaveTheLargestFeaturesToTheFirst()
    {
        // Two rows vary along one line, so the first component holds all the adjusted variance there can be.
        double[] line = [9, 8, 7, 1, 2, 1, 2, 1, 2, 1];
        var data = DenseMatrix.FromRows([line, [.. line.Select(entry => -entry)]]);
        for (int seed = 0; seed < 3; seed++)
        {
            var options = new PcaOptions { NonzerosPerComponent = 3, Distinct = true, Restarts = 1, Seed = seed };
            Assert.Equal(81 + 64 + 49, PrincipalComponents.Solve(data, 6, options).AdjustedVariance[0], 1e-9);
        }
    }

    [Fact]
    public void DistinctComponentsFindTheWeakerFactorThatOthersPassOver()
    {
        // Eight features correlate at 0.95, and four more at 0.6.
        Dense correlations = Dense.Build.Dense(12, 12, (row, column) => (row, column) switch
        {
            _ when row == column => 1,
            ( < 8, < 8) => 0.95,
            ( >= 8, >= 8) => 0.6,
            _ => 0,
        });
        var options = new PcaOptions { NonzerosPerComponent = 4 };
        PcaResult repeated = PrincipalComponents.SolveCovariance(correlations.ToArray(), 2, options);
        Assert.Equal(2 * 3.85, repeated.Objective, 1e-9);
        Assert.Equal(3.85 - 3.8 * 3.8 / 3.85, repeated.AdjustedVariance[1], 1e-6);
        Assert.Contains("PC1 and PC2 correlate at 0.99", Assert.Single(repeated.Warnings), StringComparison.Ordinal);

        PcaResult distinct = PrincipalComponents.SolveCovariance(correlations.ToArray(), 2, options with { Distinct = true });
        Assert.Equal([3.85, 2.8], distinct.AdjustedVariance.Select(variance => Math.Round(variance, 9)));
        Assert.Empty(distinct.Warnings);
    }

    [Fact]
    public void DistinctComponentsAreFeasibleForEveryCount()
    {
        for (int seed = 0; seed < 150; seed++)
        {
            int features = 2 + seed % 7;
            int components = 1 + seed / 7 % features;
            var random = new RandomStream(seed);
            var options = new PcaOptions { Distinct = true, Restarts = 3, Seed = seed };
            options = seed % 2 == 0
                ? options with { NonzerosPerComponent = 1 + random.Next(features) }
                : options with { Nonzeros = components + random.Next(components * (features - 1) + 1) };
            DenseMatrix data = Draw(seed % 5 == 0 ? 3 : 30, features, seed);
            SolveChecked(data, components, options);
            SolveChecked(data, components, options with { TimeLimit = TimeSpan.Zero });
        }
    }

    [Fact]
    public void DistinctComponentsThatMayUseNearlyEveryFeatureAreNearlyPca()
    {
        DenseMatrix data = Draw(100, 12, 3);
        PcaResult result = SolveChecked(data, 3, new() { NonzerosPerComponent = 11, Distinct = true });
        Assert.InRange(result.AdjustedVariance.Sum() / BestVariance(Covariances(data)[0], 3), 0.99, 1);
    }

    [Theory]
    [InlineData(200, 30, false)]
    [InlineData(10, 300, false)]
    [InlineData(40, 300, true)]
    public void AdjustedVarianceIsThatOfTheScoresQr(int rows, int columns, bool asSparseMatrix)
    {
        DenseMatrix dense = Draw(rows, columns, 2).Map((value, _) => asSparseMatrix && value < 4 ? 0 : value);
        foreach (bool distinct in (bool[])[false, true])
        {
            var options = new PcaOptions { Nonzeros = 20, Distinct = distinct, Restarts = 4 };
            PcaResult result = SolveChecked(asSparseMatrix ? dense.ToSparse() : dense, 4, options);
            Dense triangle = Centred(dense).TransposeAndMultiply(result.Loadings.ToMathNet()).QR().R;
            for (int component = 0; component < 4; component++)
                Assert.Equal(Math.Pow(triangle[component, component], 2) / rows, result.AdjustedVariance[component], 1e-9);
        }
    }
}
