namespace Optimass.Root.Storage;

/// <summary>A decompressed basket or page, in a buffer that disposal returns to the pool.</summary>
internal interface IBlock : IDisposable
{
    /// <summary>Its bytes.</summary>
    int Size { get; }

    /// <summary>The entries of a basket, or the elements of a page.</summary>
    int Count { get; }
}

/// <summary>
/// The blocks of one branch or physical column that were used last. Threads that read neighbouring ranges share them, so each is
/// decompressed once, by the thread that first needs it.
/// </summary>
internal sealed class BlockCache<T>
    where T : class, IBlock
{
    // Enough for the ranges that threads have in hand at once. Of large blocks, those on each side of a boundary stay.
    private const int SpareBytes = 1 << 19, FewestBlocks = 2, MostBlocks = 64;

    private readonly List<Lease> recent = [];
    private readonly HashSet<Column> readers = [];
    private int loading;

    public bool IsBusy => Volatile.Read(ref loading) > 0;

    /// <summary>Finds the block of a key, or loads it. It stays valid until the lease is disposed of.</summary>
    public Lease Take(object key, Func<T> load)
    {
        Lease lease = Register(key);
        try
        {
            lock (lease)
                lease.Block ??= Load(load);
            return lease;
        }
        catch
        {
            lease.Dispose();
            throw;
        }
    }

    private Lease Register(object key)
    {
        lock (recent)
        {
            int index = recent.FindLastIndex(lease => lease.Key.Equals(key));
            Lease lease = index < 0 ? new Lease(this, key) : recent[index];
            if (index >= 0)
                recent.RemoveAt(index);
            recent.Add(lease);
            lease.Users++;
            if (index < 0)
                Evict();
            return lease;
        }
    }

    private T Load(Func<T> load)
    {
        Interlocked.Increment(ref loading);
        try
        {
            return load();
        }
        finally
        {
            Interlocked.Decrement(ref loading);
        }
    }

    private void Evict()
    {
        long bytes = 0;
        for (int i = recent.Count - 1, kept = 0; i >= 0; i--)
        {
            bytes += recent[i].Block?.Size ?? 0;
            if (recent[i].Users > 0 || kept < FewestBlocks || (bytes <= SpareBytes && kept < MostBlocks))
                kept++;
            else
                Drop(recent[i]);
        }
    }

    private void Drop(Lease lease)
    {
        recent.Remove(lease);
        lease.Block?.Dispose();
    }

    internal sealed class Lease(BlockCache<T> cache, object key) : IDisposable
    {
        private long consumed;

        public object Key => key;

        public T? Block { get; set; }

        public int Users { get; set; }

        /// <summary>
        /// Notes that a column has read so many of the block's items. A large block goes as soon as every column that uses the
        /// cache has read all of it, which halves the memory for a file of large blocks.
        /// </summary>
        public void Consume(Column reader, int count)
        {
            lock (cache.recent)
            {
                cache.readers.Add(reader);
                consumed += count;
            }
        }

        public void Dispose()
        {
            lock (cache.recent)
            {
                bool isSpent = consumed > 0 && consumed == (long)Block!.Count * cache.readers.Count;
                if (--Users == 0 && isSpent && Block!.Size > SpareBytes)
                    cache.Drop(this);
            }
        }
    }
}
