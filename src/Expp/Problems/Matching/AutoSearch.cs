using System.Numerics;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>
/// The default method. The first starts follow the long paths from the barycentre. Later ones follow a short path from a
/// random assignment, from a good one partly forgotten, or from what two good ones share. Tabu search finishes each.
/// </summary>
internal sealed class AutoSearch : AssignmentSearch
{
    /// <summary>Above this many entries in X, one start keeps every core busy, and few starts are made.</summary>
    private const int LargeEntries = 300 * 300;

    /// <summary>
    /// The default starts hold about this many entries in all, so that a default run takes a fraction of a second.
    /// </summary>
    private const double QapEntries = 1e6, SparseMatchingEntries = 1.3e6, LowRankEntries = 8e5, DenseMatchingEntries = 4e5;
    private const int MostQapStarts = 320, MostMatchingStarts = 64;

    /// <summary>
    /// Tabu search ends after this many swaps without a record: for each item, or on a large problem in entries visited.
    /// </summary>
    private const double QapPatience = 10, MatchingPatience = 3, LargePatience = 2e7;

    /// <summary>The shares of restarts that begin afresh, and between two good answers. The rest partly forget one.</summary>
    private const double FreshShare = 0.3, CrossedShare = 0.2;

    /// <summary>
    /// The share of small restarts that skip the homotopy, which on structured problems leads most starts to one basin.
    /// </summary>
    private const double PlainShare = 0.2;

    /// <summary>Single precision cannot see small terms beside ones this much larger.</summary>
    private const double WidestSingleRange = 1e4;

    /// <summary>The relative noise on the barycentre, which is stationary for regular graphs.</summary>
    private const double Jitter = 0.01;

    private readonly RelaxedModel relaxed;
    private readonly Lazy<Func<ISwapSearch>>? swapSearches;
    private readonly Schedule[] longPaths;
    private readonly double entries, workerBytes;

    public AutoSearch(AssignmentTask task, SolveContext context) : base(task)
    {
        entries = (double)task.Items * task.Places;
        workerBytes = 40 * entries + 4.0 * task.Places * task.Places;
        MemoryLimit.Require(
            workerBytes + 8.0 * task.Places * task.Places, $"Matching {task.Items} items to {task.Places} places");
        var model = new AssignmentModel(task);
        relaxed = new RelaxedModel(model, task, context.Team);
        Schedule convex = model.IsSparse ? AssignmentSchedules.Convex : AssignmentSchedules.ShortConvex;
        longPaths = !task.IsMatching ? [AssignmentSchedules.Indefinite]
            : task.HasOutliers && model.IsSquare ? [AssignmentSchedules.Outliers]
            : model.IsSquare || model.IsSparse ? [convex, AssignmentSchedules.Indefinite]
            : [AssignmentSchedules.Indefinite, convex];
        // Long sums over dense graphs lose the small differences between nearby points.
        bool needsDouble = model.Range > WidestSingleRange || (IsLarge && !model.IsSparse);
        if (context.Polish && !task.HasOutliers)
            swapSearches = new(() => needsDouble ? SwapSearches<double>(model) : SwapSearches<float>(model));
        TriesIsomorphism = context.Polish;
    }

    public override int DefaultStarts => (Task.Given is null ? 0 : 1)
        + (Task.HasOutliers ? 1
        : !Task.IsMatching ? (int)Math.Clamp(QapEntries / entries, 1, MostQapStarts)
        : (int)Math.Clamp(MatchingEntries / entries, 1, MostMatchingStarts));

    public override int MostWorkers => MemoryLimit.Copies(workerBytes);

    public override int EliteCount => 12;

    private double MatchingEntries =>
        relaxed.IsSparse ? SparseMatchingEntries : relaxed.Spectra is null ? DenseMatchingEntries : LowRankEntries;

    private bool IsLarge => entries > LargeEntries;

    private bool TriesIsomorphism { get; }

