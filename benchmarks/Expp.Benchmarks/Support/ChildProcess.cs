using System.ComponentModel;
using System.Diagnostics;

namespace Expp.Benchmarks.Support;

internal static class ChildProcess
{
    /// <summary>Runs a program to its end, and returns what it printed.</summary>
    public static string Run(string program, params IEnumerable<string> arguments)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
            string printed = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? printed
                : throw new InvalidOperationException($"{program} ended with exit code {process.ExitCode}.");
        }
        catch (Win32Exception)
        {
            throw new SkippedException($"{program} is not on the PATH.");
        }
    }
}
