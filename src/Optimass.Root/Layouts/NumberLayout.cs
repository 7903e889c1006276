using Optimass.Root.Storage;
using Optimass.Root.Streamers;

namespace Optimass.Root.Layouts;

/// <summary>A big-endian number.</summary>
internal class NumberLayout(ElementType type, int size, string typeName) : Layout
{
    public sealed override int FixedSize => size;

    /// <summary>The layout of a basic type, or null. The title gives the range of a Float16_t or Double32_t.</summary>
    public static NumberLayout? Of(StreamerType type, string title = "") => type switch
    {
        StreamerType.Float16 or StreamerType.Double32 => PackedFloatLayout.Of(type == StreamerType.Double32, title),
        _ => type.AsElement() is { } element ? new NumberLayout(element, element.Size(), element.CppName()) : null,
    };

    public sealed override IEnumerable<Member> Members() => [new Member(type, typeName)];

    public sealed override void Read(BufferReader reader, Target target) => ReadMany(reader, 1, target);

    public sealed override int ReadMany(BufferReader reader, int count, Target target)
    {
        if (count == ToTheEnd)
            count = reader.Remaining / size;
        ReadOnlySpan<byte> stored = reader.Take((long)count * size);
        if (target.Values is { } values)
            Decode(stored, values.Extend((long)count * type.Size()));
        return count;
    }

    /// <summary>The value of a counter that has just been read.</summary>
    public long Last(BufferReader reader) =>
        type.IsInteger() ? NumberArray.Decode(type, reader.Bytes.AsSpan(reader.Position - size)) : -1;

    protected virtual void Decode(ReadOnlySpan<byte> stored, Span<byte> values)
    {
        if (type == ElementType.Boolean)
        {
            for (int i = 0; i < stored.Length; i++)
                values[i] = Math.Min(stored[i], (byte)1);
        }
        else
        {
            ByteOrder.Reverse(stored, values, size);
        }
    }
}
