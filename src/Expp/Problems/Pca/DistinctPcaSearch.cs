using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>
/// Sparse components that are each fitted to what the earlier ones leave unexplained. The first round builds whole frames,
/// with the count shared evenly or as plain PCA's variance is. A later start keeps the best frame's first components, and builds
/// the rest from other seeds and with their count shared anew. An answer's cost is minus its adjusted variance.
/// </summary>
internal sealed class DistinctPcaSearch(PcaTask task, DenseRelaxation dense, FeatureSeeds seeds)
    : PcaSearch(task, dense.SparseBound(task))
{
    /// <summary>Short rounds let each start build on a recent best.</summary>
    private const int StartsPerRound = 2;

    /// <summary>Even a small problem gets no more rounds than this by default.</summary>
    private const int MostDefaultRounds = 40;

    public override int DefaultStarts =>
        StartsPerRound * (int)Math.Clamp(AffordableStarts / StartsPerRound, 2, MostDefaultRounds);

    public override int RoundSize(int firstStart) => StartsPerRound;

    public override StartRunner<PcaAnswer> CreateWorker()
    {
        var greedy = new GreedyFrame(Task, [1], seeds);
        return (start, elite) =>
        {
            var (frame, adjustedVariance) = elite.Count == 0 ? Build(greedy, start) : Rebuild(greedy, elite.Best.Frame, start);
            return Task.AnswerOf(-adjustedVariance, frame);
        };
    }

    private (double[] Frame, double AdjustedVariance) Build(GreedyFrame greedy, Start start) => start.Index == 0
        ? greedy.Complete([], Task.Sparsity.EvenCounts(), random: null, start.Work)
        : greedy.Complete([], Task.Sparsity.CountsLike(Task.Pca.Values), start.Random, start.Work);

    private (double[] Frame, double AdjustedVariance) Rebuild(GreedyFrame greedy, double[] best, Start start)
    {
        double[][] rows = [.. best.Chunk(Task.Features)];
        // Kept components could have used up the features that a later one needs, so a crowded frame is built whole.
        bool isCrowded = Task.Sparsity.Total > Task.Features;
        int kept = isCrowded ? 0 : start.Random.Next(Task.Components);
        int[] counts = Task.Sparsity.ShareAnew(rows[..kept], rows[kept..], start.Random);
        return greedy.Complete(rows[..kept], counts, start.Random, start.Work);
    }
}
