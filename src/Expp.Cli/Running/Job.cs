using System.CommandLine;
using System.Diagnostics;
using Expp.Cli.Commands;
using Expp.Cli.Output;
using Expp.Cli.Saving;
using Expp.Formats;
using Expp.Solving;

namespace Expp.Cli.Running;

/// <summary>What a command works with: it gives the flags, reads the files, and runs the solver under the common flags.</summary>
internal sealed class Job(ParseResult parsed, ProblemCommand command, ISearchGroup? group, CancellationToken cancellation)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<string> warnings = [];
    private readonly List<InputReport> inputs = [];
    private double readSeconds;
    private Autosave? autosave;

    public ParseResult Parsed => parsed;

    public ProblemCommand Command => command;

    public CancellationToken Cancellation => cancellation;

    public int? Threads => Get(command.Common.Threads);

    /// <summary>What was read, for the top of the summary.</summary>
    public List<string> Notes { get; } = [];

    public ResultHeader Header => new(
        command.Problem, Flag.Word(Get(command.Common.Method)), Get(command.Common.Seed) ?? 0, readSeconds, warnings, inputs);

    public double SolveSeconds => clock.Elapsed.TotalSeconds - readSeconds;

    /// <summary>Shows what is being done and how far it has come, when someone is watching.</summary>
    public Action<string, double>? Progress { get; set; }

    /// <summary>Under --mpi, only rank 0 has anywhere to write.</summary>
    public Destination Destination { get; } = group is { Rank: > 0 }
        ? new Destination(null, null)
        : new Destination(parsed.GetValue(command.Common.Output), parsed.GetValue(command.Common.Plot));

    public Report Run()
    {
        if (Get(command.Common.PlotTrace) && Get(command.Common.Plot) is null)
            throw new UsageException("--plot-trace adds panels to a plot, so it needs --plot.");
        using var saving = new Autosave(soFar => Destination.WriteTables(soFar, Header));
        autosave = Destination.HasFolder ? saving : null;
        return command.Run(this);
    }

    public T? Get<T>(Option<T> flag) => parsed.GetValue(flag);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    public InputSource Open(Argument<string> file) => Open(parsed.GetRequiredValue(file));

    /// <summary>Every input is opened here, which keeps the output from replacing it.</summary>
    public InputSource Open(string path)
    {
        Destination.Protect(path);
        InputSource source = InputSource.FromPath(path);
        ReadingProgress(source)?.Invoke(0);
        if (group is null)
            return source;
        // Only rank 0 needs the file. The others parse a copy of its bytes.
        byte[] sent = group.Rank == 0 ? source.ReadRawBytes() : [];
        return InputSource.FromBytes(source.Name, group.Exchange(sent)[0]);
    }

    public Graph ReadGraph(InputSource source, GraphReadOptions options) =>
        GraphReader.Read(source, Watch(source, options with { Threads = Threads }), cancellation);

    public Table ReadTable(InputSource source, TableReadOptions options) =>
        TableReader.Read(source, Watch(source, options), cancellation);

    /// <summary>The options with which a reader shows its progress, and leaves its record in the summary and the JSON.</summary>
    public T Watch<T>(InputSource source, T options) where T : ReadOptions =>
        (T)((ReadOptions)options with { Progress = ReadingProgress(source), Report = Record });

    public void Warn(IEnumerable<string> found) => warnings.AddRange(found);

    /// <summary>Solves the problem under the flags that every command has. The time up to this call counts as reading.</summary>
    /// <param name="options">The problem's own options.</param>
    /// <param name="solve">Calls the library with the completed options.</param>
    /// <param name="describe">Turns a result into a report, be it the last or one that is saved on the way.</param>
    public Report Solve<TOptions, TResult>(TOptions options, Func<TOptions, TResult> solve, Func<TResult, Report> describe)
        where TOptions : SolveOptions
        where TResult : SolveResult
    {
        TOptions completed = BeginSolving(options, soFar => autosave?.Offer(() => describe((TResult)soFar)));
        TResult result = solve(completed);
        CheckTrace([result]);
        return describe(result);
    }

    /// <summary>Solves a problem for each of several sizes, in one call of the library.</summary>
    /// <param name="options">The problem's own options.</param>
    /// <param name="solve">Calls the library with the completed options.</param>
    /// <param name="describe">Turns the results into a report. On the way it sees only those that have been reached.</param>
    /// <param name="sizeOf">The size that a result answers, so that it replaces the one saved for that size.</param>
    public Report SolveSeries<TOptions, TResult>(
        TOptions options,
        Func<TOptions, IReadOnlyList<TResult>> solve,
        Func<IReadOnlyList<TResult>, Report> describe,
        Func<TResult, int> sizeOf)
        where TOptions : SolveOptions
        where TResult : SolveResult
    {
        Dictionary<int, TResult> reached = [];
        TOptions completed = BeginSolving(options, soFar =>
        {
            var result = (TResult)soFar;
            reached[sizeOf(result)] = result;
            TResult[] results = [.. reached.Values];
            autosave?.Offer(() => describe(results));
        });
        IReadOnlyList<TResult> solved = solve(completed);
        CheckTrace(solved);
        return describe(solved);
    }

    /// <summary>Has the tables of a job that is still running written soon.</summary>
    public void Save(Report report) => autosave?.Offer(() => report);

    private void Record(InputReport input)
    {
        inputs.Add(input);
        warnings.AddRange(input.Warnings);
        // Where a reader cannot say what its file held, the command does.
        if (input.Contents.Length > 0)
            Notes.AddRange(input.Lines());
    }

    private TOptions BeginSolving<TOptions>(TOptions options, Action<SolveResult> save)
        where TOptions : SolveOptions
    {
        readSeconds = clock.Elapsed.TotalSeconds;
        Progress?.Invoke("Solving", 0);
        return (TOptions)(command.Common.Apply(options, parsed) with
        {
            Progress = Progress is null ? null : ShowSolving,
            Group = group,
            Checkpoint = autosave is null ? null : save,
        });
    }

    private void CheckTrace(IEnumerable<SolveResult> results)
    {
        if (Get(command.Common.PlotTrace) && results.All(result => result.Trace.Count == 0))
        {
            warnings.Add("The answer came from no homotopy, so --plot-trace has nothing to draw. "
                + "--method paper runs one, but takes only the problems and limits of the paper.");
        }
    }

    private void ShowSolving(SolveProgress now)
    {
        string activity = now.BestObjective is { } best ? $"Solving, best {Prose.Number(best)}" : "Solving";
        Progress?.Invoke(activity, now.Fraction);
    }

    private Action<double>? ReadingProgress(InputSource source) =>
        Progress is null ? null : fraction => Progress($"Reading {Path.GetFileName(source.Name)}", fraction);
}
