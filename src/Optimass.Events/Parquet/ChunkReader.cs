using System.Runtime.CompilerServices;
using Optimass.Events.Columns;
using ParquetSharp;

namespace Optimass.Events.Parquet;

/// <summary>One leaf of one row group, read a few rows at a time, so that memory holds a page and not the whole group.</summary>
internal abstract class ChunkReader : IDisposable
{
    /// <summary>Whether nothing is left, as must be so after the group's last row.</summary>
    public abstract bool IsAtEnd { get; }

    public static ChunkReader Open(ColumnReader reader, Leaf leaf)
    {
        var values = new LeafValues(leaf);
        return reader switch
        {
            ColumnReader<bool> flags => new Of<bool>(flags, leaf, LeafValues.Copy),
            ColumnReader<float> singles => new Of<float>(singles, leaf, LeafValues.Copy),
            ColumnReader<double> doubles => new Of<double>(doubles, leaf, LeafValues.Copy),
            ColumnReader<int> small => new Of<int>(small, leaf, values.Add),
            ColumnReader<long> large => new Of<long>(large, leaf, values.Add),
            ColumnReader<Int96> times => new Of<Int96>(times, leaf, values.Add),
            ColumnReader<ByteArray> texts => new Of<ByteArray>(texts, leaf, values.Add),
            _ => new Of<FixedLenByteArray>((ColumnReader<FixedLenByteArray>)reader, leaf, values.Add),
        };
    }

    public abstract void Read(int rows, ColumnData target);

    public abstract void Dispose();

    /// <summary>
    /// Dremel's encoding. Each entry has a repetition level, which is 0 where a row starts, and a definition level, which tells
    /// a value from a null and from a list that is empty or null. Only the values are stored.
    /// </summary>
    private sealed class Of<T>(ColumnReader<T> reader, Leaf leaf, Action<ReadOnlySpan<T>, ColumnData> add) : ChunkReader
        where T : unmanaged
    {
        private const int Stretch = 4096, MostEntries = 1_000_000;

        private readonly short[] definitions = new short[Stretch], repetitions = new short[Stretch];
        private readonly T[] values = new T[Stretch];
        private int next, levels, nextValue, valueCount;

        public override bool IsAtEnd => next == levels && !reader.HasNext;

        public override void Read(int rows, ColumnData target)
        {
            if (leaf.Column.IsList)
                ReadLists(rows, target);
            else
                ReadPlain(rows, target);
        }

        public override void Dispose() => reader.Dispose();

        private static InvalidDataException Short() => new("A column lacks a value for each row.");

        private void ReadPlain(int rows, ColumnData target)
        {
            while (rows > 0)
            {
                if (next == levels && !Refill())
                    throw Short();
                int count = Math.Min(rows, levels - next);
                int present =
                    leaf.ValueLevel == 0 ? -1 : definitions.AsSpan(next, count).IndexOfAnyExcept((short)leaf.ValueLevel);
                Take(present < 0 ? count : present, target);
                if (present >= 0)
                {
                    target.AddNull();
                    count = present + 1;
                }

                (next, rows) = (next + count, rows - count);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void ReadLists(int rows, ColumnData target)
        {
            Span<int> ends = target.AppendRows(rows);
            int row = -1, entries = target.Count, rowStart = entries, valueLevel = leaf.ValueLevel;
            while (row < rows && (next < levels || Refill()))
            {
                int at = next;
                for (; at < levels; at++)
                {
                    if (repetitions[at] == 0)
                    {
                        if (row >= 0)
                            ends[row] = rowStart = entries;
                        if (++row == rows)
                            break;
                    }

                    if (definitions[at] == valueLevel)
                    {
                        entries++;
                    }
                    else if (definitions[at] >= leaf.EntryLevel)
                    {
                        Take(entries++ - target.Count, target);
                        target.AddNull();
                    }
                }

                next = at;
                Take(entries - target.Count, target);
                if (entries - rowStart > MostEntries)
                    throw new InvalidDataException("An event has a list of over a million entries.");
            }

            if (row < rows - 1)
                throw Short();
            ends[rows - 1] = entries;
        }

        private void Take(int count, ColumnData target)
        {
            add(values.AsSpan(0, valueCount).Slice(nextValue, count), target);
            nextValue += count;
        }

        private bool Refill()
        {
            if (!reader.HasNext)
                return false;
            levels = (int)reader.ReadBatch(Stretch, definitions, repetitions, values, out long read);
            (next, nextValue, valueCount) = (0, 0, (int)read);
            return levels > 0;
        }
    }
}
