using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Optimass.Events.Output;
using Optimass.Solving;

namespace Optimass.Events.Running;

/// <summary>A run from event files to a result file, on threads of its own: start it, wait, and <see cref="Finish"/>.</summary>
internal sealed class EventRun : IDisposable
{
    private const int MostThreads = 256, FirstBatchSize = 128;
    private const long BatchMemory = 100_000_000;

    private readonly long startTime = Stopwatch.GetTimestamp();
    private readonly Model model;
    private readonly RunRequest request;
    private readonly ReadOptions reading;
    private readonly int threads;
    private readonly BatchSolver solver;
    private readonly EventSource source;
    private readonly RunLog log;
    private readonly ResultSink sink;
    private readonly ResultPreview? preview;
    private readonly Pipeline pipeline;
    private BoundReader? unitChecked;
    private Note? unitWarning;

    private EventRun(Model model, RunRequest request)
    {
        (this.model, this.request, threads) = (model, request, Math.Clamp(request.Options.Threads, 1, MostThreads));
        solver = new BatchSolver(model, request.Options with { Threads = threads }, request.Scan);
        reading = request.Reading with { Unit = request.Options.Unit, Variables = request.Options.Variables };
        source = new EventSource(model, request.Inputs, reading);
        ResultLayout layout = LayOut(out List<Note> renamings);
        log = new RunLog(layout, model.Layout, request.Embedded);
        renamings.ForEach(log.Say);
        foreach (string notice in solver.Notices)
            log.Say(Note.Warning(notice));
        sink = request.CreateWriter is { } create ? new(create(layout))
            : request.Output is null ? new(request.StandardOutput, layout, request.Aligned) : new(request.Output, layout);
        preview = sink.IsFile ? new ResultPreview(layout) : null;

        // An event takes its text and its inputs, and for each result a number and its text in a buffer that doubles.
        long eventSize = 1024 * (1 + model.Collections.Count) + 8 * model.InputColumns.Count
            + 48L * layout.RowsPerEvent * layout.Names.Length;
        int capacity = (int)Math.Clamp(BatchMemory / Pipeline.BatchesFor(threads) / eventSize, 1, EventBlock.Capacity);
        pipeline = new Pipeline(threads, () => new ResultBatch(capacity, layout), Read, Work, Write);
    }

    /// <summary>The events written so far.</summary>
    public long Events => log.Events;

    /// <summary>The share of the input that has been read; it stays 0 for a pipe.</summary>
    public double Progress => source.Progress;

    /// <exception cref="OptimassException">An option, an input's name or the output's name is unusable.</exception>
    public static EventRun Start(Model model, RunRequest request)
    {
        var run = new EventRun(model, request);
        run.pipeline.Start();
        return run;
    }

    /// <summary>Whether the run has ended within the time.</summary>
    public bool Wait(TimeSpan timeout) => pipeline.Wait(timeout);

    /// <summary>The notes and warnings that have come up since the last call.</summary>
    public IEnumerable<Note> TakeNotes()
    {
        while (log.Notes.TryDequeue(out Note? note))
            yield return note;
    }

    /// <summary>Ends the run at once, from any thread.</summary>
    public void Interrupt() => pipeline.Stop(new OptimassException("The run was interrupted."));

    /// <summary>Waits for the end, and puts the output in its place. The answer is null if its reader closed the pipe.</summary>
    /// <exception cref="OptimassException">The run failed. The message says what became of the output.</exception>
    public RunSummary? Finish()
    {
        const int BrokenPipe = 32;
        pipeline.Wait(Timeout.InfiniteTimeSpan);
        if (sink.IsFile || pipeline.Failure is null)
            pipeline.AwaitWriter();

        long worthKeeping = log.Events;
        try
        {
            if (pipeline.Failure is { } failure)
                ExceptionDispatchInfo.Throw(failure);
            worthKeeping = 0;
            if (log.WhyUseless(source.Count, request.Inputs) is { } reason)
                throw new OptimassException(reason);
            Writing(sink.Commit);
            return log.Summarize(solver.TimeOf, Stopwatch.GetElapsedTime(startTime)) with { Preview = preview?.Columns() ?? [] };
        }
        catch (WriteException fault) when (fault.InnerException!.HResult == BrokenPipe)
        {
            return null;
        }
        catch (WriteException fault)
        {
            string removed = sink.IsFile ? " The partial results were removed." : "";
            throw new OptimassException(
                $"Cannot write {sink.Name}: {fault.Message}\n{sink.Abandon(0)}{removed}".TrimEnd(), fault);
        }
        catch (Exception fault)
        {
            string fate = sink.Abandon(worthKeeping);
            if (fault is OptimassException or IOException)
                throw new OptimassException($"{fault.Message}\n{fate}".TrimEnd(), fault);
            throw;
        }
    }

