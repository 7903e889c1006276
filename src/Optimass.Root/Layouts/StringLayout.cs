using Optimass.Root.Storage;

namespace Optimass.Root.Layouts;

internal enum StringForm
{
    /// <summary>A length of one or five bytes, and the characters.</summary>
    Bare,

    /// <summary>As <see cref="Bare"/>, but an empty string may take no bytes at all.</summary>
    Leaf,

    /// <summary>A std::string that is a data member, with an object's header.</summary>
    Member,

    /// <summary>A char*, whose length takes four bytes.</summary>
    Pointer,
}

internal sealed class StringLayout(StringForm form) : Layout
{
    public override IEnumerable<Member> Members() => [new Member(ElementType.String, "string")];

    public override void Read(BufferReader reader, Target target) => ReadMany(reader, 1, target);

    public override int ReadMany(BufferReader reader, int count, Target target)
    {
        ObjectHeader header = form == StringForm.Member ? reader.ReadHeader() : new ObjectHeader(0, -1);
        int done = 0;
        for (; IsDue(reader, done, count); done++)
        {
            ReadOnlySpan<byte> text = form == StringForm.Pointer ? reader.Take(reader.ReadCount())
                : form == StringForm.Leaf && reader.Remaining == 0 ? []
                : reader.ReadStringBytes();
            if (target.Values is { } values)
                text.CopyTo(values.Extend(text.Length));
            target.EndList(text.Length);
        }

        reader.Close(header, "string");
        return done;
    }
}
