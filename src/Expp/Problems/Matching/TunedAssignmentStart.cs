using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>
/// Makes one start of the default method at a time, in working memory of its own. A start follows a homotopy from one of the
/// <see cref="AssignmentStarts"/> and rounds, or places landmarks. Local search then finishes its assignment.
/// </summary>
internal sealed class TunedAssignmentStart(AssignmentTask task, AssignmentView view, bool polishes)
{
    /// <summary>Tabu search on a QAP ends after this many swaps for each item have set no record.</summary>
    private const double QapPatience = 10;

    /// <summary>On a matching it ends after this many for each item.</summary>
    private const double MatchingPatience = 3;

    /// <summary>On a large problem it ends once the swaps without a record have visited this many entries.</summary>
    private const double LargePatience = 2e7;

    /// <summary>This share of small restarts skips the homotopy, which on structured problems leads most to one basin.</summary>
    private const double PlainShare = 0.2;

    /// <summary>
    /// Of the starts on dense graphs, one in this many places landmarks: the first after the long paths, and so on.
    /// </summary>
    private const int LandmarkPeriod = 4;

    /// <summary>That first one has this number.</summary>
    private const int FirstLandmarkStart = 2;

    /// <summary>All the items move at once at most this many times. The gains fall off quickly.</summary>
    private const int MostReassignments = 3;

    private readonly Lazy<AssignmentStep> step = new(() => new AssignmentStep(view.Relaxed, task));
    private readonly Lazy<ISwapSearch> swaps = new(view.CreateSwapSearch);

    /// <summary>Swaps would fit the outliers, which lowers the cost and the accuracy alike.</summary>
    private bool MakesSwaps => polishes && !task.HasOutliers;

    private bool IsDenseMatching => task.IsMatching && !view.Model.IsSparse;

    private bool PlacesLandmarks => IsDenseMatching && (MakesSwaps || (polishes && !view.Model.IsSquare));

    private int Patience
    {
        get
        {
            double swapsPerItem = task.IsMatching ? MatchingPatience : QapPatience;
            return (int)(view.IsLarge ? LargePatience / task.Items / task.Places : swapsPerItem * task.Items);
        }
    }

    public AssignmentAnswer Run(Start start, Elite<AssignmentAnswer> elite)
    {
        AssignmentAnswer? known = start.Index == 0 ? FindWithoutHomotopy(start) : null;
        if (known is { IsProven: true })
            return known;
        bool isLandmarkTurn = PlacesLandmarks && start.Index % LandmarkPeriod == FirstLandmarkStart;
        AssignmentAnswer found = isLandmarkTurn ? PlaceLandmarks(start) : Relax(start, elite);
        return Polish(AssignmentAnswer.Better(known, found), start);
    }

    /// <summary>Follows the first long path, whatever the start's number.</summary>
    public AssignmentAnswer RunFromBarycentre(Start start) =>
        Polish(Follow(view.Starts.PlaceAtBarycentre(step.Value.Point, path: 0, start.Random), start), start);

    private AssignmentAnswer Polish(AssignmentAnswer found, Start start)
    {
        if (!MakesSwaps)
            return found;
        if (IsDenseMatching && view.IsLarge && view.Model.IsSquare)
            found = Reassign(found, start.Work);
        if (found.IsProven || start.ShouldStop)
            return found;
        return AssignmentAnswer.Better(found, task.Score(swaps.Value.Improve(found.Places, Patience, start)));
    }

    /// <summary>Returns the best of the user's start, an isomorphism, and for a subgraph its landmarks.</summary>
    private AssignmentAnswer? FindWithoutHomotopy(Start start)
    {
        AssignmentAnswer? known = task.ScoreGiven();
        if (known is { IsProven: true } || !polishes)
            return known;
        if (task.FindPerfect(start.Work) is { } perfect)
            known = AssignmentAnswer.Better(known, task.Score(perfect));
        if (PlacesLandmarks && !view.Model.IsSquare)
            known = AssignmentAnswer.Better(known, PlaceLandmarks(start));
        return known;
    }

    private AssignmentAnswer PlaceLandmarks(Start start)
    {
        int[] places = new LandmarkSearch(view.Relaxed).Find(step.Value.Point, start.Random, start.Work);
        return task.Score(task.Complete(places));
    }

    private AssignmentAnswer Relax(Start start, Elite<AssignmentAnswer> elite)
    {
        AssignmentStage[] path = view.Starts.Place(step.Value.Point, start, elite);
        bool maySkipHomotopy = !view.IsLarge && MakesSwaps && elite.Count > 0;
        bool skipsHomotopy = maySkipHomotopy && start.Random.NextDouble() < PlainShare;
        return Follow(skipsHomotopy ? [] : path, start);
    }

    private AssignmentAnswer Follow(AssignmentStage[] path, Start start)
    {
        step.Value.Reset(start.Work);
        if (path.Length > 0)
            Homotopy.Run(step.Value, path, start);
        return task.Score(step.Value.Round());
    }

    /// <summary>An outlier shifts a long chain of points by one place each, which no single swap can mend.</summary>
    private AssignmentAnswer Reassign(AssignmentAnswer answer, Work work)
    {
        for (int pass = 0; pass < MostReassignments && !answer.IsProven && !work.ShouldStop; pass++)
        {
            AssignmentAnswer moved = task.Score(swaps.Value.Reassign(answer.Places, work));
            if (!moved.Beats(answer))
                break;
            answer = moved;
        }
        return answer;
    }
}
