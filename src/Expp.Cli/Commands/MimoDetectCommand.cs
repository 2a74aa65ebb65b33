using System.CommandLine;
using System.Text.Json;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Problems.Mimo;
using Expp.Solving;

namespace Expp.Cli.Commands;

internal sealed class MimoDetectCommand : ProblemCommand
{
    private readonly Argument<string> channelFile =
        Flag.File("H", "The channel, (m, n), or one for each vector, (batch, m, n): .npy, .npz or .mat.");
    private readonly Argument<string> receivedFile = Flag.File("Y", "The received vector, (m), or a batch of them, (batch, m).");
    private readonly Option<string?> constellationName = MimoFlags.Constellation();
    private readonly Option<double?> noiseVariance =
        Flag.Number("--noise-variance", "V", "The noise variance of one complex sample.", 0.0).Required();
    private readonly Option<bool> soft = Flag.Switch("--soft", "Also give each bit's log-likelihood ratio, ln P(1)/P(0).");
    private readonly Option<string?> variables =
        Flag.Text("--variable", "H,Y", "The names of the two arrays, in files that hold several.");

    public MimoDetectCommand() : base("detect", "Find the symbols x that were sent, from y = Hx + noise.") =>
        Declare(channelFile, receivedFile, constellationName, noiseVariance, soft, variables);

    public override string Problem => "mimo-detect";

    public override string Example =>
        "expp mimo detect h.npy y.npy --constellation 16qam --noise-variance 0.05 --soft --output detected";

    public override Report Run(Job job)
    {
        var constellation = Constellation.Parse(job.Get(constellationName)!);
        MimoBatch batch = Read(job);
        MimoOptions options = job.Configure(
            new MimoOptions { Soft = job.Get(soft) }, (MimoResult soFar) => Describe(soFar, batch, constellation));
        MimoResult result = MimoDetection.Solve(batch, constellation, job.Get(noiseVariance)!.Value, options, job.Cancellation);
        return Describe(result, batch, constellation);
    }

    private static Report Describe(MimoResult result, MimoBatch batch, Constellation constellation)
    {
        int bits = batch.Streams * constellation.BitsPerSymbol;
        string ending = result.Stop == StopReason.Finished ? Wording.Count(result.Starts, "run") : Wording.Ending(result);
        IEnumerable<string> labels =
            result.Bits[..bits].ToArray().Chunk(constellation.BitsPerSymbol).Select(label => string.Concat(label));
        OutputFile[] llrFile = [new("llr.npy", stream => NpyWriter.Write(stream, [batch.Count, bits], result.Llrs.Span))];
        return new()
        {
            Results = [new(result, json =>
            {
                json.WriteString("constellation", constellation.Name);
                WriteRows(json, "symbols", result.Symbols, batch.Streams, symbol =>
                    json.WriteArray([symbol.Real, symbol.Imaginary], json.WriteNumberValue));
                WriteRows(json, "bits", result.Bits, bits, bit => json.WriteNumberValue(bit));
                if (!result.Llrs.IsEmpty)
                    WriteRows(json, "llr", result.Llrs, bits, json.WriteNumberValue);
            })],
            Summary =
            [
                $"Squared residual: {Wording.Number(result.Objective)} ({ending})",
                $"Per sample: {Wording.Number(result.Objective / batch.Count / batch.Antennas)} (compare the noise variance)",
                $"{(batch.Count > 1 ? "Bits of the first vector" : "Bits")}: {Wording.Some(labels, batch.Streams, 16, " ")}",
            ],
            Files =
            [
                new("symbols.npy", stream => NpyWriter.Write(stream, [batch.Count, batch.Streams], result.Symbols.Span)),
                new("bits.npy", stream => NpyWriter.Write(stream, [batch.Count, bits], result.Bits.Span)),
                .. result.Llrs.IsEmpty ? [] : llrFile,
            ],
            Draw = () => new Figure([MimoPlot.Scatter(batch, result, constellation)], result.Trace),
        };
    }

    private static void WriteRows<T>(Utf8JsonWriter json, string name, ReadOnlyMemory<T> values, int width, Action<T> write) =>
        json.WriteArray(name, Enumerable.Range(0, values.Length / width), row =>
            json.WriteArray(values.Slice(row * width, width).ToArray(), write));

    private MimoBatch Read(Job job)
    {
        string?[] names = job.Get(variables)?.Split(',', StringSplitOptions.TrimEntries) ?? new string?[2];
        if (names.Length != 2)
            throw new UsageException($"--variable takes the names of both arrays, such as H,Y, not '{job.Get(variables)}'.");
        ComplexArray Array(Argument<string> file, string? name) =>
            ArrayReader.ReadComplex(job.Open(file), new ReadOptions { Variable = name is "" ? null : name }, job.Cancellation);
        ComplexArray channels = Array(channelFile, names[0]), received = Array(receivedFile, names[1]);
        var batch = new MimoBatch(channels.Values, channels.Shape, received.Values, received.Shape);
        job.Notes.Add($"{Wording.Count(batch.Count, "vector")} of {Wording.Count(batch.Streams, "stream")} "
            + $"on {Wording.Count(batch.Antennas, "antenna")}, "
            + (batch.SharesChannel ? "over one channel." : "each over its own channel."));
        return batch;
    }
}
