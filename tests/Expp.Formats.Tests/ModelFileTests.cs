using System.Text;
using CsCheck;
using Expp.Numerics;

namespace Expp.Formats.Tests;

public sealed class ModelFileTests
{
    private const string Small = """
        {"format":"expp-model","version":1,"problem":"pca","features":["a","b"],"texts":{},
        "vectors":{"means":[1,2]},"components":[[0.6,0.8]]}
        """;

    [Fact]
    public void AnyNamesAndNumbersReadBackExactly()
    {
        Gen<string> names = Gen.Char[(char)0, '\ud7ff'].Array[0, 8].Select(letters => new string(letters));
        Gen<double> numbers = Gen.Double.Where(double.IsFinite);
        Gen.Select(names.Array[3], numbers.Array[6], numbers.Array[3]).ForEach(50, drawn =>
        {
            var (features, components, means) = drawn;
            var model = new SavedModel("pca", features, new DenseMatrix(2, 3, components))
            {
                Vectors = new Dictionary<string, double[]> { ["means"] = means },
                Texts = new Dictionary<string, string[]> { ["groups"] = features[..2] },
            };
            using var stream = new MemoryStream();
            ModelFile.Write(stream, model);
            SavedModel read = ModelFile.Read(InputSource.FromBytes("m.json", stream.ToArray()), "pca");
            Assert.Equal(features, read.Features);
            Assert.Equal(components, read.Components.Values);
            Assert.Equal(means, read.Vectors["means"]);
            Assert.Equal(features[..2], read.Texts["groups"]);
        });
    }

    [Theory]
    [InlineData("\"version\":1,\"problem\":\"pca\"", "\"version\":2", "version 2, and this release of expp reads up to 1")]
    [InlineData("\"pca\"", "\"onmf\"", "saved by 'onmf'")]
    [InlineData("expp-model", "other", "not a saved model")]
    [InlineData("]]}", "]", "line 2 is not JSON")]
    [InlineData("[1,2]", "[1]", "a finite mean for each of its 2 features")]
    [InlineData("[1,2]", "[1,1e999]", "damaged")]
    [InlineData("[[0.6,0.8]]", "[[0.6,0.8],[1]]", "damaged")]
    [InlineData("[[0.6,0.8]]", "[[1,0,0]]", "names 2 features, but its components have 3")]
    [InlineData("[[0.6,0.8]]", "[[0.6,0.9]]", "orthonormal")]
    [InlineData("[[0.6,0.8]]", "[[0.6,1e999]]", "damaged")]
    [InlineData("[[0.6,0.8]]", "[]", "damaged")]
    [InlineData("\"b\"", "null", "damaged")]
    [InlineData("\"components\"", "\"parts\"", "a key is missing")]
    public void AWrongFileIsRefusedByName(string good, string bad, string words)
    {
        string text = Small.Replace(good, bad, StringComparison.Ordinal);
        var error = Assert.Throws<InputException>(() => Read(text).ToPcaModel());
        Assert.StartsWith("m.json: ", error.Message, StringComparison.Ordinal);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ANegativeOnmfComponentIsRefusedByName()
    {
        SavedModel model = Read(Small.Replace("0.8", "-0.9", StringComparison.Ordinal));
        Assert.StartsWith("m.json: the saved model is damaged", Assert.Throws<InputException>(model.ToOnmfModel).Message);
    }

    [Fact]
    public void AFolderOfSeveralResultsNamesThem()
    {
        using var folder = new ScratchFolder();
        Directory.CreateDirectory(folder["out/rank-2"]);
        string file = folder.Write("out/rank-2/model.json", Small);
        Assert.Equal(file, ModelFile.Locate(folder["out/rank-2"]));
        var error = Assert.Throws<InputException>(() => ModelFile.Locate(folder["out"]));
        Assert.Contains("rank-2", error.Message, StringComparison.Ordinal);
    }

    private static SavedModel Read(string text) =>
        ModelFile.Read(InputSource.FromBytes("m.json", Encoding.UTF8.GetBytes(text)), "pca");
}
