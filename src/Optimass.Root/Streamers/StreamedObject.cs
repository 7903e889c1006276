using System.Buffers.Binary;

namespace Optimass.Root.Streamers;

/// <summary>An object's members by name, with those of its base classes.</summary>
internal sealed class StreamedObject(string className) : Dictionary<string, object?>
{
    public string ClassName => className;

    public string Text(string member) => this.GetValueOrDefault(member) as string ?? "";

    public long Integer(string member) => this.GetValueOrDefault(member) as long? ?? throw Lacks(member);

    /// <summary>A member that some versions of the class lack.</summary>
    public long Integer(string member, long absent) => this.GetValueOrDefault(member) as long? ?? absent;

    public NumberArray Numbers(string member) => this.GetValueOrDefault(member) as NumberArray ?? throw Lacks(member);

    public List<object?> Objects(string member) => this.GetValueOrDefault(member) as List<object?> ?? throw Lacks(member);

    private RootFormatException Lacks(string member) => new($"a {className} lacks its member {member}.");
}

/// <summary>Numbers that stay as the file has them until they are asked for, as most branches' tables never are.</summary>
internal sealed class NumberArray(ElementType type, ReadOnlyMemory<byte> bytes)
{
    public int Length => bytes.Length / type.Size();

    public long this[int index] => Decode(type, bytes.Span[(index * type.Size())..]);

    /// <summary>A number as an integer. Early versions counted entries in doubles.</summary>
    public static long Decode(ElementType type, ReadOnlySpan<byte> bytes) => type switch
    {
        ElementType.Int8 => (sbyte)bytes[0],
        ElementType.Int16 => BinaryPrimitives.ReadInt16BigEndian(bytes),
        ElementType.UInt16 => BinaryPrimitives.ReadUInt16BigEndian(bytes),
        ElementType.Int32 => BinaryPrimitives.ReadInt32BigEndian(bytes),
        ElementType.UInt32 => BinaryPrimitives.ReadUInt32BigEndian(bytes),
        ElementType.Int64 or ElementType.UInt64 => BinaryPrimitives.ReadInt64BigEndian(bytes),
        ElementType.Single => (long)BinaryPrimitives.ReadSingleBigEndian(bytes),
        ElementType.Double => (long)BinaryPrimitives.ReadDoubleBigEndian(bytes),
        _ => bytes[0],
    };
}
