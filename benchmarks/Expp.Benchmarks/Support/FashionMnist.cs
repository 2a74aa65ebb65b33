using System.Numerics.Tensors;
using Expp.Formats;
using Expp.Numerics;

namespace Expp.Benchmarks.Support;

/// <summary>Fashion-MNIST's four IDX files, from EXPP_FASHION_MNIST or from Debian's dataset-fashion-mnist.</summary>
internal static class FashionMnist
{
    /// <summary>The images of these splits, <c>train</c> and <c>t10k</c>, with pixels from 0 to 255.</summary>
    public static (DenseMatrix Images, string[] Classes) Read(params string[] splits)
    {
        DenseMatrix[] parts = [.. splits.Select(ReadImages)];
        var images = new DenseMatrix(parts.Sum(part => part.Rows), parts[0].Columns);
        List<string> classes = [];
        foreach (var (split, part) in splits.Zip(parts))
        {
            part.Data.CopyTo(images.Data, classes.Count * images.Columns);
            classes.AddRange(TableReader.ReadLabels(Open($"{split}-labels-idx1-ubyte.gz"), part.Rows));
        }
        return (images, [.. classes]);
    }

    /// <summary>
    /// The paper's unbalanced sample for PCA, with pixels from 0 to 1. It draws its five classes at random; we fix them.
    /// </summary>
    public static (DenseMatrix Images, string[] Classes) Unbalanced()
    {
        var (images, classes) = Read("train");
        (string Class, int Count)[] groups = [("0", 5), ("1", 10), ("5", 500), ("8", 1000), ("4", 5000)];
        int[] rows = [.. groups.SelectMany(group => RowsOf(group.Class).Take(group.Count))];
        DenseMatrix sample = images.TakeRows(rows, Team.Single).ToDense();
        TensorPrimitives.Divide(sample.Data, 255, sample.Data);
        return (sample, [.. rows.Select(row => classes[row])]);

        IEnumerable<int> RowsOf(string name) => Enumerable.Range(0, images.Rows).Where(row => classes[row] == name);
    }

    private static DenseMatrix ReadImages(string split) =>
        TableReader.Read(Open($"{split}-images-idx3-ubyte.gz")).Values.ToDense();

    private static InputSource Open(string name)
    {
        string folder = Environment.GetEnvironmentVariable("EXPP_FASHION_MNIST") ?? "/usr/share/datasets/fashion-mnist";
        string path = Path.Combine(folder, name);
        return File.Exists(path)
            ? InputSource.FromPath(path)
            : throw new SkippedException("install dataset-fashion-mnist, or set EXPP_FASHION_MNIST.");
    }
}
