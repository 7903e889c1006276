using System.Buffers;
using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using Optimass.Events.Columns;
using Optimass.Events.Input;
using Optimass.Events.Output;

namespace Optimass.Events.Tables;

/// <summary>
/// Results as UTF-8 text, quoted as in RFC 4180. With spaces as the separator, the columns are aligned for reading.
/// </summary>
internal sealed class TableWriter : IResultWriter
{
    private const int NumberRoom = Cells.NumberRoom;

    // Semicolons and tabs are among these because a spreadsheet may split at them and find a formula behind.
    private static readonly SearchValues<byte> NeedQuotes = SearchValues.Create("\",;\t\r\n#"u8);

    private readonly Stream stream;
    private readonly ResultLayout layout;
    private readonly byte separator;
    private readonly byte[][] statuses = [.. StatusNames.All.Select(Encoding.ASCII.GetBytes)];
    private readonly int[] widths;
    private bool begun;

    public TableWriter(Stream stream, ResultLayout layout, byte separator)
    {
        (this.stream, this.layout, this.separator) = (stream, layout, separator);
        widths = separator == CellScanner.Spaces ? WidthsOf(layout) : new int[layout.Names.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(ResultBatch batch)
    {
        ArrayBufferWriter<byte> text = batch.Text;
        ResultColumn[] results = layout.Results;
        text.ResetWrittenCount();
        Span<byte> room = stackalloc byte[NumberRoom];
        foreach (ResultPlace row in batch.Rows)
        {
            int column = 0, index = batch.IndexOf(row);
            Utf8Formatter.TryFormat(batch.Events.Events[row.Event], text.GetSpan(NumberRoom), out int digits);
            EndCell(text, digits, column++);
            for (int k = 0; k < layout.Kept.Length; k++)
                WriteText(batch.Events.Kept[k].Spell(row.Event, room), text, column++);
            if (layout.Scan is { } scan)
                EndCell(text, Numbers.Format(scan.Values[row.Step], text.GetSpan(NumberRoom)), column++);
            for (int c = 0; c < results.Length; c++)
            {
                double value = batch.Columns[c][index];
                Span<byte> cell = text.GetSpan(NumberRoom);
                int length = results[c].Kind == ColumnKind.Status ? WriteStatus(value, cell) : Numbers.Format(value, cell);
                EndCell(text, length, column++);
            }
        }
    }

    public void Write(ResultBatch batch)
    {
        Begin();
        stream.Write(batch.Text.WrittenSpan);
    }

    public void Finish() => Begin();

    private static int[] WidthsOf(ResultLayout layout)
    {
        const int Word = 10, Number = 19;
        string[] names = layout.Names;
        int[] usual =
        [
            0,
            .. Enumerable.Repeat(Word, names.Length - layout.Results.Length - 1),
            .. layout.Results.Select(column => column.Kind == ColumnKind.Number ? Number : Word),
        ];
        return [.. names.SkipLast(1).Select((name, c) => Math.Max(name.Length, usual[c]) + 1), 0];
    }

    /// <summary>Whether a spreadsheet would take text for a formula. A signed number is safe, and must stay a number.</summary>
    private static bool IsFormula(ReadOnlySpan<byte> text) => text.TrimStart(" \n"u8) switch
    {
        [(byte)'=' or (byte)'@' or (byte)'\t' or (byte)'\r', ..] => true,
        [(byte)'+' or (byte)'-', _, ..] => !Numbers.TryParse(text, out _) && !text.SequenceEqual("-inf"u8),
        _ => false,
    };

    private void Begin()
    {
        if (begun)
            return;
        begun = true;
        var header = new ArrayBufferWriter<byte>();
        int column = 0;
        foreach (string name in layout.Names)
            WriteText(Encoding.UTF8.GetBytes(name), header, column++);
        stream.Write(header.WrittenSpan);
    }

    private int WriteStatus(double code, Span<byte> cell)
    {
        byte[] word = statuses[(int)code];
        word.CopyTo(cell);
        return word.Length;
    }

    private void WriteText(ReadOnlySpan<byte> cell, ArrayBufferWriter<byte> text, int column)
    {
        int before = text.WrittenCount;
        bool formula = IsFormula(cell);
        if (formula || cell.ContainsAny(NeedQuotes) || cell is [(byte)' ', ..] or [.., (byte)' ']
            || (separator == CellScanner.Spaces && (cell.IsEmpty || cell.Contains(separator))))
        {
            CellScanner.WriteQuoted(formula ? "'"u8 : [], cell, text);
        }
        else
        {
            text.Write(cell);
        }

        Separate(text, text.WrittenCount - before, column);
    }

    private void EndCell(ArrayBufferWriter<byte> text, int length, int column)
    {
        text.Advance(length);
        Separate(text, length, column);
    }

    private void Separate(ArrayBufferWriter<byte> text, int length, int column)
    {
        int count = Math.Max(widths[column] - length, 0) + 1;
        Span<byte> target = text.GetSpan(count);
        for (int i = 0; i < count; i++)
            target[i] = column == widths.Length - 1 ? (byte)'\n' : separator;
        text.Advance(count);
    }
}
