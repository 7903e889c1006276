using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Optimass.Events.Input;

/// <summary>
/// Conversions between doubles and decimals of everyday size, which would otherwise take as long as the solver.
/// Powers of ten up to 10^22 are exact doubles, so a fused multiply-add gives the error of scaling by one. Where that does not
/// settle the rounding beyond doubt, these decline, and the general routines answer. The results are the same either way.
/// </summary>
internal static class QuickDecimals
{
    /// <summary>As many as the answer of <see cref="ParseAll"/> has bits.</summary>
    public const int MostAtOnce = 64;

    private const int Window = 32;

    private static bool IsSupported => Avx2.IsSupported && Fma.IsSupported;

    private static ReadOnlySpan<double> Powers =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    private static ReadOnlySpan<double> Inverses =>
    [
        1e0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11,
        1e-12, 1e-13, 1e-14, 1e-15, 1e-16, 1e-17, 1e-18, 1e-19, 1e-20, 1e-21, 1e-22,
    ];

    /// <summary>
    /// Reads <c>text[start..end]</c> if it is like -123.456 or 1.23e+02. The bytes before it are loaded, but ignored.
    /// </summary>
    /// <returns>NaN if it declines.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static double Parse(ReadOnlySpan<byte> text, int start, int end, byte mark)
    {
        Split(text, start, end, mark, out Fraction fraction);
        return Round(fraction);
    }

