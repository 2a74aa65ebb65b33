using System.Diagnostics;

namespace Expp.Cli.Tests;

/// <summary>
/// The tool as a process of its own, for what cannot be seen from inside one: signals, pipes, heap limits and ranks.
/// </summary>
internal sealed class ToolProcess : IDisposable
{
    /// <summary>Only a hang takes this long.</summary>
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(2);

    private readonly Task<string> output, errors;

    public ToolProcess(string[] command, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        Process = Process.Start(start)!;
        (output, errors) = (Process.StandardOutput.ReadToEndAsync(), Process.StandardError.ReadToEndAsync());
    }

    public static string Executable { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "Expp.Cli.exe" : "Expp.Cli");

    public Process Process { get; }

    public static ToolRun Run(string[] command, params (string Name, string Value)[] environment)
    {
        using var tool = new ToolProcess(command, environment);
        return tool.Finish();
    }

    public void WaitFor(Func<bool> condition) =>
        Assert.True(
            SpinWait.SpinUntil(() => Process.HasExited || condition(), Hang) && condition(),
            Process.HasExited ? errors.Result : "The tool hangs.");

    public ToolRun Finish()
    {
        Process.StandardInput.Close();
        Assert.True(Process.WaitForExit(Hang), "The tool hangs.");
        return new ToolRun(Process.ExitCode, output.Result, errors.Result);
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.Dispose();
    }
}
