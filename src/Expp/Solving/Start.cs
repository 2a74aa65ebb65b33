using Expp.Numerics;

namespace Expp.Solving;

/// <summary>What one start may use: its own random numbers and threads, and the best answers of earlier rounds.</summary>
internal sealed class Start
{
    private readonly Start? whole;
    private volatile bool abandoned;

    public Start(int index, long seed, Team team, Budget budget)
    {
        (Index, Random, Team, Budget) = (index, new RandomStream(seed, index), team, budget);
        Hurry = () => ShouldStop;
    }

    private Start(Start whole, double share)
    {
        (this.whole, Index, Random, Team, Budget) = (whole, whole.Index, whole.Random, whole.Team, whole.Budget.Portion(share));
        (Elite, Trace, SkipHomotopy, Progress) = (whole.Elite, whole.Trace, whole.SkipHomotopy, whole.Progress);
        Hurry = () => ShouldStop;
    }

    public int Index { get; }

    public RandomStream Random { get; }

    /// <summary>The answer must not depend on how many threads this has.</summary>
    public Team Team { get; }

    public Budget Budget { get; }

    /// <summary>The best answers of distinct cost from earlier rounds, best first. Empty in the first round.</summary>
    public IReadOnlyList<Candidate> Elite { get; init; } = [];

    /// <summary>Where the homotopy records its stages, if that is wanted.</summary>
    public List<StageReport>? Trace { get; init; }

    public bool SkipHomotopy { get; init; }

    public Action<Start, double>? Progress { get; init; }

    /// <summary>Whether to return the best feasible answer at hand, now.</summary>
    public bool ShouldStop => (whole ?? this).abandoned || Budget.IsSpent;

    /// <summary><see cref="ShouldStop"/>, for kernels that know nothing of starts.</summary>
    public Func<bool> Hurry { get; }

    /// <summary>Tells the start that an earlier one has ended the search.</summary>
    public void Abandon() => abandoned = true;

    /// <summary>This start with a share of the time that is left, for a step that must leave some to the next.</summary>
    public Start Within(double share) => new(this, share);

    public void ReportProgress(double fraction) => Progress?.Invoke(this, fraction);
}
