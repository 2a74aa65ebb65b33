using System.Text.RegularExpressions;

namespace Expp.Tests;

/// <summary>Imports point one way. Namespaces follow folders, so a file can reach another layer only by naming it.</summary>
public class LayeringTests
{
    private static readonly string[] Layers = ["Numerics", "Sets", "Solving", "Problems"];
    private static readonly string Library = Path.Combine(TestFiles.Root, "src", "Expp");

    [Fact]
    public void EachFileNamesOnlyItsOwnLayerAndThoseBelow()
    {
        string[] files = Directory.GetFiles(Library, "*.cs", SearchOption.AllDirectories);
        Assert.Equal(Layers.Order(), files.Select(file => Folders(file)[0]).Distinct().Order());
        Assert.All(files, file =>
        {
            string[] folders = Folders(file);
            string text = File.ReadAllText(file);
            Assert.Contains($"namespace Expp.{string.Join('.', folders)};", text);
            string code = Regex.Replace(text, "//.*", "");
            Assert.DoesNotMatch(@"\b(Console|File|Directory)\.", code);
            foreach (string above in Layers.SkipWhile(layer => layer != folders[0]).Skip(1))
                Assert.DoesNotMatch($@"(Expp\.{above}|\b{above}\.[A-Z])", code);
            foreach (string other in Directory
                    .GetDirectories(Path.Combine(Library, "Problems"))
                    .Select(Path.GetFileName)
                    .Except(folders)!)
                Assert.DoesNotMatch($@"(Problems\.{other}\b|(?<![.\w]){other}\.[A-Z])", code);
        });
    }

    [Fact]
    public void TheLibraryDependsOnTheFrameworkAndTensorsAlone() =>
        Assert.All(typeof(Expp.Solving.SolveOptions).Assembly.GetReferencedAssemblies(), reference =>
            Assert.StartsWith("System.", reference.Name));

    private static string[] Folders(string file) => Path.GetRelativePath(Library, file).Split(Path.DirectorySeparatorChar)[..^1];
}
