using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Pca;

/// <summary>One way to raise the penalty. No route is best on all data, so the starts take different ones.</summary>
/// <param name="FirstWeight">The first β, in units of the last component's variance. Lower moves further from the start.</param>
/// <param name="StiffnessPower">From 0 to 1: how far the strong components are favoured with non-zeros.</param>
/// <param name="Slack">The count begins at this multiple, and reaches its limit half-way.</param>
internal readonly record struct Route(double FirstWeight, double StiffnessPower, double Slack)
{
    /// <summary>More steps find slightly better patterns, but the same time does more good in further starts.</summary>
    private const int Stages = 50, StepsPerStage = 5;

    /// <summary>Below this share of non-zeros the exchanges do most of the work, and the stages are shorter.</summary>
    private const double VerySparse = 0.01;
    private const int FewSteps = 2;

    /// <summary>The last β, in units of the first component's variance. By then the pattern no longer changes.</summary>
    private const double LastWeight = 10;

    /// <summary>Routes range from this first weight up to 1, and from no slack up to this much.</summary>
    private const double LowestWeight = 0.05, MostSlack = 4;

    /// <summary>The routes of the first starts, most often best first.</summary>
    public static IReadOnlyList<Route> Usual { get; } = [new(0.5, 1, 1), new(LowestWeight, 0, 1), new(1, 0, MostSlack)];

    /// <summary>A route from the range that the usual ones span.</summary>
    public static Route Draw(RandomStream random) =>
        new(Math.Pow(LowestWeight, random.NextDouble()), random.NextDouble(),
            Math.Pow(MostSlack, Math.Max(random.NextDouble(-1, 1), 0)));

    public Schedule ScheduleFor(PcaTask task)
    {
        var (first, last, slack) = (FirstWeight * task.Smallest, LastWeight * (task.Largest + task.Sparsity.Weight), Slack);
        int steps = task.Sparsity.Total < VerySparse * task.Length ? FewSteps : StepsPerStage;
        return new(Enumerable.Range(0, Stages).Select(stage => stage / (Stages - 1.0)).Select(share =>
            new Stage(first * Math.Pow(last / first, share), steps, 0) { Shape = Math.Pow(slack, Math.Max(1 - 2 * share, 0)) }));
    }
}
