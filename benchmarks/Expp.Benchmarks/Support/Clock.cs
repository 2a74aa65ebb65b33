using System.Diagnostics;

namespace Expp.Benchmarks.Support;

/// <summary>Times work with a plain stopwatch.</summary>
internal static class Clock
{
    public static (T Result, double Seconds) Once<T>(Func<T> work)
    {
        long began = Stopwatch.GetTimestamp();
        T result = work();
        return (result, Stopwatch.GetElapsedTime(began).TotalSeconds);
    }

    /// <summary>
    /// The shortest of at least three runs, and of as many as fit in a third of a second. Noise only ever adds time.
    /// </summary>
    public static double Best(Action work)
    {
        double best = double.PositiveInfinity;
        double total = 0;
        for (int run = 0; run < 3 || total < 0.3; run++)
        {
            long began = Stopwatch.GetTimestamp();
            work();
            double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
            best = Math.Min(best, seconds);
            total += seconds;
        }
        return best;
    }
}
