using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;

namespace Optimass.Root.Storage;

/// <summary>What precedes a streamed object.</summary>
/// <param name="Version">The version of its class.</param>
/// <param name="End">Where the object ends, or -1 if it has no byte count.</param>
internal readonly record struct ObjectHeader(int Version, int End);

/// <summary>ROOT's big-endian serialisation, as TBufferFile reads it. Nothing is read past <see cref="End"/>.</summary>
internal sealed class BufferReader(byte[] bytes, int start, int end)
{
    /// <summary>Marks the first word of an object as its count of bytes.</summary>
    public const uint ByteCountMask = 0x4000_0000;

    /// <summary>The bit of a TObject that says that the number of its process follows.</summary>
    public const uint IsReferenced = 1 << 4;

    /// <summary>In place of a string's length, says that the length follows in four bytes.</summary>
    public const byte LongString = 255;

    public BufferReader(byte[] bytes)
        : this(bytes, 0, bytes.Length)
    {
    }

    public byte[] Bytes => bytes;

    public int Position { get; private set; } = start;

    public int End { get; private set; } = end;

    public int Remaining => End - Position;

    public void Restrict(int from, int to) => (Position, End) = (from, to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Take(long count)
    {
        if ((ulong)count > (ulong)Remaining)
            ThrowOverrun();
        Position += (int)count;
        return bytes.AsSpan(Position - (int)count, (int)count);
    }

    public void SkipTo(int position) => Take(position - (long)Position);

    public byte ReadByte() => Take(1)[0];

    public short ReadInt16() => BinaryPrimitives.ReadInt16BigEndian(Take(2));

    public ushort ReadUInt16() => BinaryPrimitives.ReadUInt16BigEndian(Take(2));

    public int ReadInt32() => BinaryPrimitives.ReadInt32BigEndian(Take(4));

    public uint ReadUInt32() => BinaryPrimitives.ReadUInt32BigEndian(Take(4));

    public long ReadInt64() => BinaryPrimitives.ReadInt64BigEndian(Take(8));

    /// <summary>A position in the file, which takes eight bytes in records that may lie beyond 2 GB.</summary>
    public long ReadSeek(bool isLarge) => isLarge ? ReadInt64() : ReadUInt32();

    /// <summary>The number of items that follow, each of which takes at least a byte.</summary>
    public int ReadCount()
    {
        int count = ReadInt32();
        if ((uint)count > (uint)Remaining)
            ThrowOverrun();
        return count;
    }

    public ReadOnlySpan<byte> ReadStringBytes()
    {
        int length = ReadByte();
        return Take(length == LongString ? ReadInt32() : length);
    }

    public string ReadString() => Encoding.UTF8.GetString(ReadStringBytes());

    public string ReadTerminatedString()
    {
        string text = Encoding.UTF8.GetString(Take(bytes.AsSpan(Position, Remaining).IndexOf((byte)0)));
        Position++;
        return text;
    }

    /// <summary>Reads a byte count if there is one, and answers where its object ends, or else -1.</summary>
    public int ReadByteCount()
    {
        if (Remaining < 4 || bytes[Position] >> 6 != ByteCountMask >> 30)
            return -1;
        uint count = ReadUInt32() & ~ByteCountMask;
        if (count > Remaining)
            ThrowOverrun();
        return Position + (int)count;
    }

    public ObjectHeader ReadHeader()
    {
        int objectEnd = ReadByteCount();
        return new ObjectHeader(ReadInt16(), objectEnd);
    }

    /// <summary>Checks that an object took exactly the bytes that it declared, which a wrong layout seldom does.</summary>
    public void Close(ObjectHeader header, string className)
    {
        if (header.End >= 0 && header.End != Position)
            throw new RootFormatException($"a {className} is not laid out as the file describes it.");
    }

    /// <summary>Passes over an object by its byte count.</summary>
    public void SkipObject(string className)
    {
        int objectEnd = ReadByteCount();
        SkipTo(objectEnd >= 0 ? objectEnd : throw new RootFormatException($"the size of a {className} is not known."));
    }

    /// <summary>Passes over a TObject, and answers its bits.</summary>
    public uint SkipTObject()
    {
        ReadHeader();
        ReadUInt32();
        return SkipBits();
    }

    public uint SkipBits()
    {
        uint bits = ReadUInt32();
        if ((bits & IsReferenced) != 0)
            ReadUInt16();
        return bits;
    }

    public (string Name, string Title) ReadTNamed()
    {
        ObjectHeader header = ReadHeader();
        SkipTObject();
        (string, string) names = (ReadString(), ReadString());
        Close(header, "TNamed");
        return names;
    }

    private static void ThrowOverrun() => throw new RootFormatException("a length points outside its record.");
}
