using Expp.Benchmarks.Kernels;
using Expp.Benchmarks.Paper;
using Expp.Benchmarks.Suites;
using Expp.Benchmarks.Support;

bool quick = args.Contains("--quick");
Dictionary<string, Part[]> suites = new()
{
    ["kernels"] = [new("products", ProductSuite.Run), new("assignment", AssignmentSuite.Run), new("reading", ReadingSuite.Run)],
    ["paper"] =
    [
        new("projections", MatchingExperiment.Projections),
        new("mimo", () => MimoExperiment.Run(quick)),
        new("densest", DensestExperiment.Run),
        new("match", () => MatchingExperiment.Accuracy(quick)),
        new("cluster", () => ClusteringExperiment.Run(quick)),
        new("onmf", () => OnmfExperiment.Run(quick)),
        new("pca", PcaExperiment.Run),
    ],
    ["ablation"] = [new("search", AblationSuite.Searches), new("mimo", AblationSuite.Detection)],
    ["peers"] = [new("python", PeerSuite.Run), new("known", BestKnownSuite.Run), new("models", ModelSuite.Run)],
    ["matching"] = [new("networks", MatchingSuite.Networks), new("scores", MatchingSuite.Scores)],
    ["mimo"] = [new("channels", MimoSuite.Channels)],
    ["scaling"] = [new("size", ScalingSuite.Sizes), new("threads", ScalingSuite.Threads), new("tool", ToolSuite.Run)],
};

if (args is [ScalingSuite.ChildCommand, var problem, var factor])
    return ScalingSuite.RunChild(problem, int.Parse(factor, null));
string[] words = [.. args.Where(word => word != "--quick")];
Part[] parts = suites.GetValueOrDefault(words.FirstOrDefault(""), []);
string[] wanted = [.. words.Skip(1)];
bool hasUnknownPart = wanted.Except(parts.Select(part => part.Name)).Any();
if (parts.Length == 0 || hasUnknownPart)
{
    Console.Error.WriteLine("Give a suite, any of its parts, and for paper --quick:");
    foreach (var (name, all) in suites)
        Console.Error.WriteLine($"  {name} [{string.Join(' ', all.Select(part => part.Name))}]");
    return 2;
}
foreach (Part part in parts.Where(part => wanted.Length == 0 || wanted.Contains(part.Name)))
{
    try
    {
        part.Run();
    }
    catch (SkippedException skipped)
    {
        Console.WriteLine($"\nSkipped {part.Name}: {skipped.Message}");
    }
}
return 0;

/// <summary>A part of a suite, which prints one or two tables.</summary>
internal sealed record Part(string Name, Action Run);
