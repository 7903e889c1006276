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

    /// <summary>Room for any number or status, with the padding and the separator after it.</summary>
    private readonly int cellRoom;
    private bool begun;

    public TableWriter(Stream stream, ResultLayout layout, byte separator)
    {
        (this.stream, this.layout, this.separator) = (stream, layout, separator);
        widths = separator == CellScanner.Spaces ? WidthsOf(layout) : new int[layout.Names.Length];
        cellRoom = NumberRoom + widths.Max() + 1;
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
            Span<byte> cells = text.GetSpan(cellRoom);
            Utf8Formatter.TryFormat(batch.Events.Events[row.Event], cells, out int digits);
            text.Advance(digits + Separate(cells[digits..], digits, column++));
            for (int k = 0; k < layout.Kept.Length; k++)
                WriteText(batch.Events.Kept[k].Spell(row.Event, room), text, column++);

            cells = text.GetSpan((results.Length + 1) * cellRoom);
            int at = 0;
            if (layout.Scan is { } scan)
            {
                at = Numbers.Format(scan.Values[row.Step], cells);
                at += Separate(cells[at..], at, column++);
            }

            for (int c = 0; c < results.Length; c++)
            {
                double value = batch.Columns[c][index];
                Span<byte> cell = cells[at..];
                int length = results[c].Kind == ColumnKind.Status ? WriteStatus(value, cell) : Numbers.Format(value, cell);
                at += length + Separate(cell[length..], length, column++);
            }

            text.Advance(at);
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

        text.Advance(Separate(text.GetSpan(cellRoom), text.WrittenCount - before, column));
    }

    /// <summary>Writes what follows a cell of this length, and answers how many bytes that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Separate(Span<byte> target, int length, int column)
    {
        int count = Math.Max(widths[column] - length, 0) + 1;
        for (int i = 0; i < count; i++)
            target[i] = column == widths.Length - 1 ? (byte)'\n' : separator;
        return count;
    }
}
