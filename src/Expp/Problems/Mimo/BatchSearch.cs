using System.Numerics;
using System.Numerics.Tensors;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Problems.Mimo;

/// <summary>
/// Detects a batch, chunk by chunk. Time that is left over goes to further passes over the batch, each with twice the runs. A
/// candidate's choices are point indices; its values are, for each vector, the residual, the runs made and the LLRs.
/// </summary>
internal sealed class BatchSearch : ChunkSearch
{
    /// <summary>The last pass would take hours for one vector.</summary>
    private const int MostPasses = 24;

    private const int ResidualAt = 0, RunsAt = 1, LlrsAt = 2;

    private readonly MimoBatch batch;
    private readonly Link link;
    private readonly double noiseVariance;
    private readonly MimoOptions options;
    private readonly int llrCount;
    private readonly int[] indices;
    private readonly double[] llrs, residuals;
    private readonly bool[] reached;
    private double runs;

    public BatchSearch(MimoBatch batch, Link link, double noiseVariance, MimoOptions options)
        : base((batch.Count - 1) / link.ChunkSize + 1, link.RequireRoom(link => PursuitDetector.Bytes(link, options.Method)))
    {
        (this.batch, this.link, this.noiseVariance, this.options) = (batch, link, noiseVariance, options);
        llrCount = options.Soft ? link.Bits : 0;
        // The answer, and its working copy.
        MemoryLimit.Require(batch.Count * (24.0 * link.Streams + link.Bits + 16.0 * llrCount), "The batch's answer");
        (indices, llrs) =
            (MemoryLimit.Allocate<int>(batch.Count, link.Streams), MemoryLimit.Allocate<double>(batch.Count, llrCount));
        (residuals, reached) = (new double[batch.Count], new bool[batch.Count]);
    }

    public override int MostStarts => (int)Math.Min((options.Restarts is null ? MostPasses : 1L) * DefaultStarts, int.MaxValue);

    public override Func<Start, Candidate> CreateWorker()
    {
        var detector = PursuitDetector.Create(link, options.Method, options.Polish, options.Restarts);
        var symbols = new Complex[link.Streams];
        bool prepared = false;
        return chunk =>
        {
            int first = FirstVector(chunk.Index), count = Math.Min(link.ChunkSize, batch.Count - first), done = 0;
            var (choices, values) = (new int[count * link.Streams], new double[count * (LlrsAt + llrCount)]);
            int pass = detector.Effort = chunk.Index / DefaultStarts;
            Start quiet = Quiet(chunk);
            do
            {
                Start start = chunk.Index + done == 0 ? Quiet(chunk, chunk.Trace) : quiet;
                if (!prepared)
                    detector.SetChannel(batch.Channel(first + done), noiseVariance, start);
                prepared = batch.SharesChannel;
                Span<int> found = choices.AsSpan(done * link.Streams, link.Streams);
                Span<double> figures = values.AsSpan(done * (LlrsAt + llrCount), LlrsAt + llrCount);
                start.Random.Reset(options.Seed, pass);
                detector.Detect(batch.Received(first + done), found, start);
                if (options.Soft)
                    detector.WriteLlrs(figures[LlrsAt..], start);
                // A search that was cut short must not replace a whole one.
                if (pass > 0 && chunk.ShouldStop)
                    break;
                (figures[ResidualAt], figures[RunsAt]) = (Residual(first + done, found, symbols), detector.RunsMade);
            }
            while (++done < count && !chunk.ShouldStop);
            return Deliver(chunk, choices[..(done * link.Streams)], values);
        };
    }

    public override void Absorb(Candidate candidate)
    {
        int first = FirstVector(candidate.Start);
        candidate.Choices.CopyTo(indices, first * link.Streams);
        for (int done = 0; done < candidate.Choices.Length / link.Streams; done++)
        {
            ReadOnlySpan<double> figures = candidate.Values.AsSpan(done * (LlrsAt + llrCount), LlrsAt + llrCount);
            (residuals[first + done], reached[first + done]) = (figures[ResidualAt], true);
            runs += figures[RunsAt];
            figures[LlrsAt..].CopyTo(llrs.AsSpan((first + done) * llrCount));
        }
    }

    public override SolveResult Describe(Candidate best, Outcome outcome)
    {
        var (symbols, bits) = (new Complex[indices.Length], MemoryLimit.Allocate<byte>(batch.Count, link.Bits));
        int[] answer = [.. indices];
        double objective = TensorPrimitives.Sum<double>(residuals);
        int missed = reached.AsSpan().Count(false);
        if (missed > 0)
        {
            objective += GuessMissed(answer);
            string warning = $"{missed} of {batch.Count} vectors were not reached. "
                + "Their symbols are the matched filter's, and their LLRs are 0.";
            outcome = outcome with { Warnings = [.. outcome.Warnings, warning] };
        }
        link.Constellation.WriteSymbols(answer, symbols);
        link.Constellation.WriteBits(answer, bits);
        return new MimoResult(objective, outcome with { Starts = (int)Math.Min(runs, int.MaxValue) }, symbols, bits, [.. llrs]);
    }

    private int FirstVector(int start) => start % DefaultStarts * link.ChunkSize;

    private double Residual(int vector, ReadOnlySpan<int> found, Span<Complex> symbols)
    {
        link.Constellation.WriteSymbols(found, symbols);
        return Complexes.Residual(batch.Channel(vector), batch.Received(vector), symbols);
    }

    /// <summary>
    /// Gives the vectors that no chunk reached the cheapest answer there is, and returns the sum of their residuals.
    /// </summary>
    private double GuessMissed(int[] answer)
    {
        var (estimates, gains) = (new Complex[link.Streams], new double[link.Streams]);
        double sum = 0;
        for (int vector = 0; vector < batch.Count; vector++)
        {
            if (reached[vector])
                continue;
            Span<int> found = answer.AsSpan(vector * link.Streams, link.Streams);
            Complexes.MatchedFilter(batch.Channel(vector), batch.Received(vector), estimates, gains);
            for (int stream = 0; stream < link.Streams; stream++)
                found[stream] = link.Constellation.Nearest(estimates[stream]);
            sum += Residual(vector, found, estimates);
        }
        return sum;
    }
}
