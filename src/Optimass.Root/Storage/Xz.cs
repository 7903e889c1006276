using System.Runtime.CompilerServices;
using SharpCompress.Compressors.Xz;

namespace Optimass.Root.Storage;

/// <summary>LZMA in the xz container, in which CMS keeps NanoAOD. Nearly every Linux and macOS has liblzma.</summary>
internal static unsafe class Xz
{
    /// <summary>Twice the dictionary of the highest preset, so that a corrupt header cannot ask for gigabytes.</summary>
    private const ulong MostMemory = 128 << 20;

    private static readonly nint NativeDecoder = SystemLibrary.Find("lzma", 5, "lzma_stream_buffer_decode");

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
