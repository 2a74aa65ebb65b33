using System.CommandLine;
using System.Text.Json;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Problems.Binary;
using Expp.Solving;

namespace Expp.Cli.Commands;

/// <summary><c>expp solve</c>: solves a user's own model over zeros and ones, with its constraints.</summary>
internal sealed class SolveCommand : ProblemCommand
{
    /// <summary>A model has no header, cells or sheets, so these reading flags are left out.</summary>
    private static readonly string[] FlagsForTables =
        ["--header", "--no-header", "--variable", "--sheet", "--delimiter", "--decimal"];

    private readonly Argument<string> file = Flag.File(
        "MODEL", "An LP or MPS file: 0/1 variables, a linear or quadratic objective, and linear constraints.");
    private readonly FileFlags fileFlags;

    public SolveCommand() : base("solve", "Solve a model over zeros and ones, with linear constraints.")
    {
        Declare(file);
        fileFlags = new FileFlags(this, null);
        foreach (string name in FlagsForTables)
            Options.Remove(Options.Single(flag => flag.Name == name));
    }

    public override string Example => "expp solve repairs.lp --time-limit 5 --output answer";

    public override Report Run(Job job)
    {
        InputSource source = job.Open(file);
        ReadOptions reading = job.Watch(source, fileFlags.Apply(job.Parsed, new ReadOptions()));
        BinaryModelFile read = ModelReader.Read(source, reading, job.Cancellation);
        return job.Solve(
            new SolveOptions(),
            options => read.Model.Solve(options, job.Cancellation),
            result => Describe(result, read));
    }

    private static Report Describe(ModelResult result, BinaryModelFile read) => new()
    {
        Results = [new ResultLine(result, json => WriteFields(json, result))],
        Summary = ModelSummary.Lines(result, read.Model.Maximize),
        IsFeasible = result.IsFeasible,
        Files =
        [
            OutputFile.Numbered("values.csv", "variable", "value", variable => result.Variables[variable], result.Assignment),
            new OutputFile("solution.sol", stream => read.WriteSolution(stream, result)),
        ],
        Draw = () => ModelPlot.Draw(read.Model, result),
    };

    private static void WriteFields(Utf8JsonWriter json, ModelResult result)
    {
        json.WriteBoolean("feasible", result.IsFeasible);
        json.WriteArray("violations", result.Violations, violation =>
        {
            json.WriteStartObject();
            json.WriteString("name", violation.Name);
            json.WriteNumber("excess", violation.Excess);
            json.WriteEndObject();
        });
        json.WriteStructure(result.Structure);
        json.WriteStartObject("values");
        foreach (var (name, value) in result.Variables.Zip(result.Assignment))
            json.WriteNumber(name, value);
        json.WriteEndObject();
    }
}
