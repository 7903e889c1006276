using System.Text;
using Optimass.Root.Storage;

namespace Optimass.Root.Layouts;

/// <summary>A type that we cannot read. It can be passed over if it states its size.</summary>
internal class OpaqueLayout(string typeName) : Layout
{
    public override IEnumerable<Member> Members() => [new Member(null, typeName)];

    public override void Read(BufferReader reader, Target target) => reader.SkipObject(typeName);
}

/// <summary>A container of which all in a member-wise collection stand behind one header.</summary>
internal sealed class OpaqueContainerLayout(string typeName) : OpaqueLayout(typeName)
{
    public override int ReadMany(BufferReader reader, int count, Target target)
    {
        Read(reader, target);
        return count;
    }
}

/// <summary>A pointer: an object with a byte count, or four bytes for null or for an earlier object.</summary>
internal sealed class PointerLayout(string typeName) : OpaqueLayout(typeName)
{
    public override void Read(BufferReader reader, Target target) =>
        reader.SkipTo(reader.ReadByteCount() is >= 0 and int end ? end : reader.Position + sizeof(uint));
}

/// <summary>A TRef: a TObject, and the number or the UUID of a process.</summary>
internal sealed class ReferenceLayout() : OpaqueLayout("TRef")
{
    private const uint HasUuid = 1 << 5;

    public override void Read(BufferReader reader, Target target)
    {
        if ((reader.SkipTObject() & HasUuid) != 0)
            reader.ReadStringBytes();
        else
            reader.ReadUInt16();
    }
}

/// <summary>A TObject, whose members are ROOT's own bookkeeping and make no columns.</summary>
internal sealed class TObjectLayout : Layout
{
    public override IEnumerable<Member> Members() => [];

    public override void Read(BufferReader reader, Target target) => reader.SkipTObject();
}

/// <summary>The bits of a split TObject, which the number of a process follows if the object is referred to.</summary>
internal sealed class BitsLayout : Layout
{
    public override IEnumerable<Member> Members() => [];

    public override void Read(BufferReader reader, Target target) => reader.SkipBits();
}

/// <summary>An entry of a TBranchObject, which starts with the name of its class.</summary>
internal sealed class NamedClassLayout(string className, Layout content) : Layout
{
    private readonly byte[] name = Encoding.UTF8.GetBytes(className + "\0");

    public override IEnumerable<Member> Members() => content.Members();

    public override void Read(BufferReader reader, Target target)
    {
        if (!reader.Take(reader.ReadByte() + 1).SequenceEqual(name))
            throw new RootFormatException($"an entry is not a {className}.");
        content.Read(reader, target);
    }
}
