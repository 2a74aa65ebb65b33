using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Formats.Pairs;
using Expp.Numerics;
using Expp.Problems.Matching;

namespace Expp.Cli.Commands;

/// <summary><c>expp qap</c>: solves a quadratic assignment problem.</summary>
internal sealed class QapCommand : ProblemCommand
{
    private readonly Argument<string> file = Flag.File("FILE", "A QAPLIB file, or the matrix A.");
    private readonly Argument<string?> secondFile = new("B")
    {
        Description = "The matrix B, if FILE holds only A. It may have more places than A has facilities.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> maximize = Flag.Switch("--maximize", "Maximise the sum instead.");
    private readonly Option<string?> costs = Flag.Text(
        "--costs", "FILE", "A cost for each facility (rows) in each place, which is added to the sum.");
    private readonly TableFlags tableFlags;

    public QapCommand() : base("qap", "Find the permutation p with the least sum of A[i,j] × B[p(i),p(j)].")
    {
        tableFlags = new TableFlags(this);
        Declare(file, secondFile, maximize, costs);
    }

    public override string Example => "expp qap offices.dat --time-limit 5 --output layout";

    public override Report Run(Job job)
    {
        QapInput input = Read(job);
        return job.Solve(
            new QapOptions { Maximize = job.Get(maximize), Costs = ReadCosts(job, input) },
            options => QuadraticAssignment.Solve(input.A, input.B, options, job.Cancellation),
            result => new QapReport(input, result).ToReport());
    }

    private TableReadOptions Reading(Job job) => tableFlags.Options(job.Parsed) with { CarriesAll = true };

    private QapInput Read(Job job)
    {
        InputSource source = job.Open(file);
        TableReadOptions options = Reading(job);
        if (job.Get(secondFile) is { } path)
            return ReadTwo(job, source, path, options);
        bool hasTableFlags = options.Transpose || options.Columns.Count > 0 || options.Exclude.Count > 0;
        if (hasTableFlags)
            throw new UsageException("--transpose, --columns and --exclude apply to two matrix files, not to a QAPLIB file.");
        var (a, b) = QapLib.Read(source, job.Watch(source, options), job.Cancellation);
        return new QapInput(a, b, FacilityNames: null, PlaceNames: null);
    }

    private QapInput ReadTwo(Job job, InputSource source, string secondPath, TableReadOptions options)
    {
        TableReadOptions first = FileFlags.ForOneOfTwo(options, isFirst: true);
        TableReadOptions second = FileFlags.ForOneOfTwo(options, isFirst: false);
        NamedMatrix flows = ReadMatrix(job, source, first).AsSquare();
        NamedMatrix distances = ReadMatrix(job, job.Open(secondPath), second).AsSquare();
        if (secondPath == job.Get(file) && first == second)
            job.Warn([$"A and B are the same table of {secondPath}. To take two from one file, give --sheet or --variable A,B."]);
        // With symmetric flows the other triangle would only double the sum.
        if (IsOneTriangle(distances.Values) && !GraphSymmetry.IsUndirected(flows.Values))
        {
            job.Warn([$"{distances.File}: one triangle is all zeros, so flows in that direction cost nothing. If the distances "
                + "hold both ways, fill in both triangles."]);
        }
        return new QapInput(flows.Values, distances.Values, flows.Names, distances.Names);
    }

    private Matrix? ReadCosts(Job job, QapInput input)
    {
        if (job.Get(costs) is not { } path)
            return null;
        InputSource source = job.Open(path);
        TableReadOptions main = Reading(job) with { Columns = [], Exclude = [], Transpose = false };
        NamedMatrix matrix = FileFlags.ReadBeside(main, reading => ReadMatrix(job, source, (TableReadOptions)reading));
        return matrix.InOrderOf(input.FacilityNames, input.PlaceNames).Values;
    }

    private static NamedMatrix ReadMatrix(Job job, InputSource source, TableReadOptions options)
    {
        const string Advice = "Fill in the diagonal and both triangles, with 0 where there is nothing.";
        return NamedMatrix.Of(job.ReadTable(source, options with { AdviceOnBlanks = Advice }));
    }

    private static bool IsOneTriangle(Matrix matrix)
    {
        IEnumerable<int> sides = matrix.ToSparse().Entries().Where(entry => entry.Value != 0 && entry.Row != entry.Column)
            .Select(entry => Math.Sign(entry.Row - entry.Column));
        return sides.Distinct().Count() == 1;
    }
}
