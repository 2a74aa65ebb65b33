using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Matching;

namespace Expp.Cli.Commands;

internal sealed class QapCommand : ProblemCommand
{
    private readonly Argument<string> file = Flag.File("FILE", "A QAPLIB file, or the matrix A.");
    private readonly Argument<string?> secondFile = new("B")
    {
        Description = "The matrix B, if FILE holds only A.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> maximize = Flag.Switch("--maximize", "Maximise the sum instead.");
    private readonly TableFlags tableFlags;

    public QapCommand() : base("qap", "Find the permutation p with the least sum of A[i,j] × B[p(i),p(j)].")
    {
        tableFlags = new TableFlags(this);
        Declare(file, secondFile, maximize);
    }

    public override string Example => "expp qap offices.dat --time-limit 5 --output layout";

    public override Report Run(Job job)
    {
        var (a, b) = Read(job);
        QapOptions options = job.Configure(new QapOptions { Maximize = job.Get(maximize) }, (QapResult result) =>
            Describe(result, a, b));
        return Describe(QuadraticAssignment.Solve(a, b, options, job.Cancellation), a, b);
    }

    private static Report Describe(QapResult result, Matrix a, Matrix b) => new()
    {
        Results = [new(result, json => json.WriteNumbers("permutation", result.Permutation.Select(place => place + 1)))],
        Summary =
        [
            Wording.Headline("Sum", result),
            $"Permutation: {Wording.Some(result.Permutation.Select(place => $"{place + 1}"), result.Permutation.Count, 40, " ")}",
        ],
        Files = [new("solution.sln", stream => QapLib.WriteSolution(stream, result.Permutation, result.Objective))],
        Draw = () => new Figure([MatchingPlot.Products(a, b, result.Permutation)], result.Trace),
    };

    private (Matrix A, Matrix B) Read(Job job)
    {
        InputSource source = job.Open(file);
        if (job.Get(secondFile) is { } path)
            return (
                job.ReadTable(source, tableFlags.Options(job.Parsed)).Values,
                job.ReadTable(job.Open(path), tableFlags.Options(job.Parsed)).Values);
        TableReadOptions options = tableFlags.Options(job.Parsed);
        if (options.Transpose || options.Columns.Count + options.Exclude.Count > 0)
            throw new UsageException("--transpose, --columns and --exclude apply to two matrix files, not to a QAPLIB file.");
        var (a, b) = QapLib.Read(source, job.Watch(source, options), job.Cancellation);
        job.Note([$"Read two {a.Rows} by {a.Rows} matrices from {source.Name}."], []);
        return (a, b);
    }
}
