using System.CommandLine;
using System.CommandLine.Help;
using System.Text;
using Expp.Cli.Commands;
using Expp.Cli.Mpi;
using Expp.Cli.Output;

namespace Expp.Cli.Running;

/// <summary>One run of the tool: parse, read, solve, write, print, and an exit code.</summary>
internal static class Application
{
    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        // MPI starts before the parser, so that even bad usage is reported once.
        bool shared = arguments.TakeWhile(word => word != "--").Contains(CommonFlags.Mpi) && !arguments.Contains("--help");
        try
        {
            using MpiGroup? group = shared ? new MpiGroup() : null;
            return Run(arguments, terminal, group, cancellation);
        }
        catch (Exception exception)
        {
            // A launcher may kill the rank that reports as soon as another has failed, so the others leave quietly.
            return !shared || Launcher.IsFirst ? Failure.From(exception).Tell(terminal) : ExitCode.Solved;
        }
    }

    private static int Run(string[] arguments, Terminal own, MpiGroup? group, CancellationToken cancellation)
    {
        Terminal terminal = group is { Rank: > 0 } ? Terminal.Silent : own;
        // Without this, a file whose name starts with @ would be read as a list of arguments.
        ParseResult parsed = CommandList.Create().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && parsed.CommandResult.Command is not ProblemCommand && parsed.UnmatchedTokens.Count == 0)
            return ShowHelp(CommandList.Create().Parse([.. arguments, "--help"]), terminal) + ExitCode.BadInput;
        if (parsed.Action is not null && parsed.Errors.Count == 0)
            return ShowHelp(parsed, terminal);

        Job job;
        Report report;
        try
        {
            job = new Job(parsed, Usage.Check(parsed), group, cancellation);
            job.Destination.CheckWritable();
            report = terminal.IsInteractive ? ProgressBar.Show(job, terminal) : job.Run();
            // A rank that failed after the last round is still waiting to say so.
            group?.Exchange([]);
        }
        catch (Exception exception) when (group is not null)
        {
            return group.Fail(exception, own);
        }

        // The answer is printed even if a file cannot be written, and the reverse.
        try
        {
            job.Destination.Write(report, job.Header);
        }
        finally
        {
            Print(report, job, terminal);
        }
        return cancellation.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Solved;
    }

    private static void Print(Report report, Job job, Terminal terminal)
    {
        foreach (string warning in job.Header.Warnings.Concat(report.Results.SelectMany(result => result.Warnings)).Distinct())
            terminal.Tell($"warning: {warning}");
        if (job.Get(job.Command.Common.Json))
            ResultJson.WriteLines(terminal.Output, report, job.Header);
        else
            terminal.Print([.. job.Notes, .. report.Summary]);
        if (terminal.IsInteractive)
            terminal.Tell($"Read in {job.Header.ReadSeconds:0.00} s, solved in {job.SolveSeconds:0.00} s.");
    }

    private static int ShowHelp(ParseResult parsed, Terminal terminal)
    {
        using var text = new StringWriter();
        int code = parsed.Invoke(new InvocationConfiguration { Output = text, Error = text });
        if (parsed.Action is HelpAction)
            text.WriteLine(
                parsed.CommandResult.Command is ProblemCommand command
                    ? $"Example:\n  {command.Example}"
                    : "Each command's --help has its flags and an example.");
        // The parser names the tool after its assembly.
        terminal.Output.Write(
            Encoding.UTF8.GetBytes(
                text.ToString().Replace($"  {RootCommand.ExecutableName} ", "  expp ", StringComparison.Ordinal)));
        return code;
    }
}
