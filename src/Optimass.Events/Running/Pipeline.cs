using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using Optimass.Events.Output;

namespace Optimass.Events.Running;

/// <summary>
/// Moves batches through three stages on equal threads. One thread at a time reads; all work at once; and whichever finishes
/// the batch that is due writes it, with any that wait behind it. So the stages overlap, the order is kept, and a single
/// thread does all the work of one core with no hand-over.
/// </summary>
/// <param name="threads">The most threads to start.</param>
/// <param name="create">Makes a batch; at most <see cref="BatchesFor"/> are made.</param>
/// <param name="read">Fills a batch, and answers whether more may follow.</param>
/// <param name="work">Does all that needs no order.</param>
/// <param name="write">Takes the batches in order. It may throw to end the run.</param>
[SuppressMessage("Design", "CA1001", Justification = "No wait handle is made, and an abandoned thread may still use these.")]
internal sealed class Pipeline(
    int threads, Func<ResultBatch> create, Func<ResultBatch, bool> read, Action<ResultBatch> work, Action<ResultBatch> write)
{
    /// <summary>Enough for the other threads to go on while one compresses a group of rows.</summary>
    private const int BatchesForWriting = 5;

    private readonly Lock reading = new(), writing = new(), queue = new();
    private readonly SemaphoreSlim room = new(BatchesFor(threads));
    private readonly ManualResetEventSlim ended = new(false, spinCount: 0);
    private readonly ConcurrentStack<ResultBatch> idle = new();
    private readonly Dictionary<long, ResultBatch> waiting = [];
    private long issued, due;
    private int started;
    private bool exhausted, hasWriter;
    private Exception? failure;

    /// <summary>What ended the run early, if anything did.</summary>
    public Exception? Failure => failure;

    /// <summary>Spare batches let a thread go on while an earlier, slower batch holds up the writing.</summary>
    public static int BatchesFor(int threads) => threads == 1 ? 1 : 2 * threads - 1 + BatchesForWriting;

    public void Start()
    {
        started++;
        new Thread(Work) { IsBackground = true }.Start();
    }

    public bool Wait(TimeSpan timeout) => ended.Wait(timeout);

    /// <summary>
    /// Ends the run. Threads that are blocked on input or busy solving are left behind, and write nothing more.
    /// </summary>
    public void Stop(Exception reason)
    {
        if (!ended.IsSet)
            Interlocked.CompareExchange(ref failure, reason, null);
        ended.Set();
        room.Release(threads);
    }

    /// <summary>Waits for a write that was under way when the run ended.</summary>
    public void AwaitWriter()
    {
        writing.Enter();
        writing.Exit();
    }

    /// <summary>Closes the input, unless a thread is still blocked on it.</summary>
    public void Close(IDisposable input)
    {
        if (!reading.TryEnter(TimeSpan.FromMilliseconds(50)))
            return;
        exhausted = true;
        input.Dispose();
        reading.Exit();
    }

    private void Work()
    {
        try
        {
            while (Take() is { } batch)
            {
                work(batch);
                Deliver(batch);
            }
        }
        catch (Exception fault)
        {
            Stop(fault);
        }
    }

    private ResultBatch? Take()
    {
        room.Wait();
        lock (reading)
        {
            if (exhausted || ended.IsSet)
            {
                room.Release();
                return null;
            }

            ResultBatch batch = idle.TryPop(out ResultBatch? spare) ? spare : create();
            batch.Sequence = issued++;
            batch.IsLast = exhausted = !read(batch);
            if (!exhausted && started < threads)
                Start();
            return batch;
        }
    }

    /// <summary>If another thread is writing, that one takes the batch in its turn, and this one need not wait.</summary>
    private void Deliver(ResultBatch batch)
    {
        lock (queue)
        {
            waiting.Add(batch.Sequence, batch);
            if (hasWriter)
                return;
            hasWriter = true;
        }

        while (TakeDue() is { } next)
        {
            lock (writing)
            {
                if (ended.IsSet)
                    return;
                write(next);
                if (next.IsLast)
                    ended.Set();
            }

            idle.Push(next);
            room.Release();
        }
    }

    private ResultBatch? TakeDue()
    {
        lock (queue)
        {
            hasWriter = waiting.Remove(due, out ResultBatch? next);
            due += hasWriter ? 1 : 0;
            return next;
        }
    }
}