    public override int RoundSize(int firstStart) => !IsLarge ? 8 : firstStart == 0 ? 1 : 2;

    public override Func<Start, Candidate> CreateWorker()
    {
        var step = new Lazy<AssignmentStep>(() => new AssignmentStep(relaxed, Task));
        var swaps = new Lazy<ISwapSearch?>(() => swapSearches?.Value());
        return start =>
        {
            Candidate? known = start.Index == 0 ? Known(start) : null;
            if (known is not null && IsOptimal(known))
                return known;
            Schedule path = Place(step.Value.Point, start);
            step.Value.Reset(start);
            if (IsLarge || swapSearches is null || start.Elite.Count == 0 || start.Random.NextDouble() >= PlainShare)
                Homotopy.Run(step.Value, path, start);
            Candidate found = Score(step.Value.Round());
            found = known is null || found.Beats(known) ? found : known;
            if (IsOptimal(found) || start.ShouldStop || swaps.Value is null)
                return found;
            Candidate polished = Score(swaps.Value.Improve(found.Choices, Patience, start));
            return polished.Beats(found) ? polished : found;
        };
    }

    private int Patience =>
        (int)(IsLarge ? LargePatience / entries : (Task.IsMatching ? MatchingPatience : QapPatience) * Task.Items);

    private static Func<ISwapSearch> SwapSearches<T>(AssignmentModel model) where T : unmanaged, IFloatingPointIeee754<T>
    {
        var terms = new SwapTerms<T>(model);
        return () => new TabuSearch<T>(terms);
    }

    /// <summary>The user's start or an isomorphism: answers that need no homotopy.</summary>
    private Candidate? Known(Start start)
    {
        Candidate? given = Task.Given is null ? null : Score(Task.Complete(Task.Given));
        if (!TriesIsomorphism || (given is not null && IsOptimal(given)) || Task.FindPerfect(start.Hurry) is not { } perfect)
            return given;
        return Score(perfect) is var found && IsOptimal(found) ? found : given;
    }

    /// <summary>Writes a start's first point, and returns the path to take from it.</summary>
    private Schedule Place(Block<float> point, Start start)
    {
        RandomStream random = start.Random;
        int turn = start.Index - (Task.Given is null ? 0 : 1);
        float centre = 1f / Task.Places;
        if (turn >= 0 && turn < longPaths.Length)
        {
            for (int item = 0; item < Task.Items; item++)
                foreach (ref float entry in point.Row(item))
                    entry = centre * (float)(1 + Jitter * (random.NextDouble() - 0.5));
            return longPaths[turn];
        }
        point.Fill(centre / 2);
        foreach (var (assignment, share) in turn < 0 ? [(Task.Given!, 0.5f)] : Parents(start))
        {
            for (int item = 0; item < Task.Items; item++)
            {
                if (assignment[item] >= 0)
                    point[item, assignment[item]] += share;
            }
        }
        return Task.HasOutliers ? longPaths[0] : AssignmentSchedules.Restart(random);
    }

    private (int[] Assignment, float Share)[] Parents(Start start)
    {
        RandomStream random = start.Random;
        double kind = random.NextDouble();
        if (start.Elite.Count == 0 || kind < FreshShare)
            return [(random.Permutation(Task.Places), 0.5f)];
        int[] parent = [.. start.Elite[Math.Min(random.Next(start.Elite.Count), random.Next(start.Elite.Count))].Choices];
        if (kind > 1 - CrossedShare)
            return [(parent, 0.25f), (start.Elite[random.Next(start.Elite.Count)].Choices, 0.25f)];
        int[] forgotten = random.Permutation(Task.Places)[..(int)Math.Ceiling(random.NextDouble(0.3, 0.7) * Task.Places)];
        for (int index = 1; index < forgotten.Length; index++)
            (parent[forgotten[0]], parent[forgotten[index]]) = (parent[forgotten[index]], parent[forgotten[0]]);
        return [(parent, 0.5f)];
    }
}
