using Expp.Formats;

namespace Expp.Cli.Running;

internal static class ExitCode
{
    public const int Solved = 0, Fault = 1, BadInput = 2, Interrupted = 130;
}

/// <summary>Bad usage that only shows once the flags are seen together, or once the files are read.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>What the user is told when a job ends without an answer.</summary>
internal sealed record Failure(int Code, string Message)
{
    public static Failure From(Exception exception) => exception switch
    {
        AggregateException { InnerException: { } inner } => From(inner),
        OperationCanceledException => new(ExitCode.Interrupted, "Interrupted before there was an answer."),
        InputException or UsageException or InsufficientMemoryException or IOException or UnauthorizedAccessException =>
            new(ExitCode.BadInput, exception.Message),
        // The library refuses input with exactly this type. Its subclasses come from indexing, and are our faults.
        ArgumentException { Source: "Expp" or "Expp.Formats" or "Expp.Cli" }
                when exception.GetType() == typeof(ArgumentException) => new(ExitCode.BadInput, exception.Message),
        OutOfMemoryException => new(
            ExitCode.BadInput,
            $"The job needs more than the {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (double)(1 << 30):0.##} GiB of memory "
                + "that is available. Try fewer --threads, or smaller input."),
        _ => new(ExitCode.Fault, $"This is a fault in expp; please report it.\n{exception}"),
    };

    public int Tell(Terminal terminal)
    {
        foreach (string line in Code == ExitCode.Fault ? $"expp: {Message}".Split('\n') : [$"expp: {Message}"])
            terminal.Tell(line);
        return Code;
    }
}
