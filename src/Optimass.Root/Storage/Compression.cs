using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using K4os.Compression.LZ4;

namespace Optimass.Root.Storage;

/// <summary>
/// ROOT's compression blocks. Each starts with two letters for the algorithm, a byte for its method, and its compressed and
/// its full size in three little-endian bytes each. Every algorithm has a method of its own, so that its library is loaded
/// only for a file that uses it.
/// </summary>
internal static class Compression
{
    public const int HeaderLength = 9, LargestBlock = 0xff_ffff;

    /// <summary>Few large blocks of events are compressed by more than this.</summary>
    private const long UsualRatio = 8;

    /// <summary>Decompresses, or copies data that is stored at its full length.</summary>
    public static PooledBytes Expand(ReadOnlySpan<byte> stored, long length)
    {
        if (stored.Length == length)
        {
            var copy = new PooledBytes(stored.Length);
            stored.CopyTo(copy.Span);
            return copy;
        }

        if (length < 0 || length > Array.MaxLength)
            throw Mismatch();

        // Beyond this, the buffer grows only as blocks prove to be real.
        var bytes = new PooledBytes((int)Math.Min(length, Math.Max(LargestBlock, UsualRatio * stored.Length)));
        int filled = 0;
        while (filled < length)
        {
            if (stored.Length < HeaderLength)
                throw Mismatch();
            int packed = Size(stored[3..]), full = Size(stored[6..]);
            if (packed > stored.Length - HeaderLength || full > length - filled || full == 0)
                throw Mismatch();
            if (filled + full > bytes.Length)
            {
                using PooledBytes smaller = bytes;
                bytes = new PooledBytes((int)Math.Min(length, 4L * smaller.Length));
                smaller.Span.CopyTo(bytes.Span);
            }

            ExpandBlock(stored[..2], stored.Slice(HeaderLength, packed), bytes.Span.Slice(filled, full));
            stored = stored[(HeaderLength + packed)..];
            filled += full;
        }

        return bytes;
    }

    private static int Size(ReadOnlySpan<byte> bytes) => bytes[0] | bytes[1] << 8 | bytes[2] << 16;

    private static RootFormatException Mismatch() => new("the sizes of its compressed blocks do not add up.");

    private static void ExpandBlock(ReadOnlySpan<byte> algorithm, ReadOnlySpan<byte> packed, Span<byte> full)
    {
        bool isWhole;
        try
        {
            isWhole = ((char)algorithm[0], (char)algorithm[1]) switch
            {
                ('Z', 'L') => Zlib.Expand(packed, full),
                ('C', 'S') => Drain(packed, full, stream => new DeflateStream(stream, CompressionMode.Decompress)),
                ('X', 'Z') => Xz.Expand(packed, full),
                ('L', '4') => ExpandLz4(packed, full),
                ('Z', 'S') => Zstandard.Expand(packed, full),
                _ => throw new RootFormatException("a compressed block names no known algorithm."),
            };
        }
        catch (Exception fault) when (fault is not (RootFormatException or FileNotFoundException))
        {
            // The libraries answer bad data with exceptions of all kinds.
            throw new RootFormatException("a compressed block is corrupt.", fault);
        }

        if (!isWhole)
            throw new RootFormatException("a compressed block is corrupt.");
    }

    /// <summary>Reads a decoder to its end, where it tests its checksum, and answers whether the length was right.</summary>
    public static unsafe bool Drain(ReadOnlySpan<byte> packed, Span<byte> full, Func<Stream, Stream> decode)
    {
        fixed (byte* start = packed)
        {
            using Stream decoder = decode(new UnmanagedMemoryStream(start, packed.Length));
            return decoder.ReadAtLeast(full, full.Length, throwOnEndOfStream: false) == full.Length
                && decoder.Read(stackalloc byte[1]) == 0;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool ExpandLz4(ReadOnlySpan<byte> packed, Span<byte> full) =>
        BinaryPrimitives.ReadUInt64BigEndian(packed) == XxHash64.HashToUInt64(packed[sizeof(ulong)..])
        && LZ4Codec.Decode(packed[sizeof(ulong)..], full) == full.Length;
}
