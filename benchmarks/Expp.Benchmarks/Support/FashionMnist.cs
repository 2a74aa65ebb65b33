using Expp.Formats;
using Expp.Numerics;

namespace Expp.Benchmarks.Support;

/// <summary>Fashion-MNIST's four IDX files, from EXPP_FASHION_MNIST or from Debian's dataset-fashion-mnist.</summary>
internal static class FashionMnist
{
    /// <summary>The images of these splits, <c>train</c> and <c>t10k</c>, with pixels from 0 to 255.</summary>
    public static (DenseMatrix Images, string[] Classes) Read(params string[] splits)
    {
        DenseMatrix[] parts =
        [
            .. splits.Select(split => TableReader.Read(Open($"{split}-images-idx3-ubyte.gz")).Values.ToDense()),
        ];
        var images = new DenseMatrix(parts.Sum(part => part.Rows), parts[0].Columns);
        for (int index = 0, next = 0; index < parts.Length; next += parts[index++].Data.Length)
            parts[index].Data.CopyTo(images.Data, next);
        return (
            images,
            [
                .. splits
                    .Zip(parts)
                    .SelectMany(split => TableReader.ReadLabels(Open($"{split.First}-labels-idx1-ubyte.gz"), split.Second.Rows)),
            ]);
    }

    /// <summary>
    /// The paper's unbalanced sample for PCA, with pixels from 0 to 1. It draws its five classes at random; we fix them.
    /// </summary>
    public static (DenseMatrix Images, string[] Classes) Unbalanced()
    {
        var (images, classes) = Read("train");
        (string Class, int Count)[] groups = [("0", 5), ("1", 10), ("5", 500), ("8", 1000), ("4", 5000)];
        int[] rows =
        [
            .. groups.SelectMany(group =>
                Enumerable.Range(0, images.Rows).Where(row => classes[row] == group.Class).Take(group.Count)),
        ];
        return (
            DenseMatrix.FromRows([.. rows.Select(row => images.Row(row).ToArray().Select(pixel => pixel / 255).ToArray())]),
            [.. rows.Select(row => classes[row])]);
    }

    private static InputSource Open(string name)
    {
        string path = Path.Combine(
            Environment.GetEnvironmentVariable("EXPP_FASHION_MNIST") ?? "/usr/share/datasets/fashion-mnist", name);
        return File.Exists(path)
            ? InputSource.FromPath(path)
            : throw new SkippedException("install dataset-fashion-mnist, or set EXPP_FASHION_MNIST.");
    }
}
