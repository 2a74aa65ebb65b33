using Expp.Solving;

namespace Expp.Cli.Output;

/// <summary>Phrases that the summaries share.</summary>
internal static class Wording
{
    /// <summary>Whole numbers in full, and others to seven digits.</summary>
    public static string Number(double value) =>
        double.IsInteger(value) && Math.Abs(value) < 1e15 ? $"{value + 0.0:0}" : $"{value:g7}";

    public static string Percent(double fraction) => $"{100 * fraction:0.0}%";

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>For instance "Cost: 578 (best of 12 starts)".</summary>
    public static string Headline(string name, SolveResult result) => $"{name}: {Number(result.Objective)} ({Ending(result)})";

    public static string Ending(SolveResult result) => result.Stop switch
    {
        StopReason.ProvenOptimal => "proven optimal",
        StopReason.TimeLimit => "best within the time limit",
        StopReason.Cancelled => "best when interrupted",
        _ => result.Starts == 1 ? "1 start" : $"best of {result.Starts} starts",
    };

    /// <summary>The first few items, and how many are left out.</summary>
    public static string Some(IEnumerable<string> items, int count, int most = 10, string separator = ", ") =>
        string.Join(separator, items.Take(most)) + (count > most ? $" and {count - most} more" : "");
}
