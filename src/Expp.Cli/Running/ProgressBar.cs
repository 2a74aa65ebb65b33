using Expp.Cli.Output;
using Spectre.Console;

namespace Expp.Cli.Running;

/// <summary>A bar on standard error that clears itself when the job ends.</summary>
internal static class ProgressBar
{
    public static Report Show(Job job, Terminal terminal)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Errors()), Interactive = InteractionSupport.Yes });
        if (!console.Profile.Capabilities.Ansi)
            return job.Run();
        // The spinner and the clock keep moving through a step that reports nothing.
        return console.Progress().AutoClear(true)
            .Columns(new SpinnerColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn(), new TaskDescriptionColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask("Starting", maxValue: 1);
                job.Progress = (activity, fraction) =>
                    (task.Description, task.Value) = (Markup.Escape(Terminal.Printable(activity)), Math.Min(fraction, 0.994));
                return job.Run();
            });
    }
}
