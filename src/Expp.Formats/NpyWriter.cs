using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using Expp.Formats.Arrays;

namespace Expp.Formats;

/// <summary>Writes NumPy's <c>.npy</c> files from values in C order. The stream is left open.</summary>
internal static class NpyWriter
{
    /// <summary>Writes an array of complex128.</summary>
    public static void Write(Stream stream, IReadOnlyList<int> shape, ReadOnlySpan<Complex> values) =>
        Write(stream, shape, values, "<c16");

    /// <summary>Writes an array of float64.</summary>
    public static void Write(Stream stream, IReadOnlyList<int> shape, ReadOnlySpan<double> values) =>
        Write(stream, shape, values, "<f8");

    /// <summary>Writes an array of uint8.</summary>
    public static void Write(Stream stream, IReadOnlyList<int> shape, ReadOnlySpan<byte> values) =>
        Write(stream, shape, values, "|u1");

    private static void Write<T>(Stream stream, IReadOnlyList<int> shape, ReadOnlySpan<T> values, string type) where T : struct
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(shape);
        string sizes = string.Join(", ", shape) + (shape.Count == 1 ? "," : "");
        if (shape.Any(length => length < 0) || StoredArray.Count([.. shape]) != values.Length)
            throw new ArgumentException($"An array of shape ({sizes}) cannot hold {values.Length} values.");
        string header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({sizes}), }}";
        // With the ten bytes before it, the header fills a multiple of 64.
        header = header.PadRight((header.Length + 11 + 63) / 64 * 64 - 11) + "\n";
        stream.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, (byte)(header.Length >> 8),
            .. Encoding.ASCII.GetBytes(header)]);
        // In pieces, since one span holds at most 2 GiB of bytes.
        for (int length; !values.IsEmpty; values = values[length..])
            stream.Write(MemoryMarshal.AsBytes(values[..(length = Math.Min(values.Length, 1 << 20))]));
    }
}
