using System.Numerics;
using System.Runtime.Intrinsics;

namespace Optimass.Events.Input;

/// <summary>Walks the words of a line, between runs of spaces and tabs.</summary>
internal ref struct Words(ReadOnlySpan<byte> line)
{
    private const int Window = 32;

    private readonly ReadOnlySpan<byte> line = line;
    private int start, end;

    /// <summary>The word last taken; empty past the end.</summary>
    public readonly ReadOnlySpan<byte> Current => line[start..end];

    /// <summary>How many words have been asked for.</summary>
    public int Taken { get; private set; }

    public static int Count(ReadOnlySpan<byte> line)
    {
        var words = new Words(line);
        while (!words.Next().IsEmpty)
            continue;
        return words.Taken - 1;
    }

    public ReadOnlySpan<byte> Next()
    {
        Taken++;
        if (line.Length >= Window)
        {
            // A bit for each blank among the coming bytes, where all past the line's end count as blank.
            int from = Math.Min(end, line.Length - Window);
            Vector256<byte> bytes = Vector256.Create(line[from..]);
            Vector256<byte> isBlank =
                Vector256.Equals(bytes, Vector256.Create((byte)' ')) | Vector256.Equals(bytes, Vector256.Create((byte)'\t'));
            uint blanks = (uint)((isBlank.ExtractMostSignificantBits() | (~0UL << Window)) >> (end - from));
            int gap = BitOperations.TrailingZeroCount(~blanks), reach = gap + BitOperations.TrailingZeroCount(blanks >> gap);
            if (reach < Window)
            {
                (start, end) = (end + gap, end + reach);
                return Current;
            }
        }

        start = end;
        while (start < line.Length && line[start] is (byte)' ' or (byte)'\t')
            start++;
        end = start;
        while (end < line.Length && line[end] is not ((byte)' ' or (byte)'\t'))
            end++;
        return Current;
    }

    /// <summary>Passes over some words, and tells whether they were all there.</summary>
    public bool Skip(int count)
    {
        for (; count > 0; count--)
        {
            if (Next().IsEmpty)
                return false;
        }

        return count == 0;
    }

    public bool TryNumber(out double value)
    {
        Next();
        value = QuickDecimals.Parse(line, start, end, Numbers.Point);
        return !double.IsNaN(value) || Numbers.TryParse(Current, out value);
    }

    public bool TryWhole(out int value) => Numbers.TryParseWhole(Next(), out value);
}
