using System.Numerics;
using System.Runtime.InteropServices;
using Expp.Numerics;

namespace Expp.Benchmarks.Kernels;

/// <summary>The system's OpenBLAS, where it is installed.</summary>
internal static unsafe partial class OpenBlas
{
    private const string Library = "libopenblas.so.0";

    /// <summary>The constants of the C interface, which say how a matrix lies in memory.</summary>
    private enum Layout
    {
        RowMajor = 101,
        AsItIs = 111,
        Turned = 112,
    }

    public static bool IsInstalled { get; } = NativeLibrary.TryLoad(Library, out _);

    /// <summary>The family of processors whose code OpenBLAS has chosen.</summary>
    public static string Kernel => Marshal.PtrToStringAnsi(CoreName())!;

    public static void Multiply<T>(Block<T> left, Block<T> right, Block<T> result, Transposed transposed)
        where T : unmanaged, INumber<T>
    {
        Layout leftForm = transposed == Transposed.Left ? Layout.Turned : Layout.AsItIs;
        fixed (T* leftEntries = &left.First, rightEntries = &right.First, resultEntries = &result.First)
        {
            if (typeof(T) == typeof(float))
                SingleProduct(Layout.RowMajor, leftForm, Layout.AsItIs, result.Rows, result.Columns, right.Rows,
                    scale: 1, leftEntries, left.Stride, rightEntries, right.Stride, keep: 0, resultEntries, result.Stride);
            else
                DoubleProduct(Layout.RowMajor, leftForm, Layout.AsItIs, result.Rows, result.Columns, right.Rows,
                    scale: 1, leftEntries, left.Stride, rightEntries, right.Stride, keep: 0, resultEntries, result.Stride);
        }
    }

    [LibraryImport(Library, EntryPoint = "openblas_get_corename")]
    private static partial nint CoreName();

    [LibraryImport(Library, EntryPoint = "cblas_sgemm")]
    private static partial void SingleProduct(Layout order, Layout leftForm, Layout rightForm, int rows, int columns, int depth,
        float scale, void* left, int leftStride, void* right, int rightStride, float keep, void* result, int resultStride);

    [LibraryImport(Library, EntryPoint = "cblas_dgemm")]
    private static partial void DoubleProduct(Layout order, Layout leftForm, Layout rightForm, int rows, int columns, int depth,
        double scale, void* left, int leftStride, void* right, int rightStride, double keep, void* result, int resultStride);
}
