using System.Diagnostics;
using Expp.Numerics;

namespace Expp.Solving;

/// <summary>One call of a solver: its checked options, clock, threads and warnings.</summary>
internal sealed class SolveContext : IDisposable
{
    private const int MostThreads = 4096;
    private readonly long began = Stopwatch.GetTimestamp();

    public SolveContext(SolveOptions options, CancellationToken cancellation, bool hasDykstraMethod = false)
    {
        Require.That(Enum.IsDefined(options.Method), $"There is no method {options.Method}.");
        Require.That(
            hasDykstraMethod || options.Method != Method.PaperDykstra, $"The Dykstra method is for orthogonal NMF only.");
        Require.That(options.Restarts is null or >= 1, $"The number of restarts must be at least 1, not {options.Restarts}.");
        Require.That(
            options.Threads is null or >= 1 and <= MostThreads,
            $"The number of threads must be from 1 to {MostThreads}, not {options.Threads}.");
        Require.That(
            !(options.TimeLimit < TimeSpan.Zero),
            $"The time limit must not be negative, but it is {options.TimeLimit?.TotalSeconds} s.");
        Options = options;
        Budget = new Budget(options.TimeLimit, cancellation);
        Team = new Team(options.Threads ?? Environment.ProcessorCount);
    }

    public SolveOptions Options { get; }

    public Budget Budget { get; }

    /// <summary>Every thread, for the work before and after the search. A start has its own team.</summary>
    public Team Team { get; }

    public List<string> Warnings { get; } = [];

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(began);

    /// <summary>Whether local search is wanted. The paper's methods have none.</summary>
    public bool Polish => Options.Polish && Options.Method == Method.Auto;

    public void Dispose() => Team.Dispose();
}
