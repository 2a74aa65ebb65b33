using System.Numerics;
using System.Runtime.InteropServices;
using Expp.Numerics;

namespace Expp.Benchmarks.Kernels;

/// <summary>The system's OpenBLAS, where it is installed.</summary>
internal static unsafe partial class OpenBlas
{
    private const string Library = "libopenblas.so.0";
    private const int RowMajor = 101, AsItIs = 111, Turned = 112;

    public static bool IsInstalled { get; } = NativeLibrary.TryLoad(Library, out _);

    public static string Kernel => Marshal.PtrToStringAnsi(CoreName())!;

    public static void Multiply<T>(Block<T> left, Block<T> right, Block<T> result, Transposed transposed)
        where T : unmanaged, INumber<T>
    {
        var (form, depth) = transposed == Transposed.Left ? (Turned, left.Rows) : (AsItIs, left.Columns);
        fixed (T* a = &left.First, b = &right.First, c = &result.First)
        {
            if (typeof(T) == typeof(float))
                SingleProduct(
                    RowMajor, form, AsItIs, result.Rows, result.Columns, depth, 1, a, left.Stride, b, right.Stride, 0, c,
                    result.Stride);
            else
                DoubleProduct(
                    RowMajor, form, AsItIs, result.Rows, result.Columns, depth, 1, a, left.Stride, b, right.Stride, 0, c,
                    result.Stride);
        }
    }

    [LibraryImport(Library, EntryPoint = "openblas_get_corename")]
    private static partial nint CoreName();

    [LibraryImport(Library, EntryPoint = "cblas_sgemm")]
    private static partial void SingleProduct(int order, int leftForm, int rightForm, int rows, int columns, int depth,
        float scale, void* left, int leftStride, void* right, int rightStride, float keep, void* result, int resultStride);

    [LibraryImport(Library, EntryPoint = "cblas_dgemm")]
    private static partial void DoubleProduct(int order, int leftForm, int rightForm, int rows, int columns, int depth,
        double scale, void* left, int leftStride, void* right, int rightStride, double keep, void* result, int resultStride);
}
