using Optimass.Root.Storage;
using Optimass.Root.Streamers;

namespace Optimass.Root.Layouts;

/// <summary>A data member, a leaf, or with no name a base class.</summary>
internal sealed record Field(string Name, Layout Layout)
{
    /// <summary>The earlier field that holds the length of this counted array, or -1.</summary>
    public int Counter { get; init; } = -1;
}

/// <summary>An object or a leaf list: its fields, one after another.</summary>
internal sealed class RecordLayout(string className, Field[] fields) : Layout
{
    private readonly bool hasCounters = Array.Exists(fields, field => field.Counter >= 0);

    /// <summary>The class that the header of each object must name. Null if objects have no header.</summary>
    public StreamerInfo? Header { get; init; }

    /// <summary>Whether this is a base class, which a member-wise collection takes apart too.</summary>
    public bool IsBase { get; init; }

    /// <summary>Whether all counted arrays have one length, which follows from the size of the entry.</summary>
    public bool CountsBySize { get; init; }

    public override int Parts { get; } = 1 + fields.Sum(field => field.Layout.Parts);

    public override IEnumerable<Member> Members() => fields.SelectMany((field, index) => field.Layout.Members().Select(
        member => member with
        {
            Name = field.Name == "" || member.Name == "" ? field.Name + member.Name : $"{field.Name}.{member.Name}",
            Path = [index, .. member.Path],
        }));

    public override void Read(BufferReader reader, Target target)
    {
        ObjectHeader header = Header is null ? new ObjectHeader(0, -1) : reader.ReadHeader();
        if (target.Values is null && header.End >= 0)
        {
            reader.SkipTo(header.End);
            return;
        }

        if (Header is not null)
            CheckVersion(reader, header.Version);
        long[]? counts = hasCounters ? new long[fields.Length] : null;
        long implied = CountsBySize ? CountIn(reader.Remaining) : -1;
        for (int i = 0; i < fields.Length; i++)
        {
            Field field = fields[i];
            if (field.Layout is CountedLayout counted)
                counted.Read(reader, field.Counter < 0 ? implied : counts![field.Counter], target.Field(i));
            else
                field.Layout.Read(reader, target.Field(i));
            if (counts is not null)
                counts[i] = field.Layout is NumberLayout number ? number.Last(reader) : -1;
        }

        reader.Close(header, className);
    }

    public override int ReadMany(BufferReader reader, int count, Target target) =>
        IsBase ? ReadMemberWise(reader, count, target) : base.ReadMany(reader, count, target);

    public int ReadMemberWise(BufferReader reader, int count, Target target)
    {
        for (int i = 0; i < fields.Length; i++)
            fields[i].Layout.ReadMany(reader, count, target.Field(i));
        return count;
    }

    /// <summary>A class that declares no version writes 0 and its checksum.</summary>
    public void CheckVersion(BufferReader reader, int version)
    {
        if (Header is null || (version != Header.Version && (version != 0 || reader.ReadUInt32() != Header.Checksum)))
            throw new RootFormatException($"a {className} is of another version than the file describes.");
    }

    private long CountIn(long bytes)
    {
        long perCount = 0;
        foreach (Field field in fields)
        {
            bytes -= field.Layout.FixedSize;
            perCount += field.Layout is CountedLayout counted ? counted.Item.FixedSize : 0;
        }

        return bytes / perCount;
    }
}