    public void Dispose() => pipeline.Close(source);

    private static void Writing(Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new WriteException(fault.Message, fault);
        }
        catch (ArgumentOutOfRangeException fault) when (fault.ParamName == "value")
        {
            // This is how .NET reports EFBIG.
            throw new WriteException("The file has reached the largest size allowed.", fault);
        }
    }

    private ResultLayout LayOut(out List<Note> renamings)
    {
        HashSet<string> taken = [ResultLayout.EventColumn, .. solver.Columns.Select(column => column.Name)];
        if (request.Scan is { } scan && !taken.Add(scan.Parameter))
        {
            throw new OptimassException(
                $"The results already have a column '{scan.Parameter}'. Rename the parameter to scan it.");
        }

        renamings = [];
        string[] kept = [.. request.Reading.Keep];
        for (int k = 0; k < kept.Length; k++)
        {
            while (!taken.Add(kept[k]))
                kept[k] = "input_" + kept[k];
            if (kept[k] != request.Reading.Keep[k])
            {
                renamings.Add(Note.Remark(
                    $"The results have their own column '{request.Reading.Keep[k]}', so the kept one is '{kept[k]}'."));
            }
        }

        return new ResultLayout(kept, request.Scan, solver.Columns);
    }

    // Batches start small, so that a short file is shared between the threads too.
    private bool Read(ResultBatch batch) =>
        source.Fill(batch.Events, FirstBatchSize << (int)Math.Min(batch.Sequence / threads, 10));

    private void Work(ResultBatch batch)
    {
        EventBatch events = batch.Events;
        EventSource.Complete(events);
        solver.Solve(batch);
        if (request.Strict && events.Faults.Count > 0 && events.Faults.GetKeyAtIndex(0) is int row && row < events.Count)
        {
            events.Fail(row, new OptimassException(
                $"{events.Faults[row]}\nEvent {events.Events[row]} is invalid, and {reading.Wording.Strict} stops there."));
        }

        if (request.Selected)
            batch.DropRejected(model.Layout.Selects.Length);
        sink.Writer.Prepare(batch);
    }

    private void Write(ResultBatch batch)
    {
        if (batch.Count > 0)
        {
            if (batch.Events.Origin is { } origin && origin != unitChecked
                && batch.Events.States.AsSpan(0, batch.Count).ContainsAnyExcept(EventState.Invalid, EventState.Unmatched))
            {
                unitChecked = origin;
                if ((unitWarning = UnitCheck.Judge(batch.Events, model.Layout, reading, origin.Reader.Name)) is not null)
                    log.Say(unitWarning);
            }

            if (unitWarning is null && batch.Events.Origin is not null)
                UnitCheck.CountStrays(batch.Events, model.Layout, reading.Unit);
            Writing(() => sink.Writer.Write(batch));
        }

        log.Record(batch);
        preview?.Record(batch);
        if (batch.IsLast || batch.Events.Failure is not null)
            log.Conclude();
        if (batch.IsLast && source.Count > 0 && source.Count <= reading.Shard.From)
        {
            log.Say(Note.Warning(
                $"{reading.Wording.Entries} starts at {reading.Shard.From}, but the input has only {source.Count} events."));
        }

        if (batch.Events.Failure is { } failure)
            throw failure;
    }

    private sealed class WriteException(string message, Exception cause) : Exception(message, cause);
}
