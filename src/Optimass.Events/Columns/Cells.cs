using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using Optimass.Events.Input;

namespace Optimass.Events.Columns;

/// <summary>Reads the values of a column of any type as doubles or as text.</summary>
internal static class Cells
{
    /// <summary>The most bytes that a number takes as text.</summary>
    public const int NumberRoom = 32;

    /// <summary>Fills the target with the numbers from one on. A null gives NaN.</summary>
    public static void CopyTo(this ColumnData column, int first, Span<double> target)
    {
        switch (column.Type)
        {
            case CellType.Float64:
                column.Values<double>().Slice(first, target.Length).CopyTo(target);
                return;
            case CellType.Float32:
                Widen(column.Values<float>().Slice(first, target.Length), target);
                return;
            case CellType.Boolean or CellType.UInt8:
                Convert(column.Values<byte>()[first..], target);
                break;
            case CellType.Int8:
                Convert(column.Values<sbyte>()[first..], target);
                break;
            case CellType.Int16:
                Convert(column.Values<short>()[first..], target);
                break;
            case CellType.UInt16:
                Convert(column.Values<ushort>()[first..], target);
                break;
            case CellType.Int32:
                Convert(column.Values<int>()[first..], target);
                break;
            case CellType.UInt32:
                Convert(column.Values<uint>()[first..], target);
                break;
            case CellType.Int64:
                Convert(column.Values<long>()[first..], target);
                break;
            case CellType.UInt64:
                Convert(column.Values<ulong>()[first..], target);
                break;
            default:
                throw new InvalidOperationException($"A column of {column.Type.Word()} holds no numbers.");
        }

        for (int i = 0; column.HasNulls && i < target.Length; i++)
            target[i] = column.IsNull(first + i) ? double.NaN : target[i];
    }

    public static double Number(this ColumnData column, int index)
    {
        double value = 0;
        column.CopyTo(index, new Span<double>(ref value));
        return value;
    }

    /// <summary>A value as exact text, which is empty for a null. A number is written into the room given.</summary>
    public static ReadOnlySpan<byte> Spell(this ColumnData column, int index, Span<byte> room)
    {
        if (column.Type.IsText())
            return column.Text(index);
        int length = 0;
        if (column.IsNull(index))
            return [];
        if (column.Type == CellType.Int64)
            Utf8Formatter.TryFormat(column.Values<long>()[index], room, out length);
        else if (column.Type == CellType.UInt64)
            Utf8Formatter.TryFormat(column.Values<ulong>()[index], room, out length);
        else if (column.Type.IsReal())
            length = Numbers.Format(column.Number(index), room);
        else
            Utf8Formatter.TryFormat((long)column.Number(index), room, out length);
        return room[..length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(ReadOnlySpan<T> values, Span<double> target)
        where T : INumber<T>
    {
        for (int i = 0; i < target.Length; i++)
            target[i] = double.CreateTruncating(values[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<float> values, Span<double> target)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= target.Length; i += Vector<float>.Count)
        {
            Vector.Widen(Vector.Create(values[i..]), out Vector<double> low, out Vector<double> high);
            low.CopyTo(target[i..]);
            high.CopyTo(target[(i + Vector<double>.Count)..]);
        }

        for (; i < target.Length; i++)
            target[i] = values[i];
    }
}
