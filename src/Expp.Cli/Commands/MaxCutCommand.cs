using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Problems.Binary;
using Expp.Solving;

namespace Expp.Cli.Commands;

internal sealed class MaxCutCommand : ProblemCommand
{
    private readonly Argument<string> file = Flag.File("GRAPH", "A graph in any format, Gset included. Weights may be negative.");
    private readonly GraphFlags graphFlags;

    public MaxCutCommand() : base("maxcut", "Split a graph in two, with the most edge weight between the sides.")
    {
        graphFlags = new GraphFlags(this);
        Declare(file);
    }

    public override string Example => "expp maxcut conflicts.txt --time-limit 2 --output cut";

    public override Report Run(Job job)
    {
        Graph graph = job.ReadGraph(
            job.Open(file),
            graphFlags.Options(job.Parsed) with
            {
                DropSelfLoops = true,
                AllowNegativeWeights = true,
            }
        );
        SolveOptions options = job.Configure(new SolveOptions(), (MaxCutResult result) => Describe(result, graph));
        return Describe(MaxCut.Solve(graph.Adjacency, options, job.Cancellation), graph);
    }

    private static Report Describe(MaxCutResult result, Graph graph)
    {
        var sides = new int[graph.Names.Count];
        foreach (int node in result.Side)
            sides[node] = 1;
        IEnumerable<string> names = result.Side.Select(node => graph.Names[node]);
        return new Report
        {
            Results = [new(result, json => json.WriteStrings("side", names))],
            Summary =
            [
                Wording.Headline("Cut", result),
                $"One side has {result.Side.Count} of the {sides.Length} nodes: {Wording.Some(names, result.Side.Count)}",
            ],
            Files = [OutputFile.Numbered("sides.csv", "node", "side", node => graph.Names[node], sides)],
            Draw = () =>
                new Figure(
                    [
                        BinaryPlot.Blocks(
                            "Edges, with one side's nodes first", "Node", graph.Adjacency, sides,
                            (from, to) => from != to,
                            "cut", "not cut"),
                    ], result.Trace),
        };
    }
}
