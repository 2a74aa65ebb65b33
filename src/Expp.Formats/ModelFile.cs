using System.Text.Json;
using Expp.Formats.Opening;
using Expp.Formats.Text;
using Expp.Numerics;

namespace Expp.Formats;

/// <summary>
/// Reads and writes <c>model.json</c>, which holds a <see cref="SavedModel"/>. Every release reads all earlier versions. A reader
/// passes over keys that it does not know, so any change to how a model is applied must raise the version.
/// </summary>
internal static class ModelFile
{
    /// <summary>The file's name within an output folder.</summary>
    public const string Name = "model.json";

    /// <summary>The value of the key <c>format</c>, which tells this file from other JSON.</summary>
    private const string Format = "expp-model";

    /// <summary>The version that this release writes, and the newest that it reads.</summary>
    private const int Version = 1;

    /// <summary>Writes the model as JSON, with every number at full precision.</summary>
    public static void Write(Stream stream, SavedModel model)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("format", Format);
        json.WriteNumber("version", Version);
        json.WriteString("problem", model.Problem);
        json.WritePropertyName("features");
        WriteTexts(json, model.Features);
        json.WriteStartObject("texts");
        foreach (var (name, texts) in model.Texts)
        {
            json.WritePropertyName(name);
            WriteTexts(json, texts);
        }
        json.WriteEndObject();
        json.WriteStartObject("vectors");
        foreach (var (name, vector) in model.Vectors)
        {
            json.WritePropertyName(name);
            WriteNumbers(json, vector);
        }
        json.WriteEndObject();
        json.WriteStartArray("components");
        for (int component = 0; component < model.Components.Rows; component++)
            WriteNumbers(json, model.Components.Row(component));
        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>Reads a model, and checks that it was made for this problem: <c>pca</c> or <c>onmf</c>.</summary>
    /// <exception cref="InputException">The file is damaged, is another problem's, or comes from a later release.</exception>
    public static SavedModel Read(InputSource source, string problem, ReadOptions? options = null) =>
        Reading.Run(source, options, reading => Read(reading, problem), CancellationToken.None);

    /// <summary>The model's path, given an output folder or the file itself.</summary>
    /// <exception cref="InputException">The folder holds no model.</exception>
    public static string Locate(string path)
    {
        if (!Directory.Exists(path))
            return path;
        string file = Path.Combine(path, Name);
        if (File.Exists(file))
            return file;
        string[] below = [.. new DirectoryInfo(path).GetDirectories()
            .Where(folder => File.Exists(Path.Combine(folder.FullName, Name)))
            .Select(folder => folder.Name)
            .Order(StringComparer.Ordinal)];
        string remedy = below.Length > 0
            ? $"It holds several results, so name one of its folders: {Phrases.List(below)}."
            : "Fit the components again, and save them there.";
        throw new InputException($"{path}: this folder has no {Name}. {remedy}");
    }

    private static SavedModel Read(Reading reading, string problem)
    {
        using Stream stream = reading.Source.OpenRaw();
        try
        {
            using var document = JsonDocument.Parse(stream);
            CheckHeading(reading, document.RootElement, problem);
            SavedModel model = Parse(document.RootElement, problem) with { Source = reading.Source.Name };
            if (model.Components.Columns == model.Features.Count)
                return model;
            throw reading.Error($"the saved model is damaged: it names {Phrases.Count(model.Features.Count, "feature")}, "
                + $"but its components have {model.Components.Columns}.");
        }
        catch (JsonException error)
        {
            throw reading.Error($"this is not a whole saved model: line {error.LineNumber + 1} is not JSON.", error);
        }
        catch (Exception error) when (error is KeyNotFoundException or InvalidOperationException or FormatException
            or ArgumentException)
        {
            throw reading.Error("the saved model is damaged: a key is missing, or holds the wrong kind of value.", error);
        }
    }

    private static void CheckHeading(Reading reading, JsonElement root, string problem)
    {
        bool isModel = root.ValueKind == JsonValueKind.Object
            && root.TryGetProperty("format", out JsonElement format)
            && format.ToString() == Format;
        if (!isModel)
            throw reading.Error($"this is not a saved model. Name an output folder, or the {Name} in it.");
        int version = root.GetProperty("version").GetInt32();
        if (version > Version)
        {
            throw reading.Error(
                $"this model has version {version}, and this release of expp reads up to {Version}. Upgrade to use it.");
        }
        if (version < 1)
            throw reading.Error($"the saved model is damaged: there is no version {version}.");
        string savedProblem = Text(root.GetProperty("problem"));
        if (savedProblem != problem)
            throw reading.Error($"this model was saved by {Phrases.Quote(savedProblem)}, so '{problem}' cannot apply it.");
    }

    private static SavedModel Parse(JsonElement root, string problem)
    {
        double[][] rows = [.. root.GetProperty("components").EnumerateArray().Select(Numbers)];
        return new SavedModel(problem, Texts(root.GetProperty("features")), DenseMatrix.FromRows(rows))
        {
            Vectors = root.GetProperty("vectors").EnumerateObject().ToDictionary(key => key.Name, key => Numbers(key.Value)),
            Texts = root.GetProperty("texts").EnumerateObject().ToDictionary(key => key.Name, key => Texts(key.Value)),
        };
    }

    private static string Text(JsonElement element) => element.GetString() ?? throw new FormatException("A text is null.");

    private static string[] Texts(JsonElement array) => [.. array.EnumerateArray().Select(Text)];

    private static double[] Numbers(JsonElement array) => [.. array.EnumerateArray().Select(number => number.GetDouble())];

    private static void WriteTexts(Utf8JsonWriter json, IEnumerable<string> texts)
    {
        json.WriteStartArray();
        foreach (string text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    private static void WriteNumbers(Utf8JsonWriter json, ReadOnlySpan<double> numbers)
    {
        json.WriteStartArray();
        foreach (double number in numbers)
            json.WriteNumberValue(number);
        json.WriteEndArray();
        // The writer would otherwise hold the whole file in memory.
        json.Flush();
    }
}
