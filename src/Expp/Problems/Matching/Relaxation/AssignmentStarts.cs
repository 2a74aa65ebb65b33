using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Matching;

/// <summary>
/// Chooses where each start begins, and which path it takes. The user's start comes first. The next ones follow the long
/// paths from the barycentre, where every item is spread evenly over the places. Later ones follow a short path from halfway
/// between the barycentre and an assignment: a random one, a good one partly forgotten, or the mean of two good ones.
/// </summary>
internal sealed class AssignmentStarts(AssignmentTask task, AssignmentModel model)
{
    /// <summary>This share of the restarts begins from a random assignment.</summary>
    private const double FreshShare = 0.3;

    /// <summary>This share begins between two good answers.</summary>
    private const double CrossedShare = 0.2;

    /// <summary>The other restarts forget at least this share of a good answer, or they would only return to it.</summary>
    private const double LeastForgotten = 0.3;

    /// <summary>They forget at most this share, or nothing would be left to build on.</summary>
    private const double MostForgotten = 0.7;

    /// <summary>The barycentre gets this much relative noise, because it is stationary for regular graphs.</summary>
    private const double Jitter = 0.01;

    private readonly AssignmentStage[][] longPaths = LongPaths(task, model);

    /// <summary>Writes a start's first point, and returns the path to take from it.</summary>
    public AssignmentStage[] Place(Block<float> point, Start start, Elite<AssignmentAnswer> elite)
    {
        int turn = task.Given is null ? start.Index : start.Index - 1;
        if (turn >= 0 && turn < longPaths.Length)
            return PlaceAtBarycentre(point, turn, start.Random);
        PlaceHalfwayTo(start.Index == 0 && task.Given is { } given ? [given] : Parents(start.Random, elite), point);
        return task.HasOutliers ? longPaths[0] : AssignmentSchedules.Restart(start.Random);
    }

    /// <summary>Writes the barycentre, and returns the long path with this number. The likeliest to succeed is 0.</summary>
    public AssignmentStage[] PlaceAtBarycentre(Block<float> point, int path, RandomStream random)
    {
        float centre = 1f / task.Places;
        for (int item = 0; item < task.Items; item++)
            foreach (ref float entry in point.Row(item))
                entry = centre * (float)(1 + Jitter * (random.NextDouble() - 0.5));
        return longPaths[path];
    }

    private static AssignmentStage[][] LongPaths(AssignmentTask task, AssignmentModel model)
    {
        if (!task.IsMatching)
            return [AssignmentSchedules.Indefinite];
        if (task.HasOutliers && model.IsSquare)
            return [AssignmentSchedules.Outliers];
        AssignmentStage[] convex = model.IsSparse ? AssignmentSchedules.Convex : AssignmentSchedules.ShortConvex;
        // The convex relaxation counts a dense graph's edges to unused places as mismatches, which misleads it.
        bool convexIsBetter = model.IsSquare || model.IsSparse;
        return convexIsBetter ? [convex, AssignmentSchedules.Indefinite] : [AssignmentSchedules.Indefinite, convex];
    }

    private void PlaceHalfwayTo(int[][] parents, Block<float> point)
    {
        point.Fill(0.5f / task.Places);
        foreach (int[] parent in parents)
        {
            for (int item = 0; item < task.Items; item++)
            {
                if (parent[item] >= 0)
                    point[item, parent[item]] += 0.5f / parents.Length;
            }
        }
    }

    private int[][] Parents(RandomStream random, Elite<AssignmentAnswer> elite)
    {
        double kind = random.NextDouble();
        if (elite.Count == 0 || kind < FreshShare)
            return [random.Permutation(task.Places)];
        int[] parent = elite.ChooseParent(random).Places;
        if (kind > 1 - CrossedShare)
            return [parent, elite[random.Next(elite.Count)].Places];
        return [PartlyForgotten(parent, random)];
    }

    /// <summary>Passes the places of a random share of the items round in one cycle, so that each of them moves.</summary>
    private int[] PartlyForgotten(int[] parent, RandomStream random)
    {
        int[] order = random.Permutation(task.Places);
        int forgotten = (int)Math.Ceiling(random.NextDouble(LeastForgotten, MostForgotten) * task.Places);
        int[] child = [.. parent];
        for (int index = 1; index < forgotten; index++)
            (child[order[0]], child[order[index]]) = (child[order[index]], child[order[0]]);
        return child;
    }
}
