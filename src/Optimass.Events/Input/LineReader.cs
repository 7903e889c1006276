namespace Optimass.Events.Input;

/// <summary>
/// The lines of a stream, with any line end. Damage is raised only once every whole line before it has been read.
/// </summary>
/// <param name="stream">The bytes.</param>
/// <param name="isExhausted">Whether the file has run out, which tells gzip data that is cut short from corrupt data.</param>
internal sealed class LineReader(Stream stream, Func<bool>? isExhausted = null)
{
    public const int LongestLine = 16_000_000;
    public const string DamagedGzip = "the gzip data is cut short or corrupt. Copy or make the file again.";

    private const int ReadSize = 1 << 17;

    private byte[] buffer = new byte[2 * ReadSize];
    private int start, end;
    private bool ended, afterReturn, acceptsCut;
    private string? damage;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read had a line end.</summary>
    public bool Terminated { get; private set; } = true;

    /// <summary>Whether gzip data has stopped before its end.</summary>
    public bool IsCut { get; private set; }

    /// <summary>How many bytes have been fetched and not yet read. It is small near the file's end.</summary>
    public int Buffered => end - start;

    /// <summary>Takes gzip data that is cut short for a file that ends there.</summary>
    public void AcceptCut() => (acceptsCut, damage) = (true, IsCut ? null : damage);

    /// <summary>Reads a line, which is valid until the next call of any method.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        int length = Measure(0);
        if (length < 0)
        {
            ThrowIfDamaged();
            line = default;
            return false;
        }

        line = WithoutMark(buffer.AsSpan(start, length));
        Terminated = start + length < end;
        start = Math.Min(start + length + 1, end);
        Number++;
        return true;
    }

    /// <summary>The coming lines, as far as they start within <see cref="LongestLine"/> bytes. None is consumed.</summary>
    public IEnumerable<byte[]> Preview()
    {
        for (int offset = 0, length; offset < LongestLine && (length = Measure(offset)) >= 0; offset += length + 1)
            yield return WithoutMark(buffer.AsSpan(start + offset, length)).ToArray();
    }

    /// <summary>Whether a text is among the bytes that have been fetched and not yet read.</summary>
    public bool Shows(ReadOnlySpan<byte> text) => buffer.AsSpan(start..end).IndexOf(text) >= 0;

    /// <summary>Whether one text comes before another, in the rest of a line and then in the coming lines.</summary>
    public bool ComesFirst(ReadOnlySpan<byte> rest, ReadOnlySpan<byte> wanted, ReadOnlySpan<byte> other)
    {
        foreach (byte[] line in Preview().Prepend(rest.ToArray()))
        {
            var (found, rival) = (line.AsSpan().IndexOf(wanted), line.AsSpan().IndexOf(other));
            if (found >= 0 || rival >= 0)
                return (uint)found < (uint)rival;
        }

        return false;
    }

    /// <summary>Whether the rest of the file is short and holds these bytes alone.</summary>
    public bool RestIsOnly(ReadOnlySpan<byte> bytes)
    {
        for (int seen = 0; seen < LongestLine && !buffer.AsSpan((start + seen)..end).ContainsAnyExcept(bytes);)
        {
            seen = end - start;
            if (!Fill())
                return damage is null;
        }

        return false;
    }

    /// <summary>Raises any damage that has been met, even if lines before it are still unread.</summary>
    public void ThrowIfDamaged()
    {
        if (damage is not null)
            throw new DamagedInputException(damage, Number + 1 + buffer.AsSpan(start..end).Count((byte)'\n'));
    }

    // Files joined with cat have byte-order marks in the middle too.
    private static ReadOnlySpan<byte> WithoutMark(ReadOnlySpan<byte> line) => line is [0xef, 0xbb, 0xbf, ..] ? line[3..] : line;

    /// <summary>The length of the line that starts at an offset from the next one; -1 if there is no good line there.</summary>
    private int Measure(int offset)
    {
        for (int searched = offset; searched <= end - start;)
        {
            int found = buffer.AsSpan((start + searched)..end).IndexOf((byte)'\n');
            searched = found >= 0 ? searched + found : end - start;
            if (searched - offset > LongestLine)
            {
                (end, ended) = (start + offset, true);
                damage = "this line is over 16 MB long. Check that the file holds events.";
                return -1;
            }

            if (found >= 0)
                return searched - offset;
            if (!Fill())
                return damage is null && searched > offset ? searched - offset : -1;
        }

        return -1;
    }

    private bool Fill()
    {
        if (ended)
            return false;
        if (buffer.Length - end < ReadSize)
        {
            byte[] target = end - start + ReadSize > buffer.Length ? new byte[2 * buffer.Length] : buffer;
            buffer.AsSpan(start..end).CopyTo(target);
            (buffer, start, end) = (target, 0, end - start);
        }

        try
        {
            int read = stream.Read(buffer, end, ReadSize);
            ended = read == 0;
            end += Normalize(buffer.AsSpan(end, read));
            return read > 0;
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            (ended, IsCut) = (true, fault is InvalidDataException && isExhausted?.Invoke() == true);
            damage = fault is IOException ? $"reading failed: {fault.Message}." : IsCut && acceptsCut ? null : DamagedGzip;
            return false;
        }
    }

    /// <summary>Turns CR and CR LF into LF in place, stops at a zero byte, and returns the length that is left.</summary>
    private int Normalize(Span<byte> block)
    {
        int kept = 0;
        for (Span<byte> rest = block; !rest.IsEmpty;)
        {
            if (afterReturn && rest[0] == '\n')
                rest = rest[1..];
            int found = rest.IndexOfAny((byte)'\r', (byte)0), plain = found < 0 ? rest.Length : found;
            afterReturn = found >= 0 && rest[found] == '\r';
            if (rest.Length < block.Length)
                rest[..plain].CopyTo(block[kept..]);
            kept += plain;
            if (!afterReturn)
            {
                if (found >= 0)
                {
                    (ended, damage) =
                        (true, "zero bytes stand where text should, as after a crash. Copy or make the file again.");
                }

                break;
            }

            block[kept++] = (byte)'\n';
            rest = rest[(found + 1)..];
        }

        return kept;
    }
}
