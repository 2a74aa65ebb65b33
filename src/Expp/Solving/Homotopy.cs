namespace Expp.Solving;

/// <summary>
/// The paper's Algorithm 1: minimise f + λh over the relaxed region for each λ in turn, each from the last answer.
/// </summary>
internal static class Homotopy
{
    /// <summary>Leaves the final relaxed point in <paramref name="step"/>, for the caller to round.</summary>
    public static void Run(IInnerStep step, Schedule schedule, Start start)
    {
        int stageCount = start.SkipHomotopy ? 0 : schedule.Stages.Count;
        for (int index = 0; index < stageCount && !start.ShouldStop; index++)
        {
            Stage stage = schedule.Stages[index];
            step.BeginStage(stage);
            int iterations = 0;
            while (iterations < stage.MaxIterations && !start.ShouldStop)
            {
                if (step.Advance(iterations++) < stage.Tolerance)
                    break;
            }
            if (start.Trace is { } trace)
            {
                var (objective, distance) = step.Measure();
                trace.Add(new StageReport(stage.PenaltyWeight, iterations, objective, distance));
            }
            start.ReportProgress((index + 1.0) / stageCount);
            if (start.ShouldStop || step.HasArrived(schedule))
                break;
        }
    }

    /// <summary>
    /// ‖x⁺ − x‖ / ‖x‖ from the two squared norms. Leaving x = 0 counts as a large change, and staying there as none.
    /// </summary>
    public static double RelativeChange(double squaredChange, double squaredNorm) =>
        squaredChange == 0 ? 0 : Math.Sqrt(squaredChange / squaredNorm);
}
