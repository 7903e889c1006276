using Optimass.Events.Columns;
using ParquetSharp;
using ParquetSharp.Schema;
using Column = Optimass.Events.Columns.Column;

namespace Optimass.Events.Parquet;

/// <summary>A leaf of a Parquet schema, as a column.</summary>
/// <param name="Column">Its name and type.</param>
/// <param name="Logical">What its stored values mean.</param>
/// <param name="ValueLevel">The definition level of a value that is not null.</param>
/// <param name="EntryLevel">The least definition level at which its list has an entry.</param>
/// <param name="Width">The bytes of a value of fixed length.</param>
/// <param name="Exponent">A decimal or a time is stored in units of ten to the minus this.</param>
internal sealed record Leaf(Column Column, LogicalTypeEnum Logical, int ValueLevel, int EntryLevel, int Width, int Exponent)
{
    public bool IsUtc { get; private init; }

    public static Leaf Of(ColumnDescriptor leaf)
    {
        List<Node> path = [];
        for (Node? node = leaf.SchemaNode; node?.Parent is { } parent; node = parent)
            path.Insert(0, node);
        using LogicalType logical = leaf.LogicalType;
        string name = NameOf(path);
        CellType type = TypeOf(leaf.PhysicalType, logical);
        Column column = leaf.MaxRepetitionLevel > 1 ? Column.Unreadable(name, "holds lists of lists, which cannot be read")
            : path.Exists(node => Is(node, LogicalTypeEnum.Map)) ? Column.Unreadable(name, "holds a map, which cannot be read")
            : type != CellType.Unreadable ? new Column(name, type, IsList: leaf.MaxRepetitionLevel == 1)
            : logical.Type == LogicalTypeEnum.None ? Column.Unreadable(name, "holds raw bytes. Save it as numbers or text")
            : Column.Unreadable(name, $"has the type {logical.Type}. Save it as numbers or text");

        int repeated = path.FindIndex(node => node.Repetition == Repetition.Repeated);
        int entryLevel = path.Take(repeated + 1).Count(node => node.Repetition != Repetition.Required);
        path.ForEach(node => node.Dispose());
        return new Leaf(column, logical.Type, leaf.MaxDefinitionLevel, entryLevel, leaf.TypeLength, ExponentOf(logical))
        {
            IsUtc = logical is TimestampLogicalType { IsAdjustedToUtc: true },
        };
    }

    /// <summary>
    /// Joins the names of records, without the levels that only wrap a list's entries. LogicalTypes.md gives the rules by
    /// which, in older files, the repeated level is the entry itself.
    /// </summary>
    private static string NameOf(List<Node> path)
    {
        List<string> parts = [];
        for (int i = 0; i < path.Count; i++)
        {
            parts.Add(path[i].Name);
            if (!Is(path[i], LogicalTypeEnum.List) || i + 1 == path.Count || path[i + 1].Repetition != Repetition.Repeated)
                continue;
            bool wraps = path[i + 1] is GroupNode { FieldCount: 1 } group
                && group.Name != "array" && group.Name != path[i].Name + "_tuple";
            i += wraps ? 2 : 1;
        }

        // awkward wraps an array that is no plain record in a field without a name.
        return string.Join('.', parts.Where(part => part != ""));
    }

    private static bool Is(Node node, LogicalTypeEnum type)
    {
        using LogicalType logical = node.LogicalType;
        return logical.Type == type;
    }

    // A decimal is undeclared, as a table's cell is: a number to the card, and kept with all its digits.
    private static CellType TypeOf(PhysicalType physical, LogicalType logical) => (physical, logical.Type) switch
    {
        (_, LogicalTypeEnum.Decimal) => CellType.Undeclared,
        (_, LogicalTypeEnum.Float16) or (PhysicalType.Float, _) => CellType.Float32,
        (PhysicalType.Double, _) => CellType.Float64,
        (PhysicalType.Boolean, _) => CellType.Boolean,
        (_, LogicalTypeEnum.String or LogicalTypeEnum.Enum or LogicalTypeEnum.Json) => CellType.Text,
        (_, LogicalTypeEnum.Date or LogicalTypeEnum.Timestamp) or (PhysicalType.Int96, _) => CellType.Text,
        (PhysicalType.Int32, LogicalTypeEnum.None or LogicalTypeEnum.Nil) => CellType.Int32,
        (PhysicalType.Int64, LogicalTypeEnum.None) => CellType.Int64,
        _ when logical is IntLogicalType whole => whole.BitWidth switch
        {
            8 => whole.IsSigned ? CellType.Int8 : CellType.UInt8,
            16 => whole.IsSigned ? CellType.Int16 : CellType.UInt16,
            32 => whole.IsSigned ? CellType.Int32 : CellType.UInt32,
            _ => whole.IsSigned ? CellType.Int64 : CellType.UInt64,
        },
        _ => CellType.Unreadable,
    };

    private static int ExponentOf(LogicalType logical) => logical switch
    {
        DecimalLogicalType number => number.Scale,
        TimestampLogicalType time => time.TimeUnit == TimeUnit.Millis ? 3 : time.TimeUnit == TimeUnit.Micros ? 6 : 9,
        _ => 0,
    };
}
