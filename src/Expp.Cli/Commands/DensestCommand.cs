using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Problems.Densest;
using Expp.Solving;

namespace Expp.Cli.Commands;

internal sealed class DensestCommand : ProblemCommand
{
    private readonly Argument<string> file = Flag.File("GRAPH", "A graph in any format. Direction and self-loops are ignored.");
    private readonly Option<int[]?> sizes = new("-k")
    {
        HelpName = "K[,K…]",
        Description = "How many nodes to choose. Several sizes give one result each.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = ParseSizes,
        Required = true,
    };

    private readonly GraphFlags graphFlags;

    public DensestCommand() : base("densest", "Find the k nodes with the most edge weight among them.")
    {
        graphFlags = new GraphFlags(this);
        Declare(file, sizes);
    }

    public override string Example => "expp densest friends.txt.gz -k 20,50,100 --output groups --plot groups.svg";

    public override Report Run(Job job)
    {
        GraphReadOptions reading = graphFlags.Options(job.Parsed) with { DropSelfLoops = true, AllowNegativeWeights = false };
        Graph graph = job.ReadGraph(job.Open(file), reading);
        int[] wanted = job.Get(sizes)!;
        Dictionary<int, DensestResult> saved = [];
        SolveOptions options = job.Configure(new SolveOptions(), (DensestResult result) =>
        {
            saved[result.Nodes.Count] = result;
            return Describe([.. saved.Values], graph, wanted.Length > 1);
        });
        return Describe(DensestSubgraph.Solve(graph.Adjacency, wanted, options, job.Cancellation), graph, wanted.Length > 1);
    }

    private static int[]? ParseSizes(ArgumentResult result)
    {
        int[] parsed = Array.ConvertAll(result.Tokens[0].Value.Split(',', StringSplitOptions.TrimEntries), Parse);
        return parsed.Contains(0) ? Flag.Refuse<int[]>(result, "-k", "whole numbers from 1, such as 50 or 50,1000") : parsed;

        // A leading zero is refused, since 1,050 was most likely meant as one number.
        static int Parse(string item) =>
            item is not ['0', ..] && int.TryParse(item, NumberStyles.None, CultureInfo.InvariantCulture, out int k) ? k : 0;
    }

    private static Report Describe(IReadOnlyList<DensestResult> results, Graph graph, bool several) => new()
    {
        Results = [.. results.Select(result => new ResultLine(result, json =>
        {
            json.WriteNumber("k", result.Nodes.Count);
            json.WriteStrings("nodes", Names(result, graph));
            json.WriteNumber("density", result.Density);
            json.WriteNumber("upperBound", result.UpperBound);
        }))],
        Summary = results.SelectMany(result => Summarise(result, graph)),
        Files = [OutputFile.Csv("nodes.csv", csv => WriteNodes(csv, results, graph, several))],
        Draw = () => new Figure(DensestPlot.Panels(results, graph), results[0].Trace),
    };

    private static IEnumerable<string> Names(DensestResult result, Graph graph) => result.Nodes.Select(node => graph.Names[node]);

    private static string[] Summarise(DensestResult result, Graph graph)
    {
        string title = $"{(graph.Adjacency.Data is null ? "Edges" : "Weight")} among {Wording.Count(result.Nodes.Count, "node")}";
        string bound = result.Stop == StopReason.ProvenOptimal ? "" : $", upper bound {Wording.Number(result.UpperBound)}";
        return
        [
            $"{Wording.Headline(title, result)}{bound}, density {result.Density:g4}",
            $"  {Wording.Some(Names(result, graph), result.Nodes.Count)}",
        ];
    }

    private static void WriteNodes(CsvWriter csv, IReadOnlyList<DensestResult> results, Graph graph, bool several)
    {
        csv.Row(several ? ["node", "k"] : ["node"]);
        foreach (DensestResult result in results)
        {
            foreach (string name in Names(result, graph))
            {
                csv.Cell(name);
                if (several)
                    csv.Cell(result.Nodes.Count);
                csv.EndRow();
            }
        }
    }
}
