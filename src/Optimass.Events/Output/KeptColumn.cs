using System.Buffers.Text;
using System.Text;
using Optimass.Events.Columns;
using Optimass.Events.Input;

namespace Optimass.Events.Output;

/// <summary>
/// A kept column on its way to a file of typed columns. It has the type that its inputs declare. If they declare none or
/// differ, it takes the narrowest of Int64, UInt64, Float64 and Text that loses nothing of the first group of rows.
/// </summary>
internal sealed class KeptColumn(string name)
{
    private static readonly CellType[] Narrowest = [CellType.Int64, CellType.UInt64, CellType.Float64, CellType.Text];

    private readonly byte[] room = new byte[Cells.NumberRoom];
    private readonly ColumnData trial = new();
    private bool seen, settled, hasReals, hasText;

    public ColumnData Data { get; private set; } = new(CellType.Undeclared);

    /// <summary>Gets ready for the values of a batch. The answer is the first that would be garbled, and why.</summary>
    public (int Row, string Reason)? Admit(ColumnData source, int count)
    {
        if (!settled)
        {
            (hasReals, hasText) = (hasReals || source.Type.IsReal(), hasText || source.Type == CellType.Text);
            if (!seen)
                Data.Reset(source.Type);
            else if (source.Type != Data.Type && Data.Type != CellType.Undeclared)
                Data = Converted(CellType.Undeclared)!;
            seen = true;
            return null;
        }

        trial.Reset(Data.Type);
        for (int row = 0; source.Type != Data.Type && row < count; row++)
        {
            if (!TryAdd(source.Spell(row, room), trial))
            {
                string kind = Data.Type == CellType.Int64 ? "whole numbers"
                    : Data.Type == CellType.Float64 ? "numbers" : $"the type {Data.Type.Word()}";
                return (row, $"The kept column '{name}' began with {kind}, and the result file cannot change its type for "
                    + $"{TextEncodings.Quote(source.Spell(row, room))}. Write the results as CSV.");
            }
        }

        return null;
    }

    public void Add(ColumnData source, ReadOnlySpan<ResultPlace> rows)
    {
        foreach (ResultPlace row in rows)
        {
            if (source.Type == Data.Type)
                Data.AddValues(source, row.Event, 1);
            else
                TryAdd(source.Spell(row.Event, room), Data);
        }
    }

    /// <summary>Fixes the type for good.</summary>
    public void Settle()
    {
        settled = true;
        if (Data.Type != CellType.Undeclared)
            return;
        CellType least = hasText || Data.Bytes.IsEmpty ? CellType.Text : hasReals ? CellType.Float64 : CellType.Int64;
        Data = Narrowest.Where(type => type >= least).Select(Converted).First(column => column is not null)!;
    }

    private static bool TryAdd(ReadOnlySpan<byte> cell, ColumnData target)
    {
        if (cell.IsEmpty)
            target.AddNull();
        else if (target.Type.IsText())
            target.AddText(cell);
        else
            return !IsLabel(cell) && (target.Type.IsReal() ? TryAddReal(cell, target) : TryAddWhole(cell, target));
        return true;
    }

    /// <summary>Leading zeros mark a label that merely looks like a number.</summary>
    private static bool IsLabel(ReadOnlySpan<byte> cell) => cell is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..];

    private static bool TryWhole(ReadOnlySpan<byte> cell, out Int128 value)
    {
        bool signed = Utf8Parser.TryParse(cell, out long small, out int used) && used == cell.Length;
        bool unsigned = Utf8Parser.TryParse(cell, out ulong large, out used) && used == cell.Length;
        value = signed ? small : large;
        return signed || unsigned;
    }

    private static bool TryAddWhole(ReadOnlySpan<byte> cell, ColumnData target)
    {
        int bits = target.Type == CellType.Boolean ? 1 : 8 * target.Type.Size();
        bool signed = target.Type is CellType.Int8 or CellType.Int16 or CellType.Int32 or CellType.Int64;
        Int128 least = signed ? -(Int128.One << (bits - 1)) : 0;
        if (!TryWhole(cell, out Int128 value) || value < least || value >= least + (Int128.One << bits))
            return false;

        // Every supported machine is little-endian, so the low bytes come first.
        BitConverter.GetBytes((ulong)value).AsSpan(0, target.Type.Size()).CopyTo(target.AppendBytes(1));
        return true;
    }

    private static bool TryAddReal(ReadOnlySpan<byte> cell, ColumnData target)
    {
        double value;
        if (TryWhole(cell, out Int128 whole))
        {
            if ((Int128)(value = (double)whole) != whole)
                return false;
        }
        else if (!cell.ContainsAnyExceptInRange((byte)'0', (byte)'9') || !TryReal(cell, out value))
        {
            return false;
        }

        if (target.Type == CellType.Float64)
            target.Add(value);
        else if ((float)value == value || double.IsNaN(value))
            target.Add((float)value);
        else
            return false;
        return true;
    }

    private static bool TryReal(ReadOnlySpan<byte> cell, out double value)
    {
        if (Numbers.TryParse(cell, out value))
            return double.IsFinite(value);
        value = cell.SequenceEqual("inf"u8)
            ? double.PositiveInfinity
            : cell.SequenceEqual("-inf"u8) ? double.NegativeInfinity : double.NaN;
        return double.IsInfinity(value) || Ascii.EqualsIgnoreCase(cell, "nan"u8);
    }

    private ColumnData? Converted(CellType type)
    {
        var converted = new ColumnData(type);
        for (int row = 0; row < Data.Count; row++)
        {
            if (!TryAdd(Data.Spell(row, room), converted))
                return null;
        }

        return converted;
    }
}
