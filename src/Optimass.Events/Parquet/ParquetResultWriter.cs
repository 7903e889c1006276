using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Optimass.Events.Columns;
using Optimass.Events.Output;
using ParquetSharp;
using ParquetSharp.Schema;
using Column = Optimass.Events.Columns.Column;
using Encoding = System.Text.Encoding;

namespace Optimass.Events.Parquet;

/// <summary>Results as Parquet, with statuses as their words.</summary>
[SuppressMessage("Design", "CA1001", Justification = "End closes the writer; an abandoned one only ever wrote to memory.")]
internal sealed class ParquetResultWriter(Stream stream, ResultLayout layout) : Output.RowGroupWriter(layout)
{
    private static readonly byte[][] Statuses = [.. StatusNames.All.Select(Encoding.ASCII.GetBytes)];

    // The library would turn a failed write into an exception of its own, so it writes here and we pass the bytes on.
    private readonly Spool spool = new();
    private readonly ColumnData words = new(CellType.Text);
    private ParquetFileWriter? writer;
    private bool[] isOptional = [];

    public static IResultWriter Create(Stream stream, ResultLayout layout) => new ParquetResultWriter(stream, layout);

    protected override void Begin(Column[] columns)
    {
        isOptional =
            [.. columns.Select((_, c) => (c > 0 && c <= Layout.Kept.Length) || KindOf(c) is not (null or ColumnKind.Number))];
        try
        {
            using var schema = new GroupNode("schema", Repetition.Required, [.. columns.Select(NodeOf)]);
            using var builder = new WriterPropertiesBuilder();
            builder.Compression(Compression.Snappy).EnablePageChecksum().DisableDictionary();
            foreach (Column column in columns.Where((each, c) => each.Type == CellType.Text || KindOf(c) == ColumnKind.Status))
                builder.EnableDictionary(column.Name);
            using WriterProperties properties = builder.Build();
            writer = new ParquetFileWriter(spool, schema, properties, leaveOpen: true);
        }
        catch (DllNotFoundException fault)
        {
            throw ParquetEventReader.Unsupported(fault);
        }
    }

    protected override void WriteGroup(ColumnData[] columns)
    {
        using (ParquetSharp.RowGroupWriter group = writer!.AppendRowGroup())
        {
            for (int c = 0; c < columns.Length; c++)
            {
                using ColumnWriter chunk = group.NextColumn();
                Write(chunk, KindOf(c) == ColumnKind.Status ? AsWords(columns[c]) : columns[c], isOptional[c]);
            }
        }

        spool.PassOn(stream);
    }

    protected override void End()
    {
        writer!.Close();
        writer.Dispose();
        spool.PassOn(stream);
    }

    private static void Write(ColumnWriter chunk, ColumnData data, bool optional)
    {
        switch (chunk)
        {
            case ColumnWriter<double> doubles:
                Write(doubles, data, optional, row => data.Values<double>()[row]);
                break;
            case ColumnWriter<float> singles:
                Write(singles, data, optional, row => data.Values<float>()[row]);
                break;
            case ColumnWriter<long> large:
                Write(large, data, optional, row => data.Values<long>()[row]);
                break;
            case ColumnWriter<int> small:
                Write(small, data, optional, row => (int)(long)data.Number(row));
                break;
            case ColumnWriter<bool> flags:
                Write(flags, data, optional, row => data.Bytes[row] != 0);
                break;
            default:
                WriteText((ColumnWriter<ByteArray>)chunk, data);
                break;
        }
    }

    private static void WriteText(ColumnWriter<ByteArray> chunk, ColumnData data)
    {
        byte[] letters = [.. data.Bytes, 0];
        using var pinned = new PinnedGCHandle<byte[]>(letters);
        IntPtr next = Marshal.UnsafeAddrOfPinnedArrayElement(letters, 0);
        Write(chunk, data, optional: true, row =>
        {
            var text = new ByteArray(next, data.Text(row).Length);
            next += text.Length;
            return text;
        });
    }

    private static void Write<T>(ColumnWriter<T> chunk, ColumnData data, bool optional, Func<int, T> valueOf)
        where T : unmanaged
    {
        if (!optional)
        {
            chunk.WriteBatch(data.Values<T>());
            return;
        }

        const int Stretch = 2048;
        var (levels, values) = (new short[Stretch], new T[Stretch]);
        for (int first = 0; first < data.Count; first += Stretch)
        {
            int rows = Math.Min(Stretch, data.Count - first), count = 0;
            for (int i = 0; i < rows; i++)
            {
                levels[i] = data.IsNull(first + i) ? (short)0 : (short)1;
                if (levels[i] == 1)
                    values[count++] = valueOf(first + i);
            }

            chunk.WriteBatch(rows, levels, [], values);
        }
    }

    private ColumnKind? KindOf(int column) =>
        column + Layout.Results.Length - Layout.Names.Length is >= 0 and int result ? Layout.Results[result].Kind : null;

    private Node NodeOf(Column column, int place)
    {
        CellType type = KindOf(place) == ColumnKind.Status ? CellType.Text : column.Type;
        bool signed = type is CellType.Int8 or CellType.Int16 or CellType.Int32 or CellType.Int64;
        var (logical, physical) = type switch
        {
            CellType.Text => (LogicalType.String(), PhysicalType.ByteArray),
            CellType.Boolean => (LogicalType.None(), PhysicalType.Boolean),
            CellType.Float32 => (LogicalType.None(), PhysicalType.Float),
            CellType.Float64 => (LogicalType.None(), PhysicalType.Double),
            _ => (LogicalType.Int(8 * type.Size(), signed), type.Size() == 8 ? PhysicalType.Int64 : PhysicalType.Int32),
        };
        return new PrimitiveNode(column.Name, isOptional[place] ? Repetition.Optional : Repetition.Required, logical, physical);
    }

    private ColumnData AsWords(ColumnData codes)
    {
        words.Reset(CellType.Text);
        foreach (byte code in codes.Bytes)
            words.AddText(Statuses[code]);
        return words;
    }

    /// <summary>Holds what was written since it was last passed on, and counts its position from the file's start.</summary>
    private sealed class Spool : MemoryStream
    {
        private long passed;

        public override long Position { get => passed + base.Position; set => throw new NotSupportedException(); }

        public void PassOn(Stream target)
        {
            target.Write(GetBuffer(), 0, (int)Length);
            passed += Length;
            SetLength(0);
        }
    }
}
