using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Optimass.Events;
using Optimass.Events.Output;
using Optimass.Events.Running;

namespace Optimass.Cli.Toys;

/// <summary>Writes a table of numbers that is not the result of a run, in the same formats and with the same care.</summary>
internal static class TableOutput
{
    private const int BatchRows = 2048, MostThreads = 8, BrokenPipe = 32;

    public static ResultColumn Column(string name, ColumnKind kind = ColumnKind.Number) => new(name, "", kind, 0);

    /// <summary>Refuses to put an output in the place of one of the command's inputs.</summary>
    public static void Protect(IEnumerable<string> inputs, string? output)
    {
        if (output is "")
            throw new UsageException("The output's name is empty.");
        if (output is not null && inputs.Any(input => File.Exists(input) && OutputFile.IsSame(input, output)))
            throw new UsageException($"{output} is both an input and the output. Choose another name for the output.");
    }

    /// <param name="path">The file; null or <c>-</c> for standard output.</param>
    /// <param name="columns">The columns after <c>event</c>.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="fill">Fills a batch, whose events are numbered as its rows. It is called from many threads.</param>
    public static void Write(string? path, ResultColumn[] columns, long rows, Action<ResultBatch> fill)
    {
        var layout = new ResultLayout([], null, columns);
        ResultSink sink = path is null or "-" or "/dev/stdout"
            ? new(ConsoleRun.OpenStandardOutput(), layout, aligned: !Console.IsOutputRedirected)
            : new(path, layout);

        bool Number(ResultBatch batch)
        {
            batch.Events.Reset(BatchRows, batch.Sequence * BatchRows, Shard.Whole);
            while (batch.Events.Count < BatchRows && batch.Events.NextEvent < rows)
                batch.Events.Add(0);
            return batch.Events.NextEvent < rows;
        }

        var pipeline = new Pipeline(
            Math.Min(Environment.ProcessorCount, MostThreads),
            () => new ResultBatch(BatchRows, layout),
            Number,
            fill + sink.Writer.Prepare,
            sink.Writer.Write);
        Finish(pipeline, sink);
    }

    private static void Finish(Pipeline pipeline, ResultSink sink)
    {
        // An interrupted command leaves no partial file behind.
        PosixSignalRegistration Catch(PosixSignal signal) => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = sink.IsFile;
            pipeline.Stop(new OptimassException("The command was interrupted."));
        });
        using PosixSignalRegistration interrupt = Catch(PosixSignal.SIGINT), terminate = Catch(PosixSignal.SIGTERM);

        pipeline.Start();
        pipeline.Wait(Timeout.InfiniteTimeSpan);
        pipeline.AwaitWriter();
        try
        {
            if (pipeline.Failure is { } failure)
                ExceptionDispatchInfo.Throw(failure);
            sink.Commit();
        }
        catch (IOException fault) when (fault.HResult == BrokenPipe)
        {
            // The reader has all that it wants, as with head.
        }
        catch (Exception fault) when (fault is IOException or OptimassException)
        {
            string cause = fault is IOException ? $"Cannot write {sink.Name}: " : "";
            throw new OptimassException($"{cause}{fault.Message}\n{sink.Abandon(0)}".TrimEnd(), fault);
        }
    }
}
