using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Expp.Numerics;

/// <summary>
/// Runs kernels on the widest register that this processor has at full speed. <c>Vector&lt;T&gt;</c> would stop at 256 bits.
/// </summary>
internal static class Simd
{
    /// <summary>The size of the widest register and of a cache line, to which rows are aligned and padded.</summary>
    public const int Alignment = 64;

    public static int Bits
    {
        get
        {
            if (Vector512.IsHardwareAccelerated)
                return 512;
            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    /// <summary>How many numbers of this type the register holds.</summary>
    public static int Lanes<T>() where T : unmanaged => Bits / 8 / Unsafe.SizeOf<T>();

    /// <summary>Runs a kernel at the best width.</summary>
    public static void Run<T, TKernel>(scoped ref TKernel kernel)
        where T : unmanaged
        where TKernel : IKernel<T>, allows ref struct
    {
        if (Vector512.IsHardwareAccelerated)
            kernel.Run<Simd512<T>>();
        else if (Vector256.IsHardwareAccelerated)
            kernel.Run<Simd256<T>>();
        else
            kernel.Run<Simd128<T>>();
    }
}

/// <summary>A loop's arguments, and the loop at any width.</summary>
internal interface IKernel<T> where T : unmanaged
{
    void Run<TVector>() where TVector : struct, ISimd<TVector, T>;
}
