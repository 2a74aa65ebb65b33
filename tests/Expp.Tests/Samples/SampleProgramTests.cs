using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Expp.Tests.Samples;

/// <summary>Compiles each example as a user would, against the public surface alone, and runs it.</summary>
public class SampleProgramTests
{
    /// <summary>A new project's implicit usings, and a console that keeps what it is given.</summary>
    private const string Prelude = """
        global using System;
        global using System.Linq;
        static class Console
        {
            public static readonly System.Collections.Generic.List<string> Lines = [];
            public static void WriteLine(object line) => Lines.Add($"{line}");
        }
        """;

    private static readonly MetadataReference[] References =
    [
        .. new[] { "System.Private.CoreLib", "System.Runtime", "System.Runtime.Numerics", "System.Collections", "System.Linq",
            "Expp" }
            .Select(name => MetadataReference.CreateFromFile(Assembly.Load(name).Location)),
    ];

    public static TheoryData<string> Programs =>
        [.. Directory.GetFiles(TestFiles.Sample("csharp"), "*.cs").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Programs))]
    public void ASampleBeatsItsBaselineWithARightGradient(string name)
    {
        List<string> lines =
            Run(string.Join('\n', File.ReadLines(TestFiles.Sample($"csharp/{name}")).Where(line => !line.StartsWith('#'))));
        double[] objectives = [.. lines.Take(2).Select(line => double.Parse(line.Split(' ')[^1], CultureInfo.CurrentCulture))];
        Assert.True(objectives[0] < objectives[1], string.Join('\n', lines));
        Assert.StartsWith("The gradient agrees", lines[2]);
    }

    [Fact]
    public void TheManualsFirstBlockIsAWholeProgramAndTheRestCompileAfterIt()
    {
        string page = File.ReadAllText(Path.Combine(TestFiles.Root, "docs", "own-objective.md"));
        string[] blocks =
            [.. Regex.Matches(page, "```csharp\n(.*?)```", RegexOptions.Singleline).Select(match => match.Groups[1].Value)];
        foreach (string source in new[] { blocks[0], string.Concat(blocks) })
        {
            int[] chosen = [.. Assert.Single(Run(source)).Split(" + ").Select(int.Parse)];
            Assert.Equal((4, 200), (chosen.Length, chosen.Sum()));
        }
    }

    private static List<string> Run(string source)
    {
        using var image = new MemoryStream();
        var options = new CSharpCompilationOptions(OutputKind.ConsoleApplication, optimizationLevel: OptimizationLevel.Release);
        var emitted = CSharpCompilation.Create("Sample",
            [CSharpSyntaxTree.ParseText(Prelude), CSharpSyntaxTree.ParseText(source)], References, options).Emit(image);
        Assert.DoesNotContain(emitted.Diagnostics, diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
        var program = Assembly.Load(image.ToArray());
        program.EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        return (List<string>)program.GetType("Console")!.GetField("Lines")!.GetValue(null)!;
    }
}
