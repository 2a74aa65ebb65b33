using System.CommandLine;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Plots;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Numerics;
using Expp.Problems.Matching;

namespace Expp.Cli.Commands;

internal sealed class MatchCommand : ProblemCommand
{
    private readonly Argument<string> fileA = Flag.File("A", "A graph, or with --points a table of points.");
    private readonly Argument<string> fileB = Flag.File("B", "The one to match it to.");
    private readonly Option<PointGraph?> points = Flag.Choice<PointGraph>(
        "--points", "Rows are points. Compare all distances, a kernel of them, or Delaunay edges.");
    private readonly Option<string?> name = Flag.Text("--name", "COLUMN", "The column that names the points.");
    private readonly Option<bool> directed = Flag.Switch("--directed", "Keep edge direction.");
    private readonly Option<bool> subgraph = Flag.Switch(
        "--subgraph", "With unequal sizes, sum over the smaller graph's nodes only.");
    private readonly Option<bool> outliers = Flag.Switch(
        "--outliers", "Some nodes have no true partner: stay on the convex path, and skip the swaps.");
    private readonly Option<string?> fixedPairs = Flag.Text("--fixed", "PAIRS.csv", "Pairs that must be kept.");
    private readonly Option<string?> startPairs = Flag.Text("--start", "PAIRS.csv", "A matching to start from.");
    private readonly Option<string?> similarity = Flag.Text(
        "--similarity", "TABLE.csv", "Rows of a,b,score. The chosen pairs' scores are subtracted.");
    private readonly Option<string?> truth = Flag.Text("--truth", "PAIRS.csv", "The true pairs, to report accuracy.");
    private readonly GraphFlags graphFlags;
    private readonly TableFlags tableFlags;

    public MatchCommand() : base("match", "Match the nodes of two graphs, or two sets of points.")
    {
        (graphFlags, tableFlags) = (new GraphFlags(this), new TableFlags(this));
        Declare(fileA, fileB, points, name, directed, subgraph, outliers, fixedPairs, startPairs, similarity, truth);
    }

    public override string Example => "expp match before.csv after.csv --points distance --plot matching.svg";

    public override Report Run(Job job)
    {
        var (a, b) = job.Get(points) is { } kind ? ReadPoints(job, kind) : ReadGraphs(job);
        T Beside<T>(InputSource source, Func<InputSource, ReadOptions, T> read) =>
            FileFlags.ReadBeside(job.Watch(source, graphFlags.Options(job.Parsed)), options => read(source, options));
        IReadOnlyList<(int A, int B)>? Pairs(Option<string?> flag) => job.Get(flag) is { } path
            ? Beside(job.Open(path), (source, how) => PairReader.Read(source, a.Names, b.Names, how, job.Cancellation))
            : null;

        IReadOnlyList<(int A, int B)>? truePairs = Pairs(truth);
        if (truePairs is { Count: 0 })
            throw new UsageException($"{job.Get(truth)} lists no pairs, so --truth has nothing to measure.");
        MatchingOptions options = job.Configure(new MatchingOptions
        {
            Subgraph = job.Get(subgraph) || a.Points is not null,
            Outliers = job.Get(outliers),
            FixedPairs = Pairs(fixedPairs) ?? [],
            StartPairs = Pairs(startPairs) ?? [],
            Similarity = job.Get(similarity) is { } path
                ? Beside(job.Open(path), (source, how) => PairReader.ReadScores(source, a.Names, b.Names, how, job.Cancellation))
                : null,
        }, (MatchingResult result) => Describe(result, a, b, truePairs));
        return Describe(GraphMatching.Solve(a.Graph, b.Graph, options, job.Cancellation), a, b, truePairs);
    }

    private static Report Describe(MatchingResult result, Side a, Side b, IReadOnlyList<(int A, int B)>? truth) => new()
    {
        Results = [new(result, json =>
        {
            if (truth is not null)
                json.WriteNumber("accuracy", result.Accuracy(truth));
                    json.WriteArray("pairs", result.Pairs, pair =>
                        json.WriteArray([a.Names[pair.A], b.Names[pair.B]], json.WriteStringValue));
            json.WriteStrings("unmatchedA", result.UnmatchedA.Select(node => a.Names[node]));
            json.WriteStrings("unmatchedB", result.UnmatchedB.Select(node => b.Names[node]));
        })],
        Summary = Summary(result, a, b, truth),
        Files = [OutputFile.Csv("pairs.csv", csv =>
        {
            csv.Row("a", "b");
            foreach (var pair in result.Pairs)
                csv.Row(a.Names[pair.A], b.Names[pair.B]);
        })],
        Draw = () => a.Points is null || b.Points is null
            ? new Figure([MatchingPlot.Patterns(a.Graph, b.Graph, result)], result.Trace)
            : new Figure([MatchingPlot.Points(a.Points, b.Points, result, truth)], result.Trace) { PanelWidth = 820 },
    };

    private static IEnumerable<string> Summary(MatchingResult result, Side a, Side b, IReadOnlyList<(int A, int B)>? truth)
    {
        yield return Wording.Headline("Mismatch", result);
        if (truth is not null)
            yield return $"Accuracy: {Wording.Percent(result.Accuracy(truth))} of {Wording.Count(truth.Count, "true pair")}";
        yield return $"Pairs: {Wording.Some(result.Pairs.Select(pair => $"{a.Names[pair.A]} = {b.Names[pair.B]}"), result.Pairs.Count, 6)}";
        foreach (var (label, side, nodes) in new[] { ("A", a, result.UnmatchedA), ("B", b, result.UnmatchedB) })
        {
            if (nodes.Count > 0)
                yield return $"Unmatched in {label}: {Wording.Some(nodes.Select(node => side.Names[node]), nodes.Count, 6)}";
        }
    }

    private (Side, Side) ReadGraphs(Job job)
    {
        TableReadOptions table = tableFlags.Options(job.Parsed);
        if (job.Get(name) is not null || table.Columns is { Count: > 0 } || table.Exclude is { Count: > 0 } || table.Transpose)
            throw new UsageException("--name, --columns, --exclude and --transpose are for tables, so they need --points.");
        Side Read(Argument<string> file)
        {
            Graph graph = job.ReadGraph(
                job.Open(file),
                graphFlags.Options(job.Parsed) with
                {
                    Directed = job.Get(directed),
                    AllowNegativeWeights = true,
                }
            );
            return new Side(graph.Names, graph.Adjacency, null);
        }
        return (Read(fileA), Read(fileB));
    }

    private (Side, Side) ReadPoints(Job job, PointGraph kind)
    {
        if (job.Get(directed))
            throw new UsageException("Distances between points have no direction, so --directed cannot go with --points.");
        PointSet Read(Argument<string> file)
        {
            PointSet set = PointSets.Read(job.Open(file), job.Get(name), tableFlags.Options(job.Parsed), job.Cancellation);
            job.Note(set.Notes, set.Warnings);
            return set;
        }
        var (a, b) = (Read(fileA), Read(fileB));
        var (graphA, graphB) = PointSets.ToGraphs(a.Coordinates, b.Coordinates, kind);
        return (new Side(a.Names, graphA, a.Coordinates), new Side(b.Names, graphB, b.Coordinates));
    }

    private sealed record Side(IReadOnlyList<string> Names, Matrix Graph, DenseMatrix? Points);
}
