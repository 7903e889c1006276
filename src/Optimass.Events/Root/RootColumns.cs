using Optimass.Events.Columns;
using Optimass.Root;
using Column = Optimass.Events.Columns.Column;

namespace Optimass.Events.Root;

/// <summary>Between the columns of ROOT files and ours.</summary>
internal static class RootColumns
{
    /// <summary>Our type for each <see cref="ElementType"/>.</summary>
    private static readonly CellType[] Types =
    [
        CellType.Boolean, CellType.Int8, CellType.UInt8, CellType.Int16, CellType.UInt16, CellType.Int32, CellType.UInt32,
        CellType.Int64, CellType.UInt64, CellType.Float32, CellType.Float64, CellType.Text,
    ];

    public static ElementType ElementTypeOf(CellType type) => (ElementType)Array.IndexOf(Types, type);

    public static Column Describe(Optimass.Root.Column column) =>
        column is UnreadableColumn ? Column.Unreadable(column.Name, $"has the type {column.TypeName}, which cannot be read")
        : column.Depth > 1 ? Column.Unreadable(column.Name, $"has the type {column.TypeName}, a list of lists, which a card cannot use")
        : new Column(column.Name, Types[(int)column.Type], IsList: column.Depth == 1);

    /// <summary>Fills an empty column.</summary>
    public static void Copy(ColumnValues values, ColumnData data)
    {
        if (data.IsList)
            values.Offsets(0)[1..].CopyTo(data.AppendRows(values.Offsets(0).Length - 1));
        if (values.Type != ElementType.String)
        {
            values.Bytes.CopyTo(data.AppendBytes(values.Count));
            return;
        }

        for (int i = 0; i < values.Offsets(values.Levels - 1).Length - 1; i++)
            data.AddText(values.Text(i));
    }
}
