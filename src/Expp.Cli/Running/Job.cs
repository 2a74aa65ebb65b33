using System.CommandLine;
using System.Diagnostics;
using Expp.Cli.Commands;
using Expp.Cli.Output;
using Expp.Formats;
using Expp.Solving;

namespace Expp.Cli.Running;

/// <summary>What a command works with: its flags, its files, and the options that every solve shares.</summary>
internal sealed class Job(ParseResult parsed, ProblemCommand command, ISearchGroup? group, CancellationToken cancellation)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<string> warnings = [];
    private double readSeconds;

    public ParseResult Parsed => parsed;

    public ProblemCommand Command => command;

    public CancellationToken Cancellation => cancellation;

    public int? Threads => Get(command.Common.Threads);

    /// <summary>What was read, for the top of the summary.</summary>
    public List<string> Notes { get; } = [];

    public ResultHeader Header =>
        new(command.Problem, Flag.Word(Get(command.Common.Method)), Get(command.Common.Seed) ?? 0, readSeconds, warnings);

    public double SolveSeconds => clock.Elapsed.TotalSeconds - readSeconds;

    /// <summary>Shows what is being done and how far it has come, when someone is watching.</summary>
    public Action<string, double>? Progress { get; set; }

    /// <summary>Under --mpi, only rank 0 has anywhere to write.</summary>
    public Destination Destination { get; } = group is { Rank: > 0 }
        ? new(null, null)
        : new(parsed.GetValue(command.Common.Output), parsed.GetValue(command.Common.Plot));

    public Report Run() => command.Run(this);

    public T? Get<T>(Option<T> flag) => parsed.GetValue(flag);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    public InputSource Open(Argument<string> file) => Open(parsed.GetRequiredValue(file));

    public InputSource Open(string path)
    {
        Progress?.Invoke($"Reading {(path == "-" ? "standard input" : Path.GetFileName(path))}", 0);
        if (group is null)
            return InputSource.FromPath(path);
        // Only rank 0 needs the file. The others parse a copy of its bytes.
        byte[] bytes = group.Exchange(group.Rank == 0 ? InputSource.FromPath(path).ReadRawBytes() : [])[0];
        return InputSource.FromBytes(path == "-" ? "standard input" : path, bytes);
    }

    public Graph ReadGraph(InputSource source, GraphReadOptions options)
    {
        Graph graph = GraphReader.Read(
            source,
            options with
            {
                Threads = Threads,
                Progress = ReadingProgress(source),
            }, cancellation);
        Note(graph.Notes, graph.Warnings);
        return graph;
    }

    public Table ReadTable(InputSource source, TableReadOptions options)
    {
        Table table = TableReader.Read(source, options with { Progress = ReadingProgress(source) }, cancellation);
        Note(table.Notes, table.Warnings);
        return table;
    }

    /// <summary>The options for a reader whose result has no room for warnings.</summary>
    public ReadOptions Watch(InputSource source, ReadOptions options) =>
        options with { Progress = ReadingProgress(source), Warning = warnings.Add };

    public void Note(IEnumerable<string> notes, IEnumerable<string> found)
    {
        Notes.Add(string.Join(' ', notes));
        warnings.AddRange(found);
    }

    /// <summary>Ends the reading, and fills in the flags that every command has.</summary>
    /// <param name="options">The problem's own options.</param>
    /// <param name="describe">Turns the best answer so far into a report, for checkpoints.</param>
    public TOptions Configure<TOptions, TResult>(TOptions options, Func<TResult, Report> describe)
        where TOptions : SolveOptions where TResult : SolveResult
    {
        readSeconds = clock.Elapsed.TotalSeconds;
        Progress?.Invoke("Solving", 0);
        SolveOptions shared = command.Common.Apply(options, parsed);
        return (TOptions)(shared with
        {
            Progress = Progress is null ? null : now =>
                Progress(now.BestObjective is { } best ? $"Solving, best {Wording.Number(best)}" : "Solving", now.Fraction),
            Group = group,
            Checkpoint = group is { Rank: 0 } ? result => Save(describe((TResult)result)) : null,
        });
    }

    /// <summary>Writes the tables of a job that is still running.</summary>
    public void Save(Report report) => Destination.WriteTables(report, Header);

    private Action<double>? ReadingProgress(InputSource source) =>
        Progress is null ? null : fraction => Progress($"Reading {Path.GetFileName(source.Name)}", fraction);
}
