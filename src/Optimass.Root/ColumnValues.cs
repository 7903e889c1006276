using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Optimass.Root;

/// <summary>
/// Consecutive entries of a column: the offsets of each level of lists, outermost first, and the content. A string is one more
/// level, a list of bytes. The buffers are used again.
/// </summary>
internal sealed class ColumnValues
{
    /// <summary>Far above any real range of entries, and low enough that no size overflows.</summary>
    private const int MostBytes = 1 << 29;

    private readonly List<List<int>> offsets = [];
    private readonly List<ColumnValues> scratch = [];
    private byte[] content = [];
    private int length;

    public ElementType Type { get; private set; }

    public int Levels { get; private set; }

    /// <summary>The values in this machine's byte order.</summary>
    public ReadOnlySpan<byte> Bytes => content.AsSpan(0, length);

    public int Count => length / Type.Size();

    public ReadOnlySpan<T> As<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Bytes);

    /// <summary>Where each list of a level starts among the items of the next, and where the last one ends.</summary>
    public ReadOnlySpan<int> Offsets(int level) => CollectionsMarshal.AsSpan(offsets[level]);

    public ReadOnlySpan<byte> Text(int index) => Bytes[offsets[Levels - 1][index]..offsets[Levels - 1][index + 1]];

    public void Reset(ElementType type, int depth)
    {
        (Type, Levels, length) = (type, type == ElementType.String ? depth + 1 : depth, 0);
        while (offsets.Count < Levels)
            offsets.Add([]);
        foreach (List<int> level in offsets)
        {
            level.Clear();
            level.Add(0);
        }
    }

    /// <summary>A buffer that a reader may use for a level while it fills this one.</summary>
    public ColumnValues Scratch(int level)
    {
        while (scratch.Count <= level)
            scratch.Add(new ColumnValues());
        return scratch[level];
    }

    public void AddList(int level, int items)
    {
        List<int> ends = offsets[level];
        ends.Add(ends[^1] + items);
    }

    /// <summary>Makes room for the ends of more lists, which follow the end that the span starts with.</summary>
    public Span<int> AddLists(int level, int lists)
    {
        List<int> ends = offsets[level];
        CollectionsMarshal.SetCount(ends, ends.Count + lists);
        return CollectionsMarshal.AsSpan(ends)[^(lists + 1)..];
    }

    /// <summary>Makes room for more content.</summary>
    public Span<byte> Extend(long bytes)
    {
        if (bytes > content.Length - length)
            Grow(length + bytes);
        length += (int)bytes;
        return content.AsSpan(length - (int)bytes, (int)bytes);
    }

    public Span<T> Extend<T>(int count)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Extend((long)count * Unsafe.SizeOf<T>()));

    /// <summary>Converts the numbers from <paramref name="first"/> on, as many as the destination holds.</summary>
    public void CopyTo(int first, Span<double> destination)
    {
        switch (Type)
        {
            case ElementType.Double: As<double>().Slice(first, destination.Length).CopyTo(destination); break;
            case ElementType.Single: Widen(As<float>().Slice(first, destination.Length), destination); break;
            case ElementType.Boolean or ElementType.UInt8: Convert(As<byte>()[first..], destination); break;
            case ElementType.Int8: Convert(As<sbyte>()[first..], destination); break;
            case ElementType.Int16: Convert(As<short>()[first..], destination); break;
            case ElementType.UInt16: Convert(As<ushort>()[first..], destination); break;
            case ElementType.Int32: Convert(As<int>()[first..], destination); break;
            case ElementType.UInt32: Convert(As<uint>()[first..], destination); break;
            case ElementType.Int64: Convert(As<long>()[first..], destination); break;
            case ElementType.UInt64: Convert(As<ulong>()[first..], destination); break;
            default: throw new InvalidOperationException("Strings are not numbers.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<float> source, Span<double> destination)
    {
        ReadOnlySpan<Vector<float>> narrow = MemoryMarshal.Cast<float, Vector<float>>(source);
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(destination);
        for (int i = 0; i < narrow.Length; i++)
            Vector.Widen(narrow[i], out wide[2 * i], out wide[2 * i + 1]);
        for (int i = narrow.Length * Vector<float>.Count; i < source.Length; i++)
            destination[i] = source[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(ReadOnlySpan<T> source, Span<double> destination)
        where T : INumberBase<T>
    {
        for (int i = 0; i < destination.Length; i++)
            destination[i] = double.CreateTruncating(source[i]);
    }

    private void Grow(long needed)
    {
        if (needed > MostBytes)
            throw new RootFormatException($"a few entries claim to hold more than {MostBytes >> 20} MB.");
        Array.Resize(ref content, (int)Math.Max(needed, Math.Min(2L * content.Length, MostBytes)));
    }
}
