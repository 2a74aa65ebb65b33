using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// Detects a batch, chunk by chunk. Time that is left over goes to further passes over the batch, each with twice the runs.
/// </summary>
internal sealed class BatchDetection : BatchProblem<DetectedChunk, MimoResult>
{
    private readonly MimoBatch batch;
    private readonly MimoLink link;
    private readonly MimoOptions options;
    private readonly int llrsPerVector;
    private readonly int[] indices;
    private readonly double[] llrs;
    private readonly double[] residuals;
    private readonly double[] noiseRatios;
    private readonly bool[] reached;
    private long runs;

    public BatchDetection(MimoBatch batch, MimoLink link, MimoOptions options)
    {
        this.batch = batch;
        this.link = link;
        this.options = options;
        MostWorkers = link.RequireRoom(link => SoftDetector.Bytes(link, options.Method));
        llrsPerVector = options.Soft ? link.Bits : 0;
        // This counts the answer and its working copy.
        MemoryLimit.Require(batch.Count * (24.0 * link.Streams + link.Bits + 16.0 * llrsPerVector + 32), "The batch's answer");
        indices = MemoryLimit.Allocate<int>(batch.Count, link.Streams);
        llrs = MemoryLimit.Allocate<double>(batch.Count, llrsPerVector);
        residuals = new double[batch.Count];
        noiseRatios = new double[batch.Count];
        Array.Fill(noiseRatios, double.NaN);
        reached = new bool[batch.Count];
    }

    public override int Chunks => Counts.Pieces(batch.Count, link.ChunkSize);

    /// <summary>The last pass would take hours for one vector. A stated number of runs leaves nothing to raise.</summary>
    public override int MostPasses => options.Restarts is null ? 24 : 1;

    public override int MostWorkers { get; }

    public override Func<Chunk, DetectedChunk> CreateWorker() => new ChunkDetector(batch, link, options).Detect;

    public override void Absorb(int chunk, DetectedChunk part)
    {
        int first = chunk * link.ChunkSize;
        part.Indices.CopyTo(indices, first * link.Streams);
        part.Llrs.CopyTo(llrs, first * llrsPerVector);
        part.Residuals.CopyTo(residuals, first);
        part.NoiseRatios.CopyTo(noiseRatios, first);
        reached.AsSpan(first, part.Residuals.Length).Fill(true);
        runs += part.Runs;
    }

    public override MimoResult Describe(Outcome outcome)
    {
        int[] answer = [.. indices];
        double objective = TensorPrimitives.Sum<double>(residuals);
        double[] answerLlrs = [.. llrs];
        var noiseCheck = new NoiseCheck(noiseRatios, link.Antennas);
        if (noiseCheck.Warning() is { } misfit)
            outcome = outcome with { Warnings = [.. outcome.Warnings, misfit] };
        int missed = reached.AsSpan().Count(false);
        if (missed > 0)
        {
            objective += GuessMissed(answer, answerLlrs);
            string warning = $"{missed} of {batch.Count} vectors were not reached. "
                + "Their symbols are the matched filter's, and their LLRs are 0 or their priors.";
            outcome = outcome with { Warnings = [.. outcome.Warnings, warning] };
        }
        var symbols = new Complex[answer.Length];
        byte[] bits = MemoryLimit.Allocate<byte>(batch.Count, link.Bits);
        link.Constellation.WriteSymbols(answer, symbols);
        link.Constellation.WriteBits(answer, bits);
        outcome = outcome with { Starts = int.CreateSaturating(runs) };
        return new MimoResult(objective, outcome, symbols, bits, answerLlrs) { NoiseRatio = noiseCheck.MeanRatio };
    }

    /// <summary>
    /// Gives the vectors that no chunk reached the cheapest answer there is, and returns the sum of their residuals.
    /// </summary>
    private double GuessMissed(int[] answer, double[] answerLlrs)
    {
        var estimates = new Complex[link.Streams];
        var gains = new double[link.Streams];
        double sum = 0;
        for (int vector = 0; vector < batch.Count; vector++)
        {
            if (reached[vector])
                continue;
            Span<int> found = answer.AsSpan(vector * link.Streams, link.Streams);
            ComplexVectors.MatchedFilter(batch.Channel(vector), batch.Received(vector), estimates, gains);
            for (int stream = 0; stream < link.Streams; stream++)
                found[stream] = link.Constellation.Nearest(estimates[stream] / link.Constellation.Scale);
            if (options.Soft)
                batch.Priors(vector).CopyTo(answerLlrs.AsSpan(vector * link.Bits));
            link.Constellation.WriteSymbols(found, estimates);
            sum += ComplexVectors.Residual(batch.Channel(vector), batch.Received(vector), estimates);
        }
        return sum;
    }
}
