using System.CommandLine;

namespace Expp.Cli.Commands;

/// <summary>The commands, in the order that help lists them.</summary>
internal static class CommandList
{
    public static RootCommand Create() =>
        new("Optimisation over signs, selections, permutations, assignments, symbols and frames.")
    {
        new MatchCommand(),
        new QapCommand(),
        new DensestCommand(),
        new MaxCutCommand(),
        new QuboCommand(),
        new ClusterCommand(),
        new OnmfCommand(),
        new PcaCommand(),
        new Command("mimo", "Detect MIMO symbols, or simulate a link.") { new MimoDetectCommand(), new MimoSimulateCommand() },
    };
}
