using System.IO.Compression;
using Optimass.Root.Storage;

namespace Optimass.Root.Writing;

/// <summary>Writes compression blocks with zlib at level 1, which is ROOT's default and which every reader has.</summary>
internal static class BlockCompressor
{
    /// <summary>100 times the algorithm, plus the level.</summary>
    public const int Setting = 101;

    /// <summary>Ample for the headers and the checksum that zlib adds to a block.</summary>
    private const int LongestFrame = 1024;

    /// <summary>Appends the blocks, or the data itself if they would be no shorter.</summary>
    public static void Append(ReadOnlySpan<byte> data, BufferWriter stored)
    {
        // Half the largest size leaves room for a block that grows.
        const int BlockSize = Compression.LargestBlock / 2;
        int start = stored.Length;
        for (int done = 0; done < data.Length; done += BlockSize)
        {
            ReadOnlySpan<byte> block = data[done..Math.Min(done + BlockSize, data.Length)];

            // At worst a byte takes nine bits.
            using var buffer = new PooledBytes(block.Length + block.Length / 8 + LongestFrame);
            using var packed = new MemoryStream(buffer.Array);
            using (var zlib = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = Setting % 100 }, true))
                zlib.Write(block);
            int size = (int)packed.Position;
            stored.Write([(byte)'Z', (byte)'L', 8, (byte)size, (byte)(size >> 8), (byte)(size >> 16)]);
            stored.Write([(byte)block.Length, (byte)(block.Length >> 8), (byte)(block.Length >> 16)]);
            stored.Write(buffer.Array.AsSpan(0, size));
        }

        if (stored.Length - start >= data.Length)
        {
            stored.Length = start;
            stored.Write(data);
        }
    }
}
