using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Optimass.Root.Storage;

namespace Optimass.Root.Trees;

/// <summary>A TBasket: consecutive entries of one branch, decompressed.</summary>
internal sealed class Basket : IBlock
{
    /// <summary>The I/O feature by which offsets are left out where a counter implies them, and else stored as sizes.</summary>
    private const byte GenerateOffsetMap = 1;

    private readonly PooledBytes bytes;
    private int[]? offsets;

    private Basket(PooledBytes bytes, int length, int entries) => (this.bytes, Length, Entries) = (bytes, length, entries);

    public byte[] Bytes => bytes.Array;

    /// <summary>The bytes that the entries take.</summary>
    public int Length { get; }

    public int Entries { get; }

    public int Size => bytes.Length;

    /// <summary>Where each entry starts and the last one ends. Empty if all are of one size.</summary>
    public ReadOnlySpan<int> Offsets => offsets.AsSpan(0, offsets is null ? 0 : Entries + 1);

    public int StartOf(int entry) => offsets is null ? entry * (Length / Entries) : offsets[entry];

    public static Basket Read(FileSource source, long position, long size)
    {
        using PooledBytes record = source.Rent(position, size);
        var reader = new BufferReader(record.Array, 0, record.Length);
        Header header = Header.Read(reader);
        if (header.Key.Bytes != size || header.Key.ClassName != "TBasket")
            throw new RootFormatException($"there is no basket at byte {position}.");
        reader.SkipTo(header.Key.KeyLength);
        PooledBytes bytes = Compression.Expand(reader.Take(reader.Remaining), header.Key.ObjectLength);

        reader = new BufferReader(bytes.Array, 0, bytes.Length);
        var basket = new Basket(bytes, reader.Take(header.Length).Length, header.Entries);
        if (reader.Remaining > 0)
            basket.ReadOffsets(reader.Take(sizeof(int) * (long)reader.ReadCount()), header);
        return basket;
    }

    /// <summary>Reads a basket that was not yet full when its tree was saved, and so lies within the tree's record.</summary>
    public static Func<Basket>? ReadEmbedded(BufferReader reader)
    {
        // The flag's last digit is 2 if there are no offsets. It has 10 added for the data, 40 for displacements, and 80 if the
        // offsets are to be generated.
        Header header = Header.Read(reader);
        int flag = header.Flag % 80;
        if (header.Entries == 0 || (flag != 1 && flag <= 10))
            return null;
        ReadOnlyMemory<byte> TakeMemory(long count) => reader.Bytes.AsMemory(reader.Position, reader.Take(count).Length);
        bool hasOffsets = header.Flag < 80 && flag % 10 != 2;
        ReadOnlyMemory<byte> table = hasOffsets ? TakeMemory(sizeof(int) * (long)reader.ReadCount()) : default;
        if (hasOffsets && flag > 40)
            reader.Take(sizeof(int) * (long)reader.ReadCount());
        reader.Take(header.Key.KeyLength);
        ReadOnlyMemory<byte> data = TakeMemory(header.Length);
        return () =>
        {
            var basket = new Basket(Compression.Expand(data.Span, data.Length), data.Length, header.Entries);
            if (hasOffsets)
                basket.ReadOffsets(table.Span, header with { Features = 0 });
            return basket;
        };
    }

    /// <summary>Settles where the entries of a basket without offsets start: by their sizes, or else at equal steps.</summary>
    public void Divide(Func<int[]>? findSizes)
    {
        if (offsets is not null)
            return;
        if (findSizes is null)
        {
            if (Length % Entries != 0)
                throw BadOffsets();
            return;
        }

        int[] sizes = findSizes();
        offsets = ArrayPool<int>.Shared.Rent(Entries + 1);
        sizes.CopyTo(offsets, 1);
        Accumulate(offsets.AsSpan(0, Entries + 1));
        if (offsets[Entries] != Length)
            throw BadOffsets();
        Rebase(offsets.AsSpan(0, Entries + 1), 0);
    }

    public void Dispose()
    {
        bytes.Dispose();
        if (offsets is not null)
            ArrayPool<int>.Shared.Return(offsets);
    }

    private static RootFormatException BadOffsets() => new("the entries of a basket do not add up to its size.");

    private static void Accumulate(Span<int> sizes)
    {
        sizes[0] = 0;
        for (int i = 1; i < sizes.Length; i++)
            sizes[i] += sizes[i - 1];
    }

    private void ReadOffsets(ReadOnlySpan<byte> table, Header header)
    {
        if (table.Length / sizeof(int) < Entries)
            throw BadOffsets();
        offsets = ArrayPool<int>.Shared.Rent(Entries + 1);
        Span<int> starts = offsets.AsSpan(0, Entries);
        BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(table)[..Entries], starts);
        bool areSizes = (header.Features & GenerateOffsetMap) != 0;
        if (areSizes)
            Accumulate(starts);
        Rebase(starts, areSizes ? 0 : header.Key.KeyLength);
        offsets[Entries] = Length;
    }

    /// <summary>Counts offsets from the start of the data, and checks that they rise and stay within it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rebase(Span<int> starts, int origin)
    {
        int previous = 0;
        foreach (ref int start in starts)
        {
            start -= origin;
            if (start < previous)
                throw BadOffsets();
            previous = start;
        }

        if (previous > Length)
            throw BadOffsets();
    }

    private sealed record Header(Key Key, byte Features, int Entries, long Length, int Flag)
    {
        public static Header Read(BufferReader reader)
        {
            Key key = Key.Read(reader);
            reader.Take(6); // the version, fBufferSize
            byte features = reader.ReadInt32() < 0 ? reader.ReadByte() : (byte)0;
            int entries = reader.ReadInt32();
            long last = reader.ReadInt32();
            if ((features & ~GenerateOffsetMap) != 0)
                throw new RootFormatException("a basket uses an I/O feature that is newer than this reader.");
            return entries >= 0 ? new Header(key, features, entries, last - key.KeyLength, reader.ReadByte()) : throw BadOffsets();
        }
    }
}
