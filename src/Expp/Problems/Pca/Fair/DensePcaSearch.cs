using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>PCA without sparsity. With one group plain PCA is the answer, and with more each start climbs.</summary>
internal sealed class DensePcaSearch(PcaTask task) : PcaSearch(task, task.PlainBound())
{
    /// <summary>
    /// Where the groups share their eigenvectors, power steps never leave them. So a start first moves each component this far.
    /// </summary>
    public const double Jitter = 0.1;

    /// <summary>Every other start moves this far instead, to reach other local optima.</summary>
    private const double Leap = 2;

    /// <summary>The first start nearly always meets its bound. Where a gap remains, at least this many are made.</summary>
    private const int FewestStarts = 3;

    /// <summary>Even a small problem gets no more starts than this by default.</summary>
    private const int MostDefaultStarts = 21;

    public override int DefaultStarts => (int)Math.Clamp(AffordableStarts, FewestStarts, MostDefaultStarts);

    public override int MostStarts => Task.IsPlain ? 1 : int.MaxValue;

    public override int RoundSize(int firstStart) => firstStart == 0 ? 1 : 2;

    public override StartRunner<PcaAnswer> CreateWorker()
    {
        if (Task.IsPlain)
            return (_, _) => Task.AnswerOf(Task.Offsets[0] - Task.Pca.Values.Sum(), Task.Pca.Frame);
        var step = new FairFrameStep(Task);
        return (start, _) => Climb(step, start);
    }

    private PcaAnswer Climb(FairFrameStep step, Start start)
    {
        double[] frame = start.Index == 0 ? Task.Pca.Frame : RandomlyWeighted(start);
        double distance = start.Index % 2 == 0 ? Jitter : Leap;
        step.Reset(frame, Task.Perturbed(frame, distance, start.Random, start.Team), Bound, start.Work);
        Homotopy.Run(step, FairFrameStep.StagesFor(Task), start);
        if (start.Index == 0)
            step.NarrowGap();
        return Task.AnswerOf(-step.BestMerit, [.. step.Best]) with { Bound = step.Bound };
    }

    /// <summary>Plain PCA with the groups weighted at random, every set of weights being as likely as any other.</summary>
    private double[] RandomlyWeighted(Start start)
    {
        double[] draws = [.. Task.Offsets.Select(_ => start.Random.NextExponential())];
        double sum = draws.Sum();
        return DualBound.At(Task, [.. draws.Select(draw => draw / sum)], start.Work).Frame;
    }
}
