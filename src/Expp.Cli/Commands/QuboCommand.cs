using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Binary;
using Expp.Solving;

namespace Expp.Cli.Commands;

internal sealed class QuboCommand : ProblemCommand
{
    private readonly Argument<string> file = Flag.File(
        "FILE", "The entries of Q: Biq Mac (.sparse), qbsolv (.qubo) or COO. Or Q as a square table.");
    private readonly Option<QuboFormat?> format = Flag.Choice<QuboFormat>(
        "--format", "biqmac counts an off-diagonal entry twice; qbsolv and coo count each as listed.");
    private readonly FileFlags fileFlags;

    public QuboCommand() : base("qubo", "Minimise xᵀQx over vectors of zeros and ones.")
    {
        Declare(file, format);
        fileFlags = new FileFlags(this, null);
    }

    public override string Example => "expp qubo portfolio.qubo --time-limit 1 --json";

    public override Report Run(Job job)
    {
        InputSource source = job.Open(file);
        SparseMatrix q = QuboReader.Read(source, job.Get(format) ?? QuboFormat.Auto,
            job.Watch(source, fileFlags.Apply(job.Parsed, new ReadOptions())), job.Cancellation);
        job.Note([$"Read {Wording.Count(q.Rows, "variable")} from {source.Name}."], []);
        SolveOptions options = job.Configure(new SolveOptions(), (QuboResult result) => Describe(result, q));
        return Describe(Qubo.Solve(q, options, job.Cancellation), q);
    }

    private static Report Describe(QuboResult result, SparseMatrix q) => new()
    {
        Results = [new(result, json => json.WriteNumbers("assignment", result.Assignment))],
        Summary =
            [
                Wording.Headline("Value", result),
                $"Assignment, with {Wording.Count(result.Assignment.Sum(), "one")}: {Wording.Some(result.Assignment.Select(bit => $"{bit}"), q.Rows, 60, "")}",
            ],
        Files = [OutputFile.Numbered("assignment.csv", "variable", "value", variable => $"x{variable}", result.Assignment)],
        Draw = () =>
            new Figure(
                [
                    BinaryPlot.Blocks(
                            "Entries of Q, with the ones first", "Variable", q, result.Assignment,
                            (row, column) => row + column == 2,
                            "counted", "not counted"),
                ], result.Trace),
    };
}
