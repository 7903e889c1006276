using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Optimass.Root.Ntuples;

/// <summary>
/// A split page has the first bytes of all its elements, then the second bytes, and so on. Before that, signed integers were
/// zigzag encoded and indices replaced by their differences.
/// </summary>
internal static class SplitEncoding
{
    public static void Decode(ReadOnlySpan<byte> planes, Span<byte> elements, ColumnType type, int size)
    {
        if (size == sizeof(ushort))
            Decode<ushort>(planes, elements, type);
        else if (size == sizeof(uint))
            Decode<uint>(planes, elements, type);
        else
            Decode<ulong>(planes, elements, type);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Decode<T>(ReadOnlySpan<byte> planes, Span<byte> bytes, ColumnType type)
        where T : unmanaged, IBinaryInteger<T>, IUnsignedNumber<T>
    {
        Span<T> elements = MemoryMarshal.Cast<byte, T>(bytes);
        int count = elements.Length, size = Unsafe.SizeOf<T>();
        for (int i = JoinVectors(planes, bytes, size); i < count; i++)
        {
            for (int b = 0; b < size; b++)
                bytes[i * size + b] = planes[b * count + i];
        }

        if (type is ColumnType.SplitInt16 or ColumnType.SplitInt32 or ColumnType.SplitInt64)
        {
            foreach (ref T element in elements)
                element = (element >> 1) ^ (T.Zero - (element & T.One));
        }
        else if (type.IsIndex())
        {
            T sum = T.Zero;
            foreach (ref T element in elements)
                element = sum += element;
        }
    }

    /// <summary>Joins the planes a vector at a time, and answers how many elements that made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int JoinVectors(ReadOnlySpan<byte> planes, Span<byte> bytes, int size)
    {
        int count = planes.Length / size, done = 0;
        Span<Vector<uint>> words = MemoryMarshal.Cast<byte, Vector<uint>>(bytes);
        Span<Vector<uint>> low = stackalloc Vector<uint>[4], high = stackalloc Vector<uint>[4];
        for (int next = 0; size >= sizeof(uint) && done + Vector<byte>.Count <= count; done += Vector<byte>.Count, next += size)
        {
            JoinFour(planes[done..], count, size == sizeof(uint) ? words[next..] : low);
            if (size == sizeof(uint))
                continue;
            JoinFour(planes[(4 * count + done)..], count, high);
            for (int i = 0; i < 4; i++)
            {
                words[next + 2 * i] = Vector.AsVectorUInt32(Vector.WidenLower(low[i]) | Vector.WidenLower(high[i]) << 32);
                words[next + 2 * i + 1] = Vector.AsVectorUInt32(Vector.WidenUpper(low[i]) | Vector.WidenUpper(high[i]) << 32);
            }
        }

        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void JoinFour(ReadOnlySpan<byte> planes, int stride, Span<Vector<uint>> words)
    {
        Vector<byte> a = new(planes), b = new(planes[stride..]), c = new(planes[(2 * stride)..]), d = new(planes[(3 * stride)..]);
        JoinTwo(Vector.WidenLower(a) | Vector.WidenLower(b) << 8, Vector.WidenLower(c) | Vector.WidenLower(d) << 8, words);
        JoinTwo(Vector.WidenUpper(a) | Vector.WidenUpper(b) << 8, Vector.WidenUpper(c) | Vector.WidenUpper(d) << 8, words[2..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void JoinTwo(Vector<ushort> low, Vector<ushort> high, Span<Vector<uint>> words)
    {
        words[0] = Vector.WidenLower(low) | Vector.WidenLower(high) << 16;
        words[1] = Vector.WidenUpper(low) | Vector.WidenUpper(high) << 16;
    }
}
