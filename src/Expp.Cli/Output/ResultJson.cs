using System.Numerics;
using System.Text.Encodings.Web;
using System.Text.Json;
using Expp.Cli.Inputs;
using Expp.Numerics;

namespace Expp.Cli.Output;

/// <summary>Writes results as JSON, with numbers at full precision.</summary>
internal static class ResultJson
{
    /// <summary>A long array is passed on in pieces of this many bytes, so that it is never held twice.</summary>
    private const int PieceBytes = 1 << 16;

    /// <summary>A writer that leaves names as the user spelt them, and does not escape them for HTML.</summary>
    public static Utf8JsonWriter WriterTo(Stream stream) =>
        new(stream, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    /// <summary>One line for each result.</summary>
    public static void WriteLines(Stream stream, Report report, ResultHeader header)
    {
        foreach (ResultLine result in report.Results)
        {
            Write(stream, result, header);
            stream.Write("\n"u8);
        }
    }

    /// <summary>One JSON document: the result, or an array if there are several.</summary>
    public static void WriteDocument(Stream stream, Report report, ResultHeader header)
    {
        if (report.Results.Count == 1)
        {
            WriteLines(stream, report, header);
            return;
        }
        stream.Write("[\n"u8);
        for (int index = 0; index < report.Results.Count; index++)
        {
            if (index > 0)
                stream.Write(",\n"u8);
            Write(stream, report.Results[index], header);
        }
        stream.Write("\n]\n"u8);
    }

    public static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WritePropertyName(name);
        json.WriteArray(items, write);
    }

    public static void WriteArray<T>(this Utf8JsonWriter json, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray();
        foreach (T item in items)
        {
            write(item);
            if (json.BytesPending > PieceBytes)
                json.Flush();
        }
        json.WriteEndArray();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> items) =>
        json.WriteArray(name, items, json.WriteStringValue);

    public static void WriteNumbers<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items) where T : INumber<T> =>
        json.WriteArray(name, items, item => json.WriteNumberValue(double.CreateChecked(item)));

    public static void WriteRows(this Utf8JsonWriter json, string name, DenseMatrix matrix) =>
        json.WriteArray(name, Enumerable.Range(0, matrix.Rows), row =>
            json.WriteArray(matrix.Row(row).ToArray(), json.WriteNumberValue));

    private static void Write(Stream stream, ResultLine result, ResultHeader header)
    {
        using Utf8JsonWriter json = WriterTo(stream);
        json.WriteStartObject();
        json.WriteString("problem", header.Problem);
        json.WriteString("method", header.Method);
        json.WriteNumber("seed", header.Seed);
        json.WriteNumber("objective", result.Objective);
        json.WriteString("stop", JsonNamingPolicy.CamelCase.ConvertName(result.Stop.ToString()));
        json.WriteNumber("starts", result.Starts);
        json.WriteNumber("seconds", result.Elapsed.TotalSeconds);
        json.WriteNumber("readSeconds", header.ReadSeconds);
        json.WriteStrings("warnings", header.Warnings.Concat(result.Warnings));
        result.Fields(json);
        json.WriteInputs(header.Inputs);
        json.WriteEndObject();
    }
}
