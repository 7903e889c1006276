using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SharpCompress.Compressors.Xz;

namespace Optimass.Root.Storage;

/// <summary>
/// LZMA in the xz container, in which CMS keeps NanoAOD. Nearly every Linux and macOS has liblzma, which is several times as
/// fast as the managed decoder that serves elsewhere.
/// </summary>
internal static unsafe class Xz
{
    /// <summary>Twice the dictionary of the highest preset, so that a corrupt header cannot ask for gigabytes.</summary>
    private const ulong MostMemory = 128 << 20;

    /// <summary>lzma_stream_buffer_decode, or 0.</summary>
    private static readonly nint NativeDecoder =
        NativeLibrary.TryLoad(OperatingSystem.IsMacOS() ? "/usr/lib/liblzma.5.dylib" : "liblzma.so.5", out nint library)
        && NativeLibrary.TryGetExport(library, "lzma_stream_buffer_decode", out nint decoder) ? decoder : 0;

    public static bool Expand(ReadOnlySpan<byte> packed, Span<byte> full) =>
        NativeDecoder != 0 ? ExpandNatively(packed, full) : ExpandManaged(packed, full);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool ExpandManaged(ReadOnlySpan<byte> packed, Span<byte> full) =>
        Compression.Drain(packed, full, stream => new XZStream(stream));

    private static bool ExpandNatively(ReadOnlySpan<byte> packed, Span<byte> full)
    {
        var decode = (delegate* unmanaged<ulong*, uint, void*, byte*, nuint*, nuint, byte*, nuint*, nuint, int>)NativeDecoder;
        ulong memory = MostMemory;
        nuint read = 0, written = 0;
        fixed (byte* input = packed, output = full)
        {
            return decode(&memory, 0, null, input, &read, (nuint)packed.Length, output, &written, (nuint)full.Length) == 0
                && written == (nuint)full.Length;
        }
    }
}