    /// <summary>The same for a column. Cell i runs from <c>starts[i * stride]</c> to the byte before the next start.</summary>
    /// <returns>A bit for each value that it declines.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong ParseAll(ReadOnlySpan<byte> text, ReadOnlySpan<int> starts, int stride, byte mark, Span<double> values)
    {
        // The processor overlaps more numbers if each half of the work has a loop of its own.
        Span<Fraction> fractions = stackalloc Fraction[MostAtOnce];
        for (int i = 0; i < values.Length; i++)
            Split(text, starts[i * stride], starts[i * stride + 1] - 1, mark, out fractions[i]);
        ulong declined = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i] = Round(fractions[i])))
                declined |= 1UL << i;
        }

        return declined;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Split(ReadOnlySpan<byte> text, int start, int end, byte mark, out Fraction fraction)
    {
        fraction = new Fraction(-1, 0, 0);
        if (!IsSupported || end < Window + 5 || start >= end)
            return;

        // No predictor can guess a sign or a length, so these take no branches. Exponents come in all cells of a file or in few.
        ReadOnlySpan<byte> tail = text.Slice(end - Window - 5, Window + 5), window = tail[4..];
        int negative = text[start] == '-' ? 1 : 0, length = end - start - negative - (text[start] == '+' ? 1 : 0), shift = 0;
        if ((tail[^4] | 0x20) == 'e')
        {
            uint tens = tail[^2] - (uint)'0', units = tail[^1] - (uint)'0';
            if ((length <= 4) | (((tail[^3] - '+') & ~2) != 0) | (tens > 9) | (units > 9))
                return;

            // In ASCII, the comma lies between plus and minus.
            (shift, length) = ((int)(10 * tens + units) * (tail[^3] - ','), length - 4);
            window = tail[..^4];
        }

        long digits = Digits(window, length, mark, out int places);
        fraction = new Fraction(digits, places + shift, 1 - 2 * negative);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Round(in Fraction fraction)
    {
        var (digits, places, sign) = fraction;
        if ((digits < 0) | ((uint)places >= (uint)Powers.Length))
            return double.NaN;

        // digits / power = quotient + correction, to about 100 bits.
        double power = Powers[places], inverse = Inverses[places];
        double high = digits, low = digits - double.ConvertToIntegerNative<long>(high);
        double quotient = high * inverse, correction = (Math.FusedMultiplyAdd(-quotient, power, high) + low) * inverse;
        double error = quotient * 1e-27, size = quotient + (correction + error);
        return size == quotient + (correction - error) ? size * sign : double.NaN;
    }

    /// <summary>
    /// Writes the fewest digits that read back as the value, in at most 32 bytes. The length is 0 if it declines.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Format(double value, Span<byte> target)
    {
        // Below a power of two, the neighbour is nearer than above.
        double size = Math.Abs(value);
        long bits = BitConverter.DoubleToInt64Bits(size);
        if (!IsSupported || size is not (>= 1e-4 and < 1e15) || bits << 12 == 0)
            return 0;

        // Scale to 17 digits before the point; 1233 / 4096 is just under log10(2).
        int places = 16 - ((((int)(bits >> 52) - 1023) * 1233) >> 12);
        places -= size * Powers[places] >= 1e17 ? 1 : 0;
        double power = Powers[places], scaled = size * power;
        long hundreds = double.ConvertToIntegerNative<long>(scaled) / 100 * 100;
        double offset = double.ConvertToIntegerNative<long>(scaled) - hundreds + Math.FusedMultiplyAdd(size, power, -scaled);

        // All within half a step of the value reads back as it. That is under 12, so at most one multiple of 100 does.
        double reach = 0.5 * (BitConverter.Int64BitsToDouble(bits + 1) - size) * power;
        for (double unit = 100; unit >= 1; unit /= 10)
        {
            double nearest = unit * Math.Round(offset / unit), distance = Math.Abs(nearest - offset);
            if (Math.Abs(distance - reach) < 1e-9 || (unit < 100 && distance > 0.499999 * unit))
                break;
            if (distance < reach)
                return Write(value < 0, hundreds + (long)nearest, places, target);
        }

        return 0;
    }

    /// <summary>The number that ends a window and one byte, without its mark; negative if it is no number, or too long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Digits(ReadOnlySpan<byte> text, int length, byte mark, out int places)
    {
        // The digits before the mark move up by one lane to close its gap, and the lanes before the number become zeros.
        Vector256<byte> last = Vector256.Create(text[1..]), moved = Vector256.Create(text);
        Vector256<sbyte> fromEnd = Vector256.CreateSequence<sbyte>(Window - 1, -1);
        uint marks = Vector256.Equals(last, Vector256.Create(mark)).ExtractMostSignificantBits() & (~0u << (Window - length));
        int after = BitOperations.LeadingZeroCount(marks), count = length - 1 + after / Window;
        Vector256<byte> isAfter = Vector256.LessThan(fromEnd, Vector256.Create((sbyte)after)).AsByte();
        Vector256<byte> digits = (Vector256.ConditionalSelect(isAfter, last, moved) - Vector256.Create((byte)'0'))
            & Vector256.LessThan(fromEnd, Vector256.Create((sbyte)count)).AsByte();
        places = after & (Window - 1);

        // Neighbours join into numbers of two, four and eight digits.
        Vector256<short> twos = Avx2.MultiplyAddAdjacent(digits, Vector256.Create((short)(1 << 8 | 10)).AsSByte());
        Vector256<int> fours = Avx2.MultiplyAddAdjacent(twos, Vector256.Create(1 << 16 | 100).AsInt16());
        Vector256<short> packed = Avx2.PackSignedSaturate(fours, fours);
        Vector256<int> eights = Avx2.MultiplyAddAdjacent(packed, Vector256.Create(1 << 16 | 10_000).AsInt16());
        bool unfit = ((uint)(count - 1) >= Window - 2) | Vector256.GreaterThanAny(digits, Vector256.Create((byte)9))
            | (eights[0] != 0) | (eights[1] >= long.MaxValue / 10_000_000_000_000_000);
        return ((eights[1] * 100_000_000L + eights[4]) * 100_000_000L + eights[5]) | -(long)(unfit ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Write(bool negative, long digits, int places, Span<byte> target)
    {
        int sign = negative ? 1 : 0;
        target[0] = (byte)'-';
        target = target[sign..];
        int zeros = Math.Max(places + 1 - (digits < 10_000_000_000_000_000 ? 16 : digits < 100_000_000_000_000_000 ? 17 : 18), 0);
        "000000"u8.CopyTo(target);
        Utf8Formatter.TryFormat(digits, target[zeros..], out int length);
        int point = zeros + length - places, end = zeros + length;
        while (end > point && target[end - 1] == '0')
            end--;
        if (end == point)
            return sign + end;
        target[point..end].CopyTo(target[(point + 1)..]);
        target[point] = (byte)'.';
        return sign + end + 1;
    }

    /// <summary>The number Sign * Digits / 10^Places. Negative digits stand for text that was declined.</summary>
    private readonly record struct Fraction(long Digits, int Places, int Sign);
}
