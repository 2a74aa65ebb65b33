using Expp.Formats.Text;
using Expp.Solving;

namespace Expp.Cli.Output;

/// <summary>Phrases that the summaries share.</summary>
internal static class Prose
{
    /// <summary>Beyond this, a double no longer holds every whole number, so its last digits say nothing.</summary>
    private const double LargestInFull = 1e15;

    /// <summary>Whole numbers in full, and others to seven digits.</summary>
    public static string Number(double value)
    {
        bool isWhole = double.IsInteger(value) && Math.Abs(value) < LargestInFull;
        // Adding zero turns -0 into 0.
        return isWhole ? $"{value + 0.0:0}" : $"{value:g7}";
    }

    public static string Percent(double fraction) => $"{100 * fraction:0.0}%";

    public static string Count(long count, string noun) => Phrases.Count(count, noun);

    /// <summary>For instance "Cost: 578 (best of 12 starts)".</summary>
    public static string Headline(string name, SolveResult result) => $"{name}: {Number(result.Objective)} ({Ending(result)})";

    public static string Ending(SolveResult result) => result.Stop switch
    {
        StopReason.ProvenOptimal => "proven optimal",
        StopReason.TimeLimit => "best within the time limit",
        StopReason.Cancelled => "best when interrupted",
        _ when result.Starts == 1 => "1 start",
        _ => $"best of {result.Starts} starts",
    };

    /// <summary>The first few items, and how many are left out.</summary>
    public static string Some(IEnumerable<string> items, int count, int most = 10, string separator = ", ")
    {
        string shown = string.Join(separator, items.Take(most));
        return count > most ? $"{shown} and {count - most} more" : shown;
    }
}
