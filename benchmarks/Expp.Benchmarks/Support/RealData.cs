using Expp.Formats;
using Expp.Numerics;

namespace Expp.Benchmarks.Support;

/// <summary>A part of a suite cannot run here, for the reason given.</summary>
internal sealed class SkippedException(string reason) : Exception(reason);

/// <summary>
/// Public data sets under the folder that EXPP_DATA names. docs/benchmarks.md gives its layout and their sources.
/// </summary>
internal static class RealData
{
    public static string PathOf(string name)
    {
        string? folder = Environment.GetEnvironmentVariable("EXPP_DATA");
        if (string.IsNullOrEmpty(folder) || !Path.Exists(Path.Combine(folder, name)))
            throw new SkippedException($"set EXPP_DATA to a folder that holds {name}.");
        return Path.Combine(folder, name);
    }

    public static InputSource Open(string name) => InputSource.FromPath(PathOf(name));

    public static SparseMatrix Graph(string name) => GraphReader.Read(Open(name), new() { DropSelfLoops = true }).Adjacency;

    public static Matrix Samples(string name) => TableReader.Read(Open(name)).Values;

    /// <summary>The names, without their endings, of the files in a folder that have this ending.</summary>
    public static IEnumerable<string> Names(string folder, string ending) =>
        Directory
            .GetFiles(PathOf(folder), $"*{ending}")
            .Select(path => Path.GetFileName(path)[..^ending.Length])
            .Order(StringComparer.Ordinal);

    public static KnownMatching Networks(string name, string ending = "edges", bool directed = false)
    {
        InputSource Part(string part) => Open($"matching/networks/{name}.{part}");
        Graph a = GraphReader.Read(Part($"a.{ending}"), new() { Directed = directed });
        Graph b = GraphReader.Read(Part($"b.{ending}"), new() { Directed = directed });
        return new(a.Adjacency, b.Adjacency, PairReader.Read(Part("truth.csv"), a.Names, b.Names, null));
    }

    public static KnownMatching Points(string name, PointGraph kind)
    {
        var a = PointSets.Read(Open($"matching/points/{name}.a.csv"));
        var b = PointSets.Read(Open($"matching/points/{name}.b.csv"));
        var (graphA, graphB) = PointSets.ToGraphs(a.Coordinates, b.Coordinates, kind);
        return new(graphA, graphB, PairReader.Read(Open($"matching/points/{name}.truth.csv"), a.Names, b.Names, null));
    }

    /// <summary>
    /// A QAPLIB instance, relabelled since many files list their best solution's order, and the value in its solution file.
    /// </summary>
    public static (DenseMatrix A, DenseMatrix B, double BestKnown) Qap(string name)
    {
        var (a, b) = QapLib.Read(Open($"qaplib/{name}.dat"));
        var random = new RandomStream(a.Rows);
        DenseMatrix Relabelled(DenseMatrix matrix, int[] order) =>
            new(a.Rows, a.Rows, [.. order.SelectMany(row => order.Select(column => matrix[row, column]))]);
        string solution = File.ReadAllText(PathOf($"qaplib/{name}.sln"));
        string value = solution.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)[1];
        return (Relabelled(a, random.Permutation(a.Rows)), Relabelled(b, random.Permutation(a.Rows)), double.Parse(value, null));
    }
}

/// <summary>Two graphs, and the pairs of their nodes that truly correspond.</summary>
internal sealed record KnownMatching(Matrix A, Matrix B, IReadOnlyList<(int A, int B)> Truth);
