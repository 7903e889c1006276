using System.Buffers.Binary;
using System.IO.Hashing;

namespace Optimass.Root.Probe;

/// <summary>Damages a file at random and reads all of it. Anything but values or a RootFormatException is a fault.</summary>
internal sealed class Mutator(byte[] sound, Random random)
{
    /// <summary>A few compression blocks of the largest size, which is all that a file may ask for without proof.</summary>
    private const long MostAllocated = 200_000_000;

    private const int MostEntries = 1000;

    private static readonly uint[] Extremes =
        [0, 1, 0xff, 0xffff, 0x0fff_ffff, 0x3fff_ffff, 0x4000_0000, 0x7fff_ffff, 0x8000_0000, 0xffff_fffe, 0xffff_ffff];

    private readonly Range[] envelopes = [.. FindEnvelopes(sound)];
    private readonly ColumnValues values = new();

    /// <summary>Answers whether the damage was noticed.</summary>
    public bool Try()
    {
        byte[] bytes = Mutate();
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool noticed = !Succeeds(() => ReadAll(bytes));
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return allocated < MostAllocated ? noticed : throw new InvalidOperationException($"{allocated} bytes were allocated.");
    }

    private static bool Succeeds(Func<bool> read)
    {
        try
        {
            return read();
        }
        catch (RootFormatException)
        {
            return false;
        }
    }

    /// <summary>The envelopes of an uncompressed RNTuple, whose header comes first.</summary>
    private static IEnumerable<Range> FindEnvelopes(byte[] bytes)
    {
        for (int at = 0; at + 16 <= bytes.Length; at++)
        {
            long word = BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(at)), length = word >> 16;
            if ((short)word is >= 1 and <= 3 && length >= 16 && length <= bytes.Length - at
                && Ntuples.Anchor.IsIntact(bytes.AsSpan(at, (int)length)))
                yield return at..(at + (int)length);
        }
    }

    /// <summary>Goes on after a refusal, since the rest of the file must not crash the reader either.</summary>
    private static bool AllSucceed<T>(IEnumerable<T> items, Func<T, bool> read)
    {
        bool all = true;
        foreach (T item in items)
            all &= Succeeds(() => read(item));
        return all;
    }

    private bool ReadAll(byte[] bytes)
    {
        var file = new RootFile(new MemoryStream(bytes));
        return AllSucceed(file.DataSets, key => ReadAll(file.Open(key))) && file.Flaw is null;
    }

    private bool ReadAll(DataSet set) => AllSucceed(set.Columns.Where(column => column is not UnreadableColumn), column =>
    {
        int entries = (int)Math.Min(set.Entries, MostEntries);
        column.Read(0, entries, values);
        for (int level = 0; level < values.Levels; level++)
        {
            if (values.Offsets(level).Length != entries + 1)
                throw new InvalidOperationException($"The offsets of {column.Name} do not fit each other.");
            entries = values.Offsets(level)[^1];
        }

        return entries == values.Count ? true : throw new InvalidOperationException($"The values of {column.Name} do not fit.");
    });

    private byte[] Mutate()
    {
        byte[] bytes = [.. sound];
        for (int edits = random.Next(1, 6); edits > 0; edits--)
        {
            Span<byte> place = bytes.AsSpan(random.Next(bytes.Length - sizeof(uint)));
            switch (random.Next(5))
            {
                case 0: place[0] = (byte)random.Next(256); break;
                case 1: place[0] ^= (byte)(1 << random.Next(8)); break;
                case 2: BinaryPrimitives.WriteUInt32BigEndian(place, random.GetItems(Extremes, 1)[0]); break;
                case 3: BinaryPrimitives.WriteUInt32LittleEndian(place, random.GetItems(Extremes, 1)[0]); break;
                default:
                    int length = Math.Min(random.Next(1, 32), place.Length);
                    sound.AsSpan(random.Next(sound.Length - length), length).CopyTo(place);
                    break;
            }
        }

        MendChecksums(bytes);
        return random.Next(20) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }

    /// <summary>
    /// Lets a change to an envelope through to the code that parses it. The others quote the header's checksum.
    /// </summary>
    private void MendChecksums(byte[] bytes)
    {
        foreach (Range range in envelopes)
        {
            Span<byte> envelope = bytes.AsSpan(range);
            if (envelope[..^8].IndexOf(sound.AsSpan(envelopes[0])[^8..]) is >= 0 and int quoted)
                bytes.AsSpan(envelopes[0])[^8..].CopyTo(envelope[quoted..]);
            BinaryPrimitives.WriteUInt64LittleEndian(envelope[^8..], XxHash3.HashToUInt64(envelope[..^8]));
        }
    }
}
