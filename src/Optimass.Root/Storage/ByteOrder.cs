using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Optimass.Root.Storage;

internal static class ByteOrder
{
    /// <summary>
    /// Converts numbers of a size between big-endian and the little-endian order of all machines that we run on.
    /// </summary>
    public static void Reverse(ReadOnlySpan<byte> source, Span<byte> destination, int size)
    {
        if (size == sizeof(int))
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(source), MemoryMarshal.Cast<byte, int>(destination));
        else if (size == sizeof(long))
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, long>(source), MemoryMarshal.Cast<byte, long>(destination));
        else if (size == sizeof(short))
            BinaryPrimitives.ReverseEndianness(
                MemoryMarshal.Cast<byte, short>(source), MemoryMarshal.Cast<byte, short>(destination));
        else
            source.CopyTo(destination);
    }
}
