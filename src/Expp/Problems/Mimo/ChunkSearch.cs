using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// A search whose starts are fixed chunks of independent vectors, which is what spreads them over threads and processes. No
/// chunk is better than another: each brings its part of the answer to <see cref="SearchProblem.Absorb"/>.
/// </summary>
internal abstract class ChunkSearch(int chunks, int mostWorkers) : SearchProblem
{
    /// <summary>Threads and processes wait for each other only after this many chunks.</summary>
    private const int ChunksPerRound = 4096;

    public override int DefaultStarts => chunks;

    public override int MostStarts => chunks;

    public override int MostWorkers => mostWorkers;

    /// <summary>The user's restarts are runs for each vector, so they must not limit the chunks.</summary>
    public static SolveContext CreateContext(SolveOptions options, CancellationToken cancellation)
    {
        Require.That(options.Restarts is null or >= 1, $"The number of restarts must be at least 1, not {options.Restarts}.");
        return new SolveContext(options with { Restarts = null }, cancellation);
    }

    public override int RoundSize(int firstStart) => Math.Min(ChunksPerRound, chunks - firstStart % chunks);

    public override double? ObjectiveOf(Candidate candidate) => null;

    /// <summary>A later chunk counts as better, so that every round earns a checkpoint.</summary>
    protected static Candidate Deliver(Start chunk, int[] choices, double[] values) => new(-chunk.Index, choices, values);

    /// <summary>The chunk's start without its trace and its progress, which would be reported after every sweep.</summary>
    protected static Start Quiet(Start chunk, List<StageReport>? trace = null) =>
        new(chunk.Index, 0, chunk.Team, chunk.Budget) { SkipHomotopy = chunk.SkipHomotopy, Trace = trace };
}
