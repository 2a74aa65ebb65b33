using System.Numerics.Tensors;
using Expp.Benchmarks.Rivals;
using Expp.Benchmarks.Support;
using Expp.Numerics;
using Expp.Problems.Pca;
using Expp.Solving;
using static Expp.Benchmarks.Support.Markdown;

namespace Expp.Benchmarks.Paper;

/// <summary>
/// The paper's sparse and fair PCA table, on Fashion-MNIST. Every method's loadings are scored here, the same way.
/// </summary>
internal sealed class PcaExperiment
{
    private const int Components = 15;

    /// <summary>A rival's strength is found by halving the range from 0 to 1 this many times.</summary>
    private const int Bisections = 7;

    private readonly DenseMatrix centred;
    private readonly string[] classes;
    private readonly double plainVariance;

    /// <summary>No frame gives every group more variance than this.</summary>
    private readonly double fairBound;

    private PcaExperiment(DenseMatrix images, string[] classes)
    {
        this.classes = classes;
        centred = new DenseMatrix(images.Rows, images.Columns);
        double[] means = ColumnStatistics.Means(images, Team.Single);
        for (int row = 0; row < images.Rows; row++)
            TensorPrimitives.Subtract(images.Row(row), means, centred.AsBlock().Row(row));
        plainVariance = PrincipalComponents.Solve(images, Components).Objective;
        fairBound = PrincipalComponents.Solve(images, Components, new() { Groups = classes }).Bound;
    }

    /// <summary>Takes a covariance, plain PCA's loadings and a strength from 0 to 1, and returns sparse loadings.</summary>
    private delegate DenseMatrix SparseMethod(DenseMatrix covariance, DenseMatrix plain, double strength, Team team);

    public static void Run()
    {
        var (images, classes) = FashionMnist.Unbalanced();
        var experiment = new PcaExperiment(images, classes);
        Table(
            "Sparse and fair PCA on Fashion-MNIST, 15 components",
            "Method", "Share of PCA's variance", "Smallest group variance, over its bound", "Cardinality", "Time",
            "Published share, group variance and cardinality");
        experiment.Rival("Our GPower", GPower.Solve, cardinality: 0.106, "0.707, 0.314, 0.106");
        experiment.Rival("Our IMRP", Imrp.Solve, cardinality: 0.064, "0.789, 0.309, 0.064");
        int nonzeros = (int)(0.064 * Components * images.Columns);
        experiment.Ours("`paper`, EXPP-S", new() { Method = Method.Paper, L1 = 0.25 }, "0.758, 0.270, 0.077");
        experiment.Ours($"`auto --nonzeros {nonzeros}`", new() { Nonzeros = nonzeros }, "");
        experiment.Ours("`paper`, EXPP-F", new() { Method = Method.Paper, Groups = classes }, "0.769, 1, 0.976");
        experiment.Ours("`auto --group`", new() { Groups = classes }, "");
        experiment.Ours("`paper`, EXPP-SF", new() { Method = Method.Paper, Groups = classes, L1 = 0.2 }, "0.334, 0.516, 0.081");
        experiment.Ours($"`auto --group --nonzeros {nonzeros}`", new() { Groups = classes, Nonzeros = nonzeros }, "");
    }

    /// <summary>The share of the loadings that are above 1% of the largest.</summary>
    private static double Cardinality(DenseMatrix loadings)
    {
        double floor = 0.01 * Extremes.LargestMagnitude(loadings.Values);
        return loadings.Data.Count(loading => Math.Abs(loading) > floor) / (double)loadings.Data.Length;
    }

    private void Ours(string name, PcaOptions options, string published)
    {
        PcaResult result = PrincipalComponents.Solve(centred, Components, options);
        Report(name, result.Loadings, result.Elapsed.TotalSeconds, published);
    }

    /// <summary>
    /// Searches for the strength that gives the published cardinality. The time is that of the last run, from the covariance.
    /// </summary>
    private void Rival(string name, SparseMethod solve, double cardinality, string published)
    {
        using var team = new Team(Environment.ProcessorCount);
        var covariance = new DenseMatrix(centred.Columns, centred.Columns);
        DenseProduct.Multiply(
            centred.AsBlock(), centred.AsBlock(), covariance.AsBlock(), team, Transposed.Left, 1.0 / centred.Rows,
            accumulate: false);
        DenseMatrix plain = PrincipalComponents.SolveCovariance(covariance, Components).Loadings;

        DenseMatrix loadings = plain;
        double seconds = 0;
        double tooWeak = 0;
        double strongEnough = 1;
        for (int step = 0; step < Bisections; step++)
        {
            double strength = (tooWeak + strongEnough) / 2;
            (loadings, seconds) = Clock.Once(() => solve(covariance, plain, strength, team));
            if (Cardinality(loadings) > cardinality)
                tooWeak = strength;
            else
                strongEnough = strength;
        }
        Report(name, loadings, seconds, published);
    }

    private void Report(string name, DenseMatrix loadings, double seconds, string published)
    {
        // As in the paper, loadings are made orthonormal before their variance is measured.
        var frame = new Block<double>([.. loadings.Data], Components, loadings.Columns);
        new Polar(Components, loadings.Columns).Orthonormalize(frame, Team.Single);
        var scores = new DenseMatrix(centred.Rows, Components);
        DenseProduct.Multiply(centred.AsBlock(), frame, scores.AsBlock(), Team.Single, Transposed.Right);

        IEnumerable<int> allRows = Enumerable.Range(0, centred.Rows);
        double share = Variance(allRows) / plainVariance;
        double fairness = allRows.GroupBy(row => classes[row]).Min(Variance) / fairBound;
        Row(name, $"{share:0.000}", $"{fairness:0.000}", $"{Cardinality(loadings):0.000}", Time(seconds), published);

        double Variance(IEnumerable<int> rows) => rows.Average(row => TensorPrimitives.SumOfSquares(scores.Row(row)));
    }
}
