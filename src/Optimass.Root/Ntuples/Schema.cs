namespace Optimass.Root.Ntuples;

internal enum StructuralRole
{
    Plain,
    Collection,
    Record,
    Variant,
    Streamer,
}

/// <summary>A field record.</summary>
/// <param name="Name">The field's own name: <c>_0</c> for the items of a collection, and <c>:_0</c> for a base class.</param>
/// <param name="TypeName">Its C++ type, or nothing for an untyped record or collection.</param>
/// <param name="Role">Its place in the tree of fields.</param>
/// <param name="ArraySize">The length of a fixed array; null for any other field.</param>
internal sealed record FieldDescription(string Name, string TypeName, StructuralRole Role, long? ArraySize)
{
    public List<FieldDescription> Children { get; } = [];

    /// <summary>Its columns in all representations. Those of a projected field belong to its source.</summary>
    public List<ColumnDescription> Columns { get; } = [];

    /// <summary>One of the field's columns, in each of its representations.</summary>
    public ColumnDescription[] Alternatives(int position) =>
        [.. Columns.GroupBy(column => column.Representation)
            .Select(set => set.ElementAtOrDefault(position)).OfType<ColumnDescription>()];
}

/// <summary>A column record.</summary>
/// <param name="Id">Its place among the physical columns.</param>
/// <param name="Type">Its encoding.</param>
/// <param name="Bits">The bits that an element takes in a page.</param>
/// <param name="Representation">Which of its field's alternative sets of columns it belongs to.</param>
/// <param name="FirstElement">Earlier elements were never written, and are zero; if negative, they are suppressed.</param>
/// <param name="Minimum">The lower end of the range of quantised values.</param>
/// <param name="Maximum">The upper end.</param>
internal sealed record ColumnDescription(
    int Id, ColumnType Type, int Bits, int Representation, long FirstElement, double Minimum, double Maximum);

/// <summary>The schema description of the header, with the footer's extension for fields that were added late.</summary>
internal sealed class Schema
{
    private const int IsRepetitive = 1, IsDeferred = 1, HasRange = 2;

    private readonly List<FieldDescription> fields = [];
    private readonly List<ColumnDescription> columns = [];

    public List<FieldDescription> TopFields { get; } = [];

    public void Extend(FrameReader reader)
    {
        reader.ReadRecords(AddField);
        reader.ReadRecords(AddColumn);
        reader.ReadRecords(alias =>
        {
            ColumnDescription physical = At(columns, alias.ReadInt32());
            At(fields, alias.ReadInt32()).Columns.Add(physical);
        });
    }

    private static T At<T>(List<T> items, int id) =>
        (uint)id < items.Count
            ? items[id]
            : throw new RootFormatException("the RNTuple refers to a field or column that it lacks.");

    private void AddField(FrameReader record)
    {
        record.ReadInt64(); // the versions of the field and of its type
        int parent = record.ReadInt32();
        var role = (StructuralRole)record.ReadUInt16();
        int flags = record.ReadUInt16();
        string name = record.ReadString(), typeName = record.ReadString();
        record.ReadString(); // the type's alias
        record.ReadString(); // the description
        var field = new FieldDescription(name, typeName, role, (flags & IsRepetitive) != 0 ? record.ReadInt64() : null);
        (parent == fields.Count ? TopFields : At(fields, parent).Children).Add(field);
        fields.Add(field);
    }

    private void AddColumn(FrameReader record)
    {
        var type = (ColumnType)record.ReadUInt16();
        int bits = record.ReadUInt16();
        FieldDescription field = At(fields, record.ReadInt32());
        int flags = record.ReadUInt16(), representation = record.ReadUInt16();
        long firstElement = (flags & IsDeferred) != 0 ? record.ReadInt64() : 0;
        (double minimum, double maximum) = (flags & HasRange) != 0 ? (record.ReadDouble(), record.ReadDouble()) : (0, 0);
        columns.Add(new ColumnDescription(columns.Count, type, bits, representation, firstElement, minimum, maximum));
        field.Columns.Add(columns[^1]);
    }
}
