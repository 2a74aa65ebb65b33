using System.CommandLine;
using Expp.Formats;

namespace Expp.Cli.Inputs;

/// <summary>The flags of a command that reads graphs.</summary>
internal sealed class GraphFlags(Command command)
{
    private readonly Option<string> repeats =
        FileFlags.Add<string>(command, "--repeats", "sum|max", "How to merge an edge that is listed with different weights.");
    private readonly FileFlags file =
        new(command, "edges, adjacency, gset, dimacs, metis, graphml, mtx, xlsx, parquet, npy or mat");

    public GraphReadOptions Options(ParseResult parsed) => file.Apply(parsed, new GraphReadOptions
    {
        Repeats = parsed.GetValue(repeats)?.ToLowerInvariant() switch
        {
            null => Repeats.MustAgree,
            "sum" => Repeats.Sum,
            "max" => Repeats.Max,
            var other => throw new ArgumentException($"--repeats takes sum or max, not '{other}'."),
        },
    });
}
