using System.Runtime.InteropServices;
using Expp.Cli.Output;
using Spectre.Console;

namespace Expp.Cli.Running;

/// <summary>A bar on standard error that clears itself when the job ends.</summary>
internal static class ProgressBar
{
    /// <summary>The bar has a blank line above and below, and the echo of Ctrl-C may wrap onto one more.</summary>
    private const string EraseBar = "\r\e[2A\e[J";

    public static Report Show(Job job, Terminal terminal)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Errors()), Interactive = InteractionSupport.Yes });
        if (!console.Profile.Capabilities.Ansi)
            return job.Run();
        // The spinner and the clock keep moving through a step that reports nothing.
        return console.Progress().AutoClear(true)
            .Columns(new SpinnerColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn(),
                new TaskDescriptionColumn())
            .Start(context => Run(job, context.AddTask("Starting", maxValue: 1), terminal.Errors()));
    }

    private static Report Run(Job job, ProgressTask task, TextWriter screen)
    {
        // The bar hides the cursor, and a process that is killed or suspended could not bring it back.
        screen.Write("\e[?25h");
        int interrupts = 0;
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ =>
        {
            task.Description = "Stopping; Ctrl-C again quits";
            if (Interlocked.Increment(ref interrupts) > 1)
                screen.Write(EraseBar);
        });
        job.Progress = (activity, fraction) =>
        {
            if (!job.Cancellation.IsCancellationRequested)
                (task.Description, task.Value) = (Markup.Escape(Terminal.Printable(activity)), Math.Min(fraction, 0.994));
        };
        return job.Run();
    }
}
