using System.Buffers.Binary;
using System.IO.Hashing;
using Optimass.Root.Storage;

namespace Optimass.Root.Ntuples;

internal enum EnvelopeType
{
    Header = 1,
    Footer = 2,
    PageList = 3,
}

/// <summary>The ROOT::RNTuple object, which leads to the envelopes and says how large payloads are divided among keys.</summary>
internal sealed record Anchor(FileSource Source, EnvelopeLink Header, EnvelopeLink Footer, long MaxKeySize)
{
    public const int ChecksumLength = sizeof(ulong);

    public static Anchor Read(FileSource source, Key key)
    {
        BufferReader reader = key.ReadObject(source);
        ObjectHeader header = reader.ReadHeader();
        int start = reader.Position, epoch = reader.ReadUInt16();
        if (epoch != 1 || key.ClassName != "ROOT::RNTuple")
        {
            throw new RootFormatException(
                "the RNTuple is not in version 1 of the format, which ROOT writes since 6.34. Write it again with such a ROOT.");
        }

        reader.Take(6); // the major, minor and patch versions
        EnvelopeLink ReadLink()
        {
            var locator = new Locator(reader.ReadInt64(), reader.ReadInt64());
            return new EnvelopeLink(reader.ReadInt64(), locator);
        }

        var anchor = new Anchor(source, ReadLink(), ReadLink(), reader.ReadInt64());
        reader.SkipTo(header.End);
        return (ulong)reader.ReadInt64() == XxHash3.HashToUInt64(reader.Bytes.AsSpan(start..header.End))
            ? anchor
            : throw new RootFormatException("the checksum of the RNTuple's anchor is wrong.");
    }

    /// <summary>Whether bytes end with the checksum of the others.</summary>
    public static bool IsIntact(ReadOnlySpan<byte> bytes) => bytes.Length >= ChecksumLength
        && XxHash3.HashToUInt64(bytes[..^ChecksumLength]) == BinaryPrimitives.ReadUInt64LittleEndian(bytes[^ChecksumLength..]);

    public (FrameReader Payload, long Checksum) ReadEnvelope(EnvelopeLink link, EnvelopeType type)
    {
        using PooledBytes stored = ReadBlob(link.Locator.Offset, link.Locator.Size);
        PooledBytes bytes = Compression.Expand(stored.Span, link.Length);
        if (!IsIntact(bytes.Span))
            throw new RootFormatException("the checksum of the RNTuple's description is wrong.");
        var payload = new FrameReader(bytes.Array, 0, bytes.Length - ChecksumLength);
        return payload.ReadInt64() == (link.Length << 16 | (long)type)
            ? (payload, BinaryPrimitives.ReadInt64LittleEndian(bytes.Span[^ChecksumLength..]))
            : throw new RootFormatException("a part of the RNTuple's description is not of the kind that it should be.");
    }

    /// <summary>
    /// A payload that is larger than a key may be has several, and the first ends with the places of the others.
    /// </summary>
    public PooledBytes ReadBlob(long offset, long size)
    {
        if (MaxKeySize <= 0 || size <= MaxKeySize)
            return Source.Rent(offset, size);
        if (size > Math.Min(Source.Length, Array.MaxLength) || MaxKeySize <= sizeof(long))
            throw new RootFormatException($"a page of {size} bytes does not fit the file.");

        // Each further key adds its own bytes, less those that its place takes from the first.
        long step = MaxKeySize - sizeof(long), others = (size - MaxKeySize + step - 1) / step;
        using PooledBytes first = Source.Rent(offset, MaxKeySize);
        var reader = new BufferReader(first.Array, 0, first.Length);
        var blob = new PooledBytes((int)size);
        reader.Take(MaxKeySize - others * sizeof(long)).CopyTo(blob.Span);
        for (long filled = reader.Position; filled < size; filled += MaxKeySize)
        {
            using PooledBytes part = Source.Rent(
                BinaryPrimitives.ReadInt64LittleEndian(reader.Take(sizeof(long))), Math.Min(MaxKeySize, size - filled));
            part.Span.CopyTo(blob.Span[(int)filled..]);
        }

        return blob;
    }
}
