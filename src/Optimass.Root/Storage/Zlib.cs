using System.IO.Compression;
using System.Runtime.CompilerServices;

namespace Optimass.Root.Storage;

/// <summary>
/// zlib, which is TTree's default. libdeflate, which many systems have, is faster than .NET's streaming decoder.
/// </summary>
internal static unsafe class Zlib
{
    private static readonly nint Allocate = Find("alloc_decompressor"), Free = Find("free_decompressor");
    private static readonly nint NativeDecoder = Allocate != 0 && Free != 0 ? Find("zlib_decompress") : 0;

    public static bool Expand(ReadOnlySpan<byte> packed, Span<byte> full) =>
        NativeDecoder != 0 ? ExpandNatively(packed, full) : ExpandManaged(packed, full);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool ExpandManaged(ReadOnlySpan<byte> packed, Span<byte> full) =>
        Compression.Drain(packed, full, stream => new ZLibStream(stream, CompressionMode.Decompress));

    private static nint Find(string function) => SystemLibrary.Find("deflate", 0, "libdeflate_" + function);

    private static bool ExpandNatively(ReadOnlySpan<byte> packed, Span<byte> full)
    {
        var decode = (delegate* unmanaged<nint, byte*, nuint, byte*, nuint, nuint*, int>)NativeDecoder;
        nint decoder = ((delegate* unmanaged<nint>)Allocate)();
        if (decoder == 0)
            return ExpandManaged(packed, full);

        // With nowhere to report the length, it demands exactly the one given.
        int status;
        fixed (byte* input = packed, output = full)
            status = decode(decoder, input, (nuint)packed.Length, output, (nuint)full.Length, null);
        ((delegate* unmanaged<nint, void>)Free)(decoder);
        return status == 0;
    }
}
