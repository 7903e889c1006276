using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using nietras.SeparatedValues;
using Optimass.Events.Columns;
using Optimass.Events.Input;

namespace Optimass.Events.Tables;

/// <summary>
/// Turns the tidy rows in a batch's text into numbers and kept cells. It has no state, so threads can share it.
/// </summary>
internal sealed class RowParser(EventReader table, byte separator, byte mark)
{
    public const string SecondHeader = "this is a second header, and differs from the first. Give the tables as separate files.";

    private readonly int width = table.Columns.Count;

    // The places among the batch's data of what is read as numbers and as text, and the table's columns of the former.
    private readonly int[] numberPlaces = PlacesOf(table, CellType.Float64), keptPlaces = PlacesOf(table, CellType.Undeclared);
    private readonly int[] numbers = [.. PlacesOf(table, CellType.Float64).Select(place => table.Requests[place].Column)];

    public void Parse(EventBatch batch)
    {
        if (batch.Count == 0)
            return;
        var options = new SepReaderOptions(new Sep((char)separator)) { HasHeader = false, DisableColCountCheck = true };
        using SepReader reader = options.From(new ByteChars(batch.Text.WrittenMemory));
        int[] starts = ArrayPool<int>.Shared.Rent(width + 1);
        ParseRows(reader, batch, starts);
        ArrayPool<int>.Shared.Return(starts);
    }

    private static int[] PlacesOf(EventReader table, CellType type) =>
        [.. Enumerable.Range(0, table.Requests.Length).Where(place => table.Requests[place].Type == type)];

    private static ReadOnlySpan<byte> Cell(ReadOnlySpan<byte> all, int[] starts, int column) =>
        all[starts[column]..(starts[column + 1] - 1)];

    private static ReadOnlySpan<byte> Unquoted(ReadOnlySpan<byte> cell) =>
        cell is [CellScanner.Quote, .. var inner, _] ? inner : cell;

    /// <summary>Notes where each cell starts in the batch's text, and where one more would.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void FindCells(SepReader.Row cells, int first, Span<int> starts)
    {
        starts[0] = first;
        for (int c = 1; c < starts.Length; c++)
            starts[c] = first += cells[c - 1].Span.Length + 1;
    }

    private void ParseRows(SepReader reader, EventBatch batch, int[] starts)
    {
        ReadOnlySpan<byte> all = batch.Text.WrittenSpan;
        var fractions = new QuickDecimals.Fraction[numbers.Length];
        ColumnData[] columns = [.. numberPlaces.Select(place => batch.Data[place])];
        foreach (ColumnData column in columns)
            column.Append<double>(batch.Count);
        for (int row = 0, first = 0; row < batch.Count && reader.MoveNext(); row++)
        {
            SepReader.Row cells = reader.Current;
            ReadOnlySpan<byte> text = all.Slice(first, cells.Span.Length);
            int count = Math.Min(cells.ColCount, width);
            FindCells(cells, first, starts.AsSpan(0, count + 1));

            // With a cell too few or too many, nobody knows which of the others have slipped.
            if (count < width || (cells.ColCount > width && !IsPadding(text[(starts[width] - first)..])))
                RejectRow(batch, row, text, cells.ColCount);
            else if (ParseNumbers(all, starts, fractions, columns, row) is >= 0 and int bad)
                RejectCell(batch, row, text, bad, Unquoted(Cell(all, starts, bad)));
            foreach (int place in keptPlaces)
                Keep(table.Requests[place].Column is var c && c < count ? Cell(all, starts, c) : [], batch, place);
            first += text.Length + 1;
        }
    }

