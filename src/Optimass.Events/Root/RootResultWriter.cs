using Optimass.Events.Columns;
using Optimass.Events.Output;
using Optimass.Root;
using Optimass.Root.Writing;
using Column = Optimass.Events.Columns.Column;

namespace Optimass.Events.Root;

/// <summary>Results as a TTree. A branch has no nulls, so a missing integer is -1, or all ones if it is unsigned.</summary>
internal sealed class RootResultWriter(Stream stream, string fileName, ResultLayout layout) : RowGroupWriter(layout, ClusterRows)
{
    private const string TreeName = "results";

    /// <summary>Few enough to be compressed while the other threads solve one more batch, so that they need not wait.</summary>
    private const int ClusterRows = 1 << 14;

    private readonly ColumnValues values = new();
    private readonly string[] names = BranchNames(layout.Names);
    private TreeWriter? tree;

    public static IResultWriter Create(Stream stream, string path, ResultLayout layout) =>
        new RootResultWriter(stream, Path.GetFileName(path), layout);

    protected override void Begin(Column[] columns) =>
        tree = new TreeWriter(stream, fileName, TreeName, columns.Select((column, c) => (names[c], TypeOf(column.Type, c))));

    protected override void WriteGroup(ColumnData[] columns) => tree!.WriteCluster(columns[0].Count, c => Convert(columns[c], c));

    protected override void End() => tree!.Close();

    /// <summary>
    /// ROOT reads brackets, colons and slashes in a leaf's name as its shape and type. They become _.
    /// </summary>
    private static string[] BranchNames(string[] columns)
    {
        HashSet<string> taken = [.. columns];
        return Array.ConvertAll(columns, column =>
        {
            string name = string.Concat(column.Select(letter => letter is '[' or ']' or ':' or '/' or ';' ? '_' : letter));
            while (name != column && !taken.Add(name))
                name += "_";
            return name;
        });
    }

    // A status is an int, since ROOT and PyROOT show a one-byte integer as a letter.
    private ElementType TypeOf(CellType type, int column) =>
        type == CellType.Int8 && column > Layout.Kept.Length ? ElementType.Int32 : RootColumns.ElementTypeOf(type);

    private ColumnValues Convert(ColumnData data, int column)
    {
        values.Reset(TypeOf(data.Type, column), 0);
        if (values.Type == ElementType.String)
        {
            for (int i = 0; i < data.Count; i++)
            {
                data.Text(i).CopyTo(values.Extend(data.Text(i).Length));
                values.AddList(0, data.Text(i).Length);
            }
        }
        else if (values.Type.Size() > data.Type.Size())
        {
            Span<int> codes = values.Extend<int>(data.Count);
            ReadOnlySpan<sbyte> narrow = data.Values<sbyte>();
            for (int i = 0; i < codes.Length; i++)
                codes[i] = narrow[i];
        }
        else
        {
            Span<byte> bytes = values.Extend(data.Bytes.Length);
            data.Bytes.CopyTo(bytes);
            for (int i = 0, size = data.Type.Size(); data.HasNulls && values.Type.IsInteger() && i < data.Count; i++)
            {
                if (data.IsNull(i))
                    bytes.Slice(i * size, size).Fill(byte.MaxValue);
            }
        }

        return values;
    }
}
