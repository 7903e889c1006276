using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Optimass.Events.Columns;
using ParquetSharp;
using Encoding = System.Text.Encoding;

namespace Optimass.Events.Parquet;

/// <summary>Turns the values that a leaf stores into those of its column.</summary>
internal sealed class LeafValues(Leaf leaf)
{
    private const int JulianDayOfEpoch = 2_440_588;

    private byte[] scratch = new byte[64];

    public static void Copy<T>(ReadOnlySpan<T> values, ColumnData target)
        where T : unmanaged => values.CopyTo(target.Append<T>(values.Length));

    public void Add(ReadOnlySpan<int> values, ColumnData target)
    {
        if (leaf.Logical is not (LogicalTypeEnum.Decimal or LogicalTypeEnum.Date) && target.Type.Size() == sizeof(int))
        {
            Copy(values, target);
            return;
        }

        foreach (int value in values)
        {
            if (leaf.Logical == LogicalTypeEnum.Decimal)
                AddDecimal(value, target);
            else if (leaf.Logical == LogicalTypeEnum.Date)
                AddTime((Int128)value * TimeSpan.TicksPerDay, target);
            else if (target.Type.Size() == sizeof(short))
                target.Add((short)value);
            else
                target.Add((byte)value);
        }
    }

    public void Add(ReadOnlySpan<long> values, ColumnData target)
    {
        if (leaf.Logical is not (LogicalTypeEnum.Decimal or LogicalTypeEnum.Timestamp))
        {
            Copy(values, target);
            return;
        }

        foreach (long value in values)
        {
            if (leaf.Logical == LogicalTypeEnum.Decimal)
                AddDecimal(value, target);
            else
                AddTime((Int128)value * TimeSpan.TicksPerSecond / (long)Math.Pow(10, leaf.Exponent), target);
        }
    }

    /// <summary>Spark's times: nanoseconds of the day, and then the Julian day.</summary>
    public void Add(ReadOnlySpan<Int96> values, ColumnData target)
    {
        foreach (Int96 value in values)
        {
            long nanoseconds = ((long)value.B << 32) | (uint)value.A;
            AddTime(
                ((Int128)value.C - JulianDayOfEpoch) * TimeSpan.TicksPerDay + nanoseconds / TimeSpan.NanosecondsPerTick, target);
        }
    }

    public void Add(ReadOnlySpan<ByteArray> values, ColumnData target)
    {
        foreach (ByteArray value in values)
            Add(value.Pointer, value.Length, target);
    }

    public void Add(ReadOnlySpan<FixedLenByteArray> values, ColumnData target)
    {
        foreach (FixedLenByteArray value in values)
            Add(value.Pointer, leaf.Width, target);
    }

    private void Add(IntPtr start, int length, ColumnData target)
    {
        if (scratch.Length < length)
            scratch = new byte[length];
        if (length > 0)
            Marshal.Copy(start, scratch, 0, length);
        ReadOnlySpan<byte> bytes = scratch.AsSpan(0, length);
        if (leaf.Logical == LogicalTypeEnum.Float16)
            target.Add((float)BinaryPrimitives.ReadHalfLittleEndian(bytes));
        else if (leaf.Logical == LogicalTypeEnum.Decimal)
            AddDecimal(new BigInteger(bytes, isBigEndian: true), target);
        else
            target.AddText(bytes);
    }

    private void AddDecimal(BigInteger unscaled, ColumnData target)
    {
        const int MostDigits = 400;
        int scale =
            leaf.Exponent <= MostDigits ? leaf.Exponent : throw new InvalidDataException("A decimal's scale is too large.");
        string digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        string text = (unscaled.Sign < 0 ? "-" : "") + (scale > 0 ? digits.Insert(digits.Length - scale, ".") : digits);
        if (target.Type == CellType.Float64)
            target.Add(double.Parse(text, CultureInfo.InvariantCulture));
        else
            target.AddText(Encoding.ASCII.GetBytes(text));
    }

    private void AddTime(Int128 ticksSinceEpoch, ColumnData target)
    {
        Int128 ticks = ticksSinceEpoch + DateTime.UnixEpoch.Ticks;
        if (ticks < 0 || ticks > DateTime.MaxValue.Ticks)
        {
            target.AddNull();
            return;
        }

        var time = new DateTime((long)ticks, leaf.IsUtc ? DateTimeKind.Utc : DateTimeKind.Unspecified);
        target.AddText(Encoding.ASCII.GetBytes(time.ToString("o", CultureInfo.InvariantCulture)));
    }
}
