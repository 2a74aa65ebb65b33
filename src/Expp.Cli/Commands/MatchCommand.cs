using System.CommandLine;
using System.Globalization;
using Expp.Cli.Inputs;
using Expp.Cli.Output;
using Expp.Cli.Running;
using Expp.Formats;
using Expp.Formats.Pairs;
using Expp.Numerics;
using Expp.Problems.Matching;

namespace Expp.Cli.Commands;

/// <summary><c>expp match</c>: pairs the nodes of two graphs, or the points of two tables.</summary>
internal sealed class MatchCommand : ProblemCommand
{
    /// <summary>The word that leaves the similarity weight to the library.</summary>
    private const string Automatic = "auto";

    private const string NoColumn = "there is no column";

    private readonly Argument<string> fileA = Flag.File("A", "A graph, or with --points a table of points.");
    private readonly Argument<string> fileB = Flag.File("B", "The one to match it to.");
    private readonly Option<PointGraph?> points = Flag.Choice<PointGraph>(
        "--points", "Rows are points. Compare all distances, a kernel of them, or Delaunay edges.");
    private readonly Option<string?> name = Flag.Text("--name", "COLUMN", "The column that names the points.");
    private readonly Option<bool> directed = Flag.Switch("--directed", "Keep edge direction.");
    private readonly Option<bool> subgraph = Flag.Switch(
        "--subgraph", "With unequal sizes, sum over the smaller graph's nodes only.");
    private readonly Option<bool> outliers = Flag.Switch(
        "--outliers", "Some nodes have no true partner: do not bend the matching to fit them.");
    private readonly Option<string?> fixedPairs = Flag.Text("--fixed", "PAIRS.csv", "Pairs that must be kept.");
    private readonly Option<string?> startPairs = Flag.Text("--start", "PAIRS.csv", "A matching to start from.");
    private readonly Option<string?> similarity = Flag.Text(
        "--similarity", "TABLE.csv", "Rows of a,b,score, or a matrix. The chosen pairs' scores are subtracted.");
    private readonly Option<string?> similarityWeight = Flag.Text(
        "--similarity-weight", "W|auto", "Multiply the scores by W (default 1), or let auto balance them with the edges.");
    private readonly Option<string?> truth = Flag.Text("--truth", "PAIRS.csv", "The true pairs, to report accuracy.");
    private readonly GraphFlags graphFlags;
    private readonly TableFlags tableFlags;

    public MatchCommand() : base("match", "Match the nodes of two graphs, or two sets of points.")
    {
        graphFlags = new GraphFlags(this);
        tableFlags = new TableFlags(this);
        Declare(
            fileA, fileB, points, name, directed, subgraph, outliers, fixedPairs, startPairs, similarity,
            similarityWeight, truth);
    }

    public override string Example => "expp match before.csv after.csv --points distance --plot matching.svg";

    public override Report Run(Job job)
    {
        double? weight = ParseWeight(job);
        var (a, b) = job.Get(points) is { } kind ? ReadPoints(job, kind) : ReadGraphs(job);
        IReadOnlyList<(int A, int B)>? truePairs = ReadPairs(job, truth, a, b);
        if (truePairs is { Count: 0 })
            throw new UsageException($"{job.Get(truth)} lists no pairs, so --truth has nothing to measure.");
        var own = new MatchingOptions
        {
            Subgraph = job.Get(subgraph) || a.Points is not null,
            Outliers = job.Get(outliers),
            FixedPairs = ReadPairs(job, fixedPairs, a, b) ?? [],
            StartPairs = ReadPairs(job, startPairs, a, b) ?? [],
            Similarity = ReadScores(job, a, b),
            SimilarityWeight = weight,
        };
        return job.Solve(
            own,
            options => GraphMatching.Solve(a.Graph, b.Graph, options, job.Cancellation),
            result => new MatchReport(result, a, b, truePairs).ToReport());
    }

