using Expp.Numerics;

namespace Expp.Problems.Pca;

/// <summary>A feature to climb from.</summary>
/// <param name="Feature">The feature i.</param>
/// <param name="Partners">The features j that it covaries with most, itself among them.</param>
/// <param name="Score">Σ Rᵢⱼ² / Rᵢᵢ over the partners. A component on them keeps at least this variance.</param>
internal sealed record FeatureSeed(int Feature, int[] Partners, double Score);

/// <summary>
/// Features that are screened as seeds of sparse components. Among thousands of features, the best small set is often a tight
/// cluster that the leading eigenvectors do not show, but that any of its members leads to.
/// </summary>
/// <param name="Seeds">The screened features, in no order.</param>
/// <param name="Count">How many partners each has.</param>
internal sealed record FeatureSeeds(FeatureSeed[] Seeds, int Count)
{
    /// <summary>With this many seeds, a cluster of one feature in five hundred is nearly sure to hold one.</summary>
    private const int MostSeeds = 2048;

    /// <summary>Larger sets are easier to hit. There are enough seeds once any one set holds about this many.</summary>
    private const double SeedsPerSet = 20;

    /// <summary>Screening takes about this many multiplications at most, which is a few tenths of a second.</summary>
    private const double MostMultiplications = 5e9;

    /// <summary>The features that an answer uses are mostly among this many times the count with the largest variance.</summary>
    private const int Contenders = 3;

    /// <summary>A feature with less than this share of the least of those variances is no seed.</summary>
    private const double LeastVariance = 0.7;

    /// <summary>Screening only serves the search, so it may take just this share of a time limit.</summary>
    private const double TimeShare = 0.3;

    /// <summary>The random stream that draws the seeds. The starts use those from -1 up.</summary>
    private const int Stream = -2;

    public static FeatureSeeds Screen(PcaTask task, double[] weights, long seed, Work work)
    {
        work = work.Within(TimeShare);
        int count = Counts.Pieces(task.Sparsity.Total, task.Components);
        if (work.ShouldStop)
            return new FeatureSeeds([], count);
        int[][] batches = [.. Choose(task, weights, count, new RandomStream(seed, Stream)).Chunk(ResidualCovariance.Batch)];
        var screened = new FeatureSeed[batches.Length][];
        var barred = new bool[task.Features];
        int lanes = Math.Min(Math.Min(work.Team.Threads, batches.Length), MemoryLimit.Copies(task.WorkerBytes));
        work.Team.For(lanes, lane =>
        {
            var covariance = new ResidualCovariance(task, weights);
            for (int batch = lane; batch < batches.Length; batch += lanes)
                screened[batch] = work.ShouldStop ? [] : Score(batches[batch], count, barred, covariance, Team.Single);
        });
        return new FeatureSeeds([.. screened.SelectMany(batch => batch)], count);
    }

    /// <summary>Finds the partners of up to a batch of features, among those that are not barred.</summary>
    public static FeatureSeed[] Score(int[] features, int count, bool[] barred, ResidualCovariance covariance, Team team)
    {
        covariance.Multiply(Array.ConvertAll(features, feature => SparseComponent.OfFeature(feature, 0)), team);
        var seeds = new FeatureSeed[features.Length];
        for (int row = 0; row < features.Length; row++)
        {
            Span<double> covariances = covariance.Images.Row(row);
            int[] partners = FeatureSetClimb.Strongest(covariances, count, barred);
            double squares = 0;
            foreach (int partner in partners)
                squares += covariances[partner] * covariances[partner];
            double variance = covariance.Variances[features[row]];
            seeds[row] = new FeatureSeed(features[row], partners, variance > 0 ? Quantizer.ToSingle(squares / variance) : 0);
        }
        return seeds;
    }

    private static int[] Choose(PcaTask task, double[] weights, int count, RandomStream random)
    {
        double affordable = MostMultiplications / task.Data.Covariances.Sum(covariance => covariance.ColumnCost);
        double enough = SeedsPerSet * task.Features / count;
        int wanted = (int)Math.Clamp(Math.Min(affordable, enough), ResidualCovariance.Batch, MostSeeds);
        double[] variances = task.Data.MixDiagonals(weights, quantized: true);
        int contenders = (int)Math.Min((long)Contenders * task.Sparsity.Total, task.Features);
        double floor = LeastVariance * Ranking.NthLargest([.. variances], contenders);
        return [.. random.Permutation(task.Features).Where(feature => variances[feature] >= floor).Take(wanted)];
    }
}