    /// <summary>Returns the first needed column that holds no number, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ParseNumbers(
        ReadOnlySpan<byte> all, int[] starts, QuickDecimals.Fraction[] fractions, ColumnData[] columns, int row)
    {
        for (int i = 0; i < numbers.Length; i++)
            QuickDecimals.Split(all, starts[numbers[i]], starts[numbers[i] + 1] - 1, mark, out fractions[i]);

        for (int i = 0; i < numbers.Length; i++)
        {
            ref double value = ref columns[i].Values<double>()[row];
            if (double.IsNaN(value = QuickDecimals.Round(fractions[i])) && !TryParseSlowly(all, starts, numbers[i], out value))
                return numbers[i];
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryParseSlowly(ReadOnlySpan<byte> all, int[] starts, int column, out double value) =>
        Numbers.TryParse(Unquoted(Cell(all, starts, column)), out value, mark);

    private bool IsPadding(ReadOnlySpan<byte> extra) =>
        extra.TrimStart([separator, (byte)' ']) is [] or [(byte)'#', (byte)' ', ..];

    private void RejectRow(EventBatch batch, int row, ReadOnlySpan<byte> text, int cells)
    {
        if (!StopAtHeader(batch, row, text) && batch.Reject(row))
        {
            string hint = cells > width && separator == ',' ? " Are there decimal commas, or text with commas?" : "";
            batch.Describe(row, $"{table.Name}:{batch.Lines[row]}: the row has {cells} cells, but the header has {width}.{hint}");
        }
    }

    private void RejectCell(EventBatch batch, int row, ReadOnlySpan<byte> text, int column, ReadOnlySpan<byte> cell)
    {
        if (StopAtHeader(batch, row, text) || !batch.Reject(row))
            return;
        bool commas = mark == Numbers.Comma;
        string fault = Numbers.Trim(cell).IsEmpty ? "the cell is empty"
            : Numbers.TryParse(cell, out _, commas ? Numbers.Point : Numbers.Comma)
                ? $"{TextEncodings.Quote(cell)} is not a number in a table with decimal {(commas ? "commas" : "points")}"
                : $"{TextEncodings.Quote(cell)} is not a number";
        batch.Describe(row, $"{table.Place(batch.Lines[row], column)}: {fault}.");
    }

    /// <summary>A second header that differs from the first would have every later row misread.</summary>
    private bool StopAtHeader(EventBatch batch, int row, ReadOnlySpan<byte> text)
    {
        int names = 0;
        for (var cells = new CellScanner(text, separator); names < 2 && cells.MoveNext();)
        {
            for (int i = 0; i < numbers.Length && !cells.Current.IsEmpty; i++)
                names += Ascii.EqualsIgnoreCase(Unquoted(cells.Current), table.Columns[numbers[i]].Name) ? 1 : 0;
        }

        if (names < 2)
            return false;
        batch.Fail(row, table.Name, new DamagedInputException(SecondHeader, batch.Lines[row]));
        return true;
    }

    /// <summary>Keeps a cell's text. A number keeps its digits, but loses a decimal comma or a Fortran exponent.</summary>
    private void Keep(ReadOnlySpan<byte> cell, EventBatch batch, int place)
    {
        ReadOnlySpan<byte> text = cell is [CellScanner.Quote, ..] ? Unquoted(cell) : Numbers.Trim(cell);
        if (text.Contains(CellScanner.Quote))
        {
            KeepUnescaped(text, batch, place);
            return;
        }

        Span<byte> plain = stackalloc byte[Numbers.Longest];
        bool foreign = text.Contains(mark)
            && (mark == Numbers.Comma || text is [.., (byte)'D' or (byte)'d', (byte)'+' or (byte)'-', _, _]);
        Store(foreign && Numbers.Respell(text, plain, mark) is > 0 and int length ? plain[..length] : text, batch, place);
    }

    private static void KeepUnescaped(ReadOnlySpan<byte> text, EventBatch batch, int place)
    {
        byte[] single = ArrayPool<byte>.Shared.Rent(text.Length);
        int length = 0;
        for (int i = 0; i < text.Length; i += text[i] == CellScanner.Quote ? 2 : 1)
            single[length++] = text[i];
        Store(single.AsSpan(0, length), batch, place);
        ArrayPool<byte>.Shared.Return(single);
    }

    private static void Store(ReadOnlySpan<byte> text, EventBatch batch, int place)
    {
        if (!Utf8.IsValid(text))
        {
            var guess =
                Note.Warning("Some kept text is not UTF-8, and is read as Windows-1252. If it looks wrong, save it as UTF-8.");
            if (!batch.Notes.Contains(guess))
                batch.Notes.Add(guess);
            text = Encoding.UTF8.GetBytes(TextEncodings.Decode(text));
        }

        batch.Data[place].AddText(text);
    }

    /// <summary>Gives Sep one char for each byte, so that the places of its cells are places in the bytes.</summary>
    private sealed class ByteChars(ReadOnlyMemory<byte> rest) : TextReader
    {
        public override int Peek() => rest.IsEmpty ? -1 : rest.Span[0];

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int count = Encoding.Latin1.GetChars(rest.Span[..Math.Min(buffer.Length, rest.Length)], buffer);
            rest = rest[count..];
            return count;
        }
    }
}
