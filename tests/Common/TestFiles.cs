namespace Expp.Testing;

/// <summary>Where tests find the repository's own files, and the optional real data.</summary>
internal static class TestFiles
{
    public static string Root { get; } = FindRoot();

    public static string Sample(string name) => Path.Combine(Root, "samples", name);

    /// <summary>A file under the folder that EXPP_DATA names. Skips the calling test when there is none.</summary>
    public static string RealData(string name)
    {
        string? folder = Environment.GetEnvironmentVariable("EXPP_DATA");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "Set EXPP_DATA to run the tests on real data.");
        string path = Path.Combine(folder!, name);
        Assert.SkipUnless(Path.Exists(path), $"EXPP_DATA has no {name}.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Expp.slnx")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        return folder.FullName;
    }
}
