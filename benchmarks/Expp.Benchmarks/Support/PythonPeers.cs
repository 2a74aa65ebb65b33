using System.Text.Json.Nodes;
using Expp.Formats;
using Expp.Numerics;
using Expp.Solving;

namespace Expp.Benchmarks.Support;

/// <summary>How good an answer was, and how long it took.</summary>
internal sealed record Score(double Value, double Seconds)
{
    public static Score Of(SolveResult result) => new(result.Objective, result.Elapsed.TotalSeconds);

    public static Score Of(JsonNode peer) => new((double)peer["value"]!, (double)peer["seconds"]!);

    public static Score Mean(IReadOnlyList<Score> scores) =>
        new(scores.Average(score => score.Value), scores.Average(score => score.Seconds));
}

/// <summary>Runs the jobs of peers.py, and hands them matrices as files in a temporary folder.</summary>
internal sealed class PythonPeers : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("expp-");

    /// <summary>Returns what the job printed. An argument that is a matrix becomes the path of a file that holds it.</summary>
    public JsonNode Run(string job, params object[] arguments)
    {
        string python = Environment.GetEnvironmentVariable("EXPP_PYTHON") ?? "python3";
        string script = Path.Combine(AppContext.BaseDirectory, "peers.py");
        IEnumerable<string> words = arguments.Select((argument, place) =>
            argument is Matrix matrix ? Save(matrix, $"{place}.npy") : $"{argument}");
        return JsonNode.Parse(ChildProcess.Run(python, [script, job, .. words]))!;
    }

    public Score Measure(string job, params object[] arguments) => Score.Of(Run(job, arguments));

    /// <summary>The path for a temporary file of this name.</summary>
    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public void Dispose() => folder.Delete(recursive: true);

    private string Save(Matrix matrix, string name)
    {
        using FileStream file = File.Create(PathOf(name));
        NpyWriter.Write(file, [matrix.Rows, matrix.Columns], matrix.ToDense().Values);
        return file.Name;
    }
}
