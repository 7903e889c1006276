using System.Runtime.InteropServices;
using System.Text.Json;

namespace Optimass.Root.Probe;

/// <summary>Writes every column of a file: a line of JSON, and then the raw offsets and values whose sizes it gives.</summary>
internal static class Dump
{
    /// <summary>Larger data sets are compared up to here.</summary>
    private const int MostEntries = 3_000_000;

    public static void Write(string path, Stream output)
    {
        using FileStream stream = File.OpenRead(path);
        Attempt(output, path, null, null, () =>
        {
            var file = new RootFile(stream);
            if (file.Flaw is not null)
                WriteLine(output, new { file = path, error = file.Flaw });
            foreach (DataSetKey key in file.DataSets)
                Attempt(output, path, key.Path, null, () => Write(path, key.Path, file.Open(key), output));
        });
    }

    private static void Write(string file, string tree, DataSet set, Stream output)
    {
        var values = new ColumnValues();
        int entries = (int)Math.Min(set.Entries, MostEntries);
        WriteLine(output, new { file, tree, entries });
        foreach (Column column in set.Columns)
        {
            if (column is UnreadableColumn)
            {
                WriteLine(output, new { file, tree, column = column.Name, unreadable = column.TypeName });
                continue;
            }

            Attempt(output, file, tree, column.Name, () =>
            {
                column.Read(0, entries, values);
                int[] levels = [.. Enumerable.Range(0, values.Levels).Select(level => values.Offsets(level).Length)];
                string type = column.Type.ToString();
                WriteLine(output, new { file, tree, column = column.Name, type, levels, bytes = values.Bytes.Length });
                for (int level = 0; level < values.Levels; level++)
                    output.Write(MemoryMarshal.AsBytes(values.Offsets(level)));
                output.Write(values.Bytes);
            });
        }
    }

    private static void Attempt(Stream output, string file, string? tree, string? column, Action read)
    {
        try
        {
            read();
        }
        catch (RootFormatException fault)
        {
            WriteLine(output, new { file, tree, column, error = fault.Message });
        }
    }

    private static void WriteLine(Stream output, object record)
    {
        output.Write(JsonSerializer.SerializeToUtf8Bytes(record));
        output.WriteByte((byte)'\n');
    }
}
