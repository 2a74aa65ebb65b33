using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Expp.Numerics;

/// <summary>The widest register that this processor runs at full speed. <c>Vector&lt;T&gt;</c> would stop at 256 bits.</summary>
internal static class Simd
{
    /// <summary>The size of the widest register and of a cache line, to which rows are aligned and padded.</summary>
    public const int Alignment = 64;

    public static int Bits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    /// <summary>Runs a kernel at the best width.</summary>
    public static void Run<T, TKernel>(scoped ref TKernel kernel) where T : unmanaged where TKernel : IKernel<T>, allows ref struct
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

// The runtime's own width-generic interface is not public, so each width forwards to its vector type here.
internal readonly struct Simd512<T>(Vector512<T> lanes) : ISimd<Simd512<T>, T> where T : unmanaged
{
    private readonly Vector512<T> lanes = lanes;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(AggressiveInlining)] public static Simd512<T> Create(T value) => new(Vector512.Create(value));
    [MethodImpl(AggressiveInlining)] public static Simd512<T> Load(in T first) => new(Vector512.LoadUnsafe(in first));
    [MethodImpl(AggressiveInlining)] public static void Store(Simd512<T> value, ref T first) => value.lanes.StoreUnsafe(ref first);
    [MethodImpl(AggressiveInlining)] public static Simd512<T> operator +(Simd512<T> a, Simd512<T> b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd512<T> operator -(Simd512<T> a, Simd512<T> b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd512<T> operator *(Simd512<T> a, Simd512<T> b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd512<T> operator /(Simd512<T> a, Simd512<T> b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd512<T> operator &(Simd512<T> a, Simd512<T> b) => new(a.lanes & b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd512<T> operator |(Simd512<T> a, Simd512<T> b) => new(a.lanes | b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd512<T> operator ^(Simd512<T> a, Simd512<T> b) => new(a.lanes ^ b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd512<T> Min(Simd512<T> a, Simd512<T> b) => new(Vector512.MinNative(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd512<T> Max(Simd512<T> a, Simd512<T> b) => new(Vector512.MaxNative(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd512<T> Abs(Simd512<T> value) => new(Vector512.Abs(value.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd512<T> Sqrt(Simd512<T> value) => new(Vector512.Sqrt(value.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd512<T> Equal(Simd512<T> a, Simd512<T> b) => new(Vector512.Equals(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd512<T> LessThan(Simd512<T> a, Simd512<T> b) => new(Vector512.LessThan(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static ulong Bits(Simd512<T> mask) => mask.lanes.ExtractMostSignificantBits();
    [MethodImpl(AggressiveInlining)] public static T Sum(Simd512<T> value) => Vector512.Sum(value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Simd512<T> Select(Simd512<T> mask, Simd512<T> a, Simd512<T> b) => new(Vector512.ConditionalSelect(mask.lanes, a.lanes, b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Simd512<T> MultiplyAdd(Simd512<T> a, Simd512<T> b, Simd512<T> c) => new(
        typeof(T) == typeof(float) ? Vector512.MultiplyAddEstimate(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, T>()
        : typeof(T) == typeof(double) ? Vector512.MultiplyAddEstimate(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, T>()
        : a.lanes * b.lanes + c.lanes);
}

internal readonly struct Simd256<T>(Vector256<T> lanes) : ISimd<Simd256<T>, T> where T : unmanaged
{
    private readonly Vector256<T> lanes = lanes;

    public static int Count => Vector256<T>.Count;

    [MethodImpl(AggressiveInlining)] public static Simd256<T> Create(T value) => new(Vector256.Create(value));
    [MethodImpl(AggressiveInlining)] public static Simd256<T> Load(in T first) => new(Vector256.LoadUnsafe(in first));
    [MethodImpl(AggressiveInlining)] public static void Store(Simd256<T> value, ref T first) => value.lanes.StoreUnsafe(ref first);
    [MethodImpl(AggressiveInlining)] public static Simd256<T> operator +(Simd256<T> a, Simd256<T> b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256<T> operator -(Simd256<T> a, Simd256<T> b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256<T> operator *(Simd256<T> a, Simd256<T> b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256<T> operator /(Simd256<T> a, Simd256<T> b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256<T> operator &(Simd256<T> a, Simd256<T> b) => new(a.lanes & b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256<T> operator |(Simd256<T> a, Simd256<T> b) => new(a.lanes | b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256<T> operator ^(Simd256<T> a, Simd256<T> b) => new(a.lanes ^ b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd256<T> Min(Simd256<T> a, Simd256<T> b) => new(Vector256.MinNative(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256<T> Max(Simd256<T> a, Simd256<T> b) => new(Vector256.MaxNative(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256<T> Abs(Simd256<T> value) => new(Vector256.Abs(value.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256<T> Sqrt(Simd256<T> value) => new(Vector256.Sqrt(value.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256<T> Equal(Simd256<T> a, Simd256<T> b) => new(Vector256.Equals(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd256<T> LessThan(Simd256<T> a, Simd256<T> b) => new(Vector256.LessThan(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static ulong Bits(Simd256<T> mask) => mask.lanes.ExtractMostSignificantBits();
    [MethodImpl(AggressiveInlining)] public static T Sum(Simd256<T> value) => Vector256.Sum(value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Simd256<T> Select(Simd256<T> mask, Simd256<T> a, Simd256<T> b) => new(Vector256.ConditionalSelect(mask.lanes, a.lanes, b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Simd256<T> MultiplyAdd(Simd256<T> a, Simd256<T> b, Simd256<T> c) => new(
        typeof(T) == typeof(float) ? Vector256.MultiplyAddEstimate(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, T>()
        : typeof(T) == typeof(double) ? Vector256.MultiplyAddEstimate(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, T>()
        : a.lanes * b.lanes + c.lanes);
}

internal readonly struct Simd128<T>(Vector128<T> lanes) : ISimd<Simd128<T>, T> where T : unmanaged
{
    private readonly Vector128<T> lanes = lanes;

    public static int Count => Vector128<T>.Count;

    [MethodImpl(AggressiveInlining)] public static Simd128<T> Create(T value) => new(Vector128.Create(value));
    [MethodImpl(AggressiveInlining)] public static Simd128<T> Load(in T first) => new(Vector128.LoadUnsafe(in first));
    [MethodImpl(AggressiveInlining)] public static void Store(Simd128<T> value, ref T first) => value.lanes.StoreUnsafe(ref first);
    [MethodImpl(AggressiveInlining)] public static Simd128<T> operator +(Simd128<T> a, Simd128<T> b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128<T> operator -(Simd128<T> a, Simd128<T> b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128<T> operator *(Simd128<T> a, Simd128<T> b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128<T> operator /(Simd128<T> a, Simd128<T> b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128<T> operator &(Simd128<T> a, Simd128<T> b) => new(a.lanes & b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128<T> operator |(Simd128<T> a, Simd128<T> b) => new(a.lanes | b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128<T> operator ^(Simd128<T> a, Simd128<T> b) => new(a.lanes ^ b.lanes);
    [MethodImpl(AggressiveInlining)] public static Simd128<T> Min(Simd128<T> a, Simd128<T> b) => new(Vector128.MinNative(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128<T> Max(Simd128<T> a, Simd128<T> b) => new(Vector128.MaxNative(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128<T> Abs(Simd128<T> value) => new(Vector128.Abs(value.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128<T> Sqrt(Simd128<T> value) => new(Vector128.Sqrt(value.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128<T> Equal(Simd128<T> a, Simd128<T> b) => new(Vector128.Equals(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static Simd128<T> LessThan(Simd128<T> a, Simd128<T> b) => new(Vector128.LessThan(a.lanes, b.lanes));
    [MethodImpl(AggressiveInlining)] public static ulong Bits(Simd128<T> mask) => mask.lanes.ExtractMostSignificantBits();
    [MethodImpl(AggressiveInlining)] public static T Sum(Simd128<T> value) => Vector128.Sum(value.lanes);

    [MethodImpl(AggressiveInlining)]
    public static Simd128<T> Select(Simd128<T> mask, Simd128<T> a, Simd128<T> b) => new(Vector128.ConditionalSelect(mask.lanes, a.lanes, b.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Simd128<T> MultiplyAdd(Simd128<T> a, Simd128<T> b, Simd128<T> c) => new(
        typeof(T) == typeof(float) ? Vector128.MultiplyAddEstimate(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, T>()
        : typeof(T) == typeof(double) ? Vector128.MultiplyAddEstimate(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, T>()
        : a.lanes * b.lanes + c.lanes);
}
