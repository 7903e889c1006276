using System.Runtime.CompilerServices;

namespace Optimass.Root.Storage;

/// <summary>Zstandard, which is RNTuple's default. Nearly every Linux has libzstd, since its package manager needs it.</summary>
internal static unsafe class Zstandard
{
    private static readonly nint NativeDecoder = SystemLibrary.Find("zstd", 1, "ZSTD_decompress");

    [ThreadStatic]
    private static object? managedDecoder;

    public static bool Expand(ReadOnlySpan<byte> packed, Span<byte> full) =>
        NativeDecoder != 0 ? ExpandNatively(packed, full) : ExpandManaged(packed, full);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool ExpandManaged(ReadOnlySpan<byte> packed, Span<byte> full) =>
        ((ZstdSharp.Decompressor)(managedDecoder ??= new ZstdSharp.Decompressor())).Unwrap(packed, full) == full.Length;

    private static bool ExpandNatively(ReadOnlySpan<byte> packed, Span<byte> full)
    {
        var decode = (delegate* unmanaged<byte*, nuint, byte*, nuint, nuint>)NativeDecoder;
        fixed (byte* input = packed, output = full)
            return decode(output, (nuint)full.Length, input, (nuint)packed.Length) == (nuint)full.Length;
    }
}
