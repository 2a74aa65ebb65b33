using System.ComponentModel;
using System.Diagnostics;

namespace Expp.Benchmarks.Support;

/// <summary>Runs a peer, or our own tool, as a process.</summary>
internal static class ChildProcess
{
    /// <summary>Runs a program to its end, and returns what it printed.</summary>
    public static string Run(string program, params IEnumerable<string> arguments) =>
        Run(program, arguments, Timeout.InfiniteTimeSpan);

    /// <summary>The same for a program that may have to be stopped, in which case it has printed nothing.</summary>
    public static string Run(string program, IEnumerable<string> arguments, TimeSpan patience)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
            Task<string> printed = process.StandardOutput.ReadToEndAsync();
            if (!process.WaitForExit(patience))
            {
                process.Kill();
                return "";
            }
            return process.ExitCode == 0
                ? printed.Result
                : throw new InvalidOperationException($"{program} ended with exit code {process.ExitCode}.");
        }
        catch (Win32Exception)
        {
            throw new SkippedException($"{program} is not on the PATH.");
        }
    }
}
