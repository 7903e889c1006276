using System.Numerics;
using System.Runtime.CompilerServices;

namespace Optimass.Root.Storage;

/// <summary>Sweeps over a basket's table of offsets, which for short lists is as large as its data.</summary>
internal static class EntryOffsets
{
    /// <summary>Whether offsets never fall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Rise(ReadOnlySpan<int> offsets)
    {
        int i = 1;
        Vector<int> falls = default;
        for (; i <= offsets.Length - Vector<int>.Count; i += Vector<int>.Count)
            falls |= Vector.LessThan(new Vector<int>(offsets[i..]), new Vector<int>(offsets[(i - 1)..]));
        while (i < offsets.Length && offsets[i] >= offsets[i - 1])
            i++;
        return i == offsets.Length && falls == default;
    }

    /// <summary>
    /// Turns offsets in bytes into offsets in items of 2^shift bytes, which go on from the first of <paramref name="ends"/>.
    /// Answers whether every entry holds a whole number of items.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool ToItems(ReadOnlySpan<int> offsets, int shift, Span<int> ends)
    {
        int origin = offsets[0], before = ends[0], i = 0;
        Vector<int> allBits = default, origins = new(origin), befores = new(before);
        for (; i <= offsets.Length - Vector<int>.Count; i += Vector<int>.Count)
        {
            Vector<int> bytes = new Vector<int>(offsets[i..]) - origins;
            allBits |= bytes;
            (befores + (bytes >> shift)).CopyTo(ends[i..]);
        }

        for (; i < offsets.Length; i++)
        {
            allBits |= new Vector<int>(offsets[i] - origin);
            ends[i] = before + ((offsets[i] - origin) >> shift);
        }

        return (allBits & new Vector<int>((1 << shift) - 1)) == default;
    }
}
