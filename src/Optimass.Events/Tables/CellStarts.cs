using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Optimass.Events.Tables;

/// <summary>Finds the cells of tidy rows, which follow RFC 4180 and each end in a line feed.</summary>
internal static class CellStarts
{
    /// <summary>Notes where a row's cells start, and where one more would. Cells that it lacks start after its end.</summary>
    /// <param name="text">The rows.</param>
    /// <param name="first">Where this row starts; on return, where the next does.</param>
    /// <param name="separator">What stands between cells.</param>
    /// <param name="starts">Is filled, whatever the number of cells.</param>
    /// <returns>The number of cells.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Find(ReadOnlySpan<byte> text, ref int first, byte separator, Span<int> starts)
    {
        var (cells, quoted) = (0, false);
        starts[0] = first;
        for (int block = first; ; block += Vector256<byte>.Count)
        {
            for (uint marks = Marks(text[block..], separator); marks != 0; marks &= marks - 1)
            {
                int at = block + BitOperations.TrailingZeroCount(marks);
                if (text[at] == CellScanner.Quote)
                {
                    quoted = !quoted;
                }
                else if (!quoted && text[at] == '\n')
                {
                    for (int c = cells + 1; c < starts.Length; c++)
                        starts[c] = at + 1;
                    first = at + 1;
                    return cells + 1;
                }
                else if (!quoted && ++cells < starts.Length)
                {
                    starts[cells] = at + 1;
                }
            }
        }
    }

    /// <summary>A bit for each separator, quote and line feed among the first 32 bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Marks(ReadOnlySpan<byte> text, byte separator)
    {
        Vector256<byte> bytes = Vector256.Create(text.Length >= Vector256<byte>.Count ? text : Padded(text));
        return (Vector256.Equals(bytes, Vector256.Create(separator)) | Vector256.Equals(bytes, Vector256.Create((byte)'\n'))
            | Vector256.Equals(bytes, Vector256.Create(CellScanner.Quote))).ExtractMostSignificantBits();
    }

    private static byte[] Padded(ReadOnlySpan<byte> text)
    {
        byte[] padded = new byte[Vector256<byte>.Count];
        text.CopyTo(padded);
        return padded;
    }
}
