namespace Expp.Solving;

/// <summary>Turns the progress of concurrent starts into one rising fraction, reported one call at a time.</summary>
internal sealed class SearchProgress(Action<SolveProgress>? report, int plannedStarts, Budget budget)
{
    private readonly Dictionary<int, double> running = [];
    private readonly double seconds = budget.SecondsLeft;
    private double fraction;
    private double? best;
    private int finished;

    public void Advance(Start start, double share) => Update(() => running[start.Index] = share);

    public void EndStart(Start start) => Update(() =>
    {
        running.Remove(start.Index);
        finished++;
    });

    public void EndRound(int starts, double? objective) => Update(() => (finished, best) = (starts, objective));

    private void Update(Action change)
    {
        if (report is null)
            return;
        lock (running)
        {
            change();
            double ofTime = double.IsFinite(seconds) && seconds > 0 ? 1 - budget.SecondsLeft / seconds : 0;
            fraction = Math.Clamp(Math.Max(ofTime, (finished + running.Values.Sum()) / plannedStarts), fraction, 1);
            report(new SolveProgress(fraction, finished, best));
        }
    }
}
