using System.Buffers.Binary;
using System.Text;
using Optimass.Root.Storage;

namespace Optimass.Root.Ntuples;

/// <summary>A range of the file.</summary>
internal readonly record struct Locator(long Offset, long Size);

/// <summary>Where an envelope is, and its length when it is not compressed.</summary>
internal sealed record EnvelopeLink(long Length, Locator Locator);

/// <summary>The little-endian basic types and the frames of which RNTuple's envelopes consist.</summary>
internal sealed class FrameReader(byte[] bytes, int start, int end)
{
    private const int LargeLocator = 1;

    private readonly BufferReader reader = new(bytes, start, end);

    public int Remaining => reader.Remaining;

    public int ReadUInt16() => BinaryPrimitives.ReadUInt16LittleEndian(reader.Take(2));

    public int ReadInt32() => BinaryPrimitives.ReadInt32LittleEndian(reader.Take(4));

    public long ReadInt64() => BinaryPrimitives.ReadInt64LittleEndian(reader.Take(8));

    public double ReadDouble() => BinaryPrimitives.ReadDoubleLittleEndian(reader.Take(8));

    public string ReadString() => Encoding.UTF8.GetString(reader.Take(ReadInt32()));

    /// <summary>Version 1.0 defines no feature, and one that a reader does not know changes the meaning of the data.</summary>
    public void ReadFeatureFlags()
    {
        if (ReadInt64() != 0)
            throw new RootFormatException("the RNTuple uses a feature that is newer than version 1.0 of the format.");
    }

    public FrameReader ReadRecordFrame() => Frame(ReadInt64());

    public (FrameReader Payload, int Items) ReadListFrame()
    {
        FrameReader payload = Frame(-ReadInt64());
        int items = payload.ReadInt32();
        return (uint)items <= payload.Remaining ? (payload, items) : throw new RootFormatException("a list overruns its frame.");
    }

    /// <summary>Reads a list frame of record frames.</summary>
    public void ReadRecords(Action<FrameReader> read)
    {
        (FrameReader payload, int items) = ReadListFrame();
        for (int i = 0; i < items; i++)
            read(payload.ReadRecordFrame());
    }

    public Locator ReadLocator()
    {
        int head = ReadInt32();
        if (head < 0 && -head >> 24 != LargeLocator)
            throw new RootFormatException("the RNTuple's data is not in this file.");
        long size = head < 0 ? ReadInt64() : head;
        return new Locator(ReadInt64(), size);
    }

    public EnvelopeLink ReadEnvelopeLink() => new(ReadInt64(), ReadLocator());

    private FrameReader Frame(long size)
    {
        int payload = reader.Position;
        reader.Take(size - sizeof(long));
        return new FrameReader(reader.Bytes, payload, reader.Position);
    }
}