    /// <summary>Returns null for the automatic weight.</summary>
    private double? ParseWeight(Job job)
    {
        if (job.Get(similarityWeight) is not { } text)
            return 1;
        if (job.Get(similarity) is null)
            throw new UsageException("--similarity-weight multiplies the scores, so it needs --similarity.");
        if (text.Equals(Automatic, StringComparison.OrdinalIgnoreCase))
            return null;
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double weight);
        return isNumber && double.IsFinite(weight) && weight >= 0
            ? weight
            : throw new UsageException($"--similarity-weight takes a number of at least 0, or {Automatic}, not '{text}'.");
    }

    private (MatchSide A, MatchSide B) ReadGraphs(Job job)
    {
        TableReadOptions table = tableFlags.Options(job.Parsed);
        bool hasTableFlags = job.Get(name) is not null || table.Columns.Count > 0 || table.Exclude.Count > 0 || table.Transpose;
        if (hasTableFlags)
            throw new UsageException("--name, --columns, --exclude and --transpose are for tables, so they need --points.");
        return (ReadGraph(job, fileA), ReadGraph(job, fileB));
    }

    private MatchSide ReadGraph(Job job, Argument<string> file)
    {
        GraphReadOptions reading = FileFlags.ForOneOfTwo(graphFlags.Options(job.Parsed), isFirst: file == fileA);
        reading = reading with { Directed = job.Get(directed), AllowNegativeWeights = true };
        if (string.Join(',', reading.Ends).Split(',') is [_, _, _, _] ends)
            reading = reading with { Ends = file == fileA ? ends[..2] : ends[2..] };
        Graph graph;
        try
        {
            graph = job.ReadGraph(job.Open(file), reading);
        }
        catch (InputException error) when (reading.Ends.Count > 0 && error.Message.Contains(NoColumn, StringComparison.Ordinal))
        {
            throw new InputException($"{error.Message} If the files differ, give --ends two columns of A, then two of B.", error);
        }
        bool isEdgeList = graph.Report.Format.Contains("edge list", StringComparison.Ordinal);
        // The reader puts numbered nodes in rising order.
        bool hasPlainOrder = !isEdgeList || job.Get(similarity) is null || graph.Names.All(node => node.All(char.IsAsciiDigit));
        return new MatchSide(graph.Names, graph.Adjacency, null) { HasPlainOrder = hasPlainOrder };
    }

    private (MatchSide A, MatchSide B) ReadPoints(Job job, PointGraph kind)
    {
        if (job.Get(directed))
            throw new UsageException("Distances between points have no direction, so --directed cannot go with --points.");
        PointSet a = ReadPointSet(job, fileA);
        PointSet b = ReadPointSet(job, fileB);
        var (graphA, graphB) = PointSets.ToGraphs(a.Coordinates, b.Coordinates, kind);
        return (new MatchSide(a.Names, graphA, a.Coordinates), new MatchSide(b.Names, graphB, b.Coordinates));
    }

    private PointSet ReadPointSet(Job job, Argument<string> file)
    {
        InputSource source = job.Open(file);
        TableReadOptions reading = FileFlags.ForOneOfTwo(tableFlags.Options(job.Parsed), isFirst: file == fileA);
        return PointSets.Read(source, job.Get(name), job.Watch(source, reading), job.Cancellation);
    }

    private IReadOnlyList<(int A, int B)>? ReadPairs(Job job, Option<string?> flag, MatchSide a, MatchSide b) =>
        ReadBeside(job, flag, (source, reading) => PairReader.Read(source, a.Names, b.Names, reading, job.Cancellation));

    private SparseMatrix? ReadScores(Job job, MatchSide a, MatchSide b) =>
        ReadBeside(job, similarity, (source, reading) => PairReader.ReadScores(
            source, new NodeLookup(a.Names, b.Names), a.HasPlainOrder && b.HasPlainOrder, reading, job.Cancellation));

    /// <summary>Reads the file that a flag names, if the flag was given.</summary>
    private T? ReadBeside<T>(Job job, Option<string?> flag, Func<InputSource, ReadOptions, T> read) where T : class
    {
        if (job.Get(flag) is not { } path)
            return null;
        InputSource source = job.Open(path);
        ReadOptions main = job.Watch(source, graphFlags.Options(job.Parsed));
        return FileFlags.ReadBeside(main, reading => read(source, reading));
    }
}
