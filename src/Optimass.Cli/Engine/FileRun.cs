using System.Runtime.InteropServices;
using System.Text;
using Optimass.Events;
using Optimass.Events.Columns;
using Optimass.Events.Output;
using Optimass.Events.Running;

namespace Optimass.Cli.Engine;

/// <summary>Runs event files as the command line does, and sends Python the results.</summary>
internal static class FileRun
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(200);

    public static Report Run(FilesRequest request, OpenCards cards, Line line)
    {
        RunOptions options = request.Job.ToRunOptions();
        Sender? sender = null;
        using EventRun run = EventRun.Start(cards.Open(request.Job.Card, options), new RunRequest
        {
            Inputs = request.Paths,
            Options = options,
            Reading = request.Job.ToReadOptions() with { Shard = Shard.Whole with { From = request.First, To = request.End } },
            CreateWriter = layout => sender = new Sender(layout, line),
            Embedded = true,
        });
        try
        {
            while (!run.Wait(ProgressInterval))
            {
                double ofRange = (double)run.Events / Math.Max(request.End - request.First, 1);
                line.Send(Outcome.Progress, Line.Encode(new Progress(run.Events, Math.Max(run.Progress, ofRange))));
            }

            return Report.Of(run.Finish()!, run.TakeNotes());
        }
        finally
        {
            sender?.Close();
        }
    }

    /// <summary>The number of events in each file. It also checks that each has the columns that the job needs.</summary>
    public static long[] Count(FilesRequest request, OpenCards cards)
    {
        Model model = cards.Open(request.Job.Card, request.Job.ToRunOptions());
        return Array.ConvertAll(request.Paths, path => EventSource.CountEvents(model, path, request.Job.ToReadOptions())
            ?? throw new OptimassException(
                $"{path} does not state its number of events, so it cannot be split. Give ROOT or Parquet files, "
                + "or submit model.run(path) for each file."));
    }

    private sealed class Sender(ResultLayout layout, Line line) : RowGroupWriter(layout)
    {
        private readonly Lock sending = new();
        private bool closed;

        /// <summary>After a fault the run's writer may still be at work, and must not write into the next reply.</summary>
        public void Close()
        {
            lock (sending)
                closed = true;
        }

        /// <summary>Empty pieces give every column its type, also where there are no events.</summary>
        protected override void Begin(Column[] columns) =>
            WriteGroup([.. columns.Select(column => new ColumnData(column.Type))]);

        protected override void WriteGroup(ColumnData[] columns)
        {
            lock (sending)
            {
                // The first column is the event's number, which in Python is the row's.
                string[] names = Layout.Names;
                for (int c = 1; c < columns.Length && !closed; c++)
                    Send(names[c], columns[c], c > Layout.Kept.Length ? Layout.Results[c - 1 - Layout.Kept.Length] : null);
            }
        }

        protected override void End()
        {
        }

        private void Send(string name, ColumnData column, ResultColumn? result)
        {
            IEnumerable<int> rows = Enumerable.Range(0, column.Count);
            if (result is not null && Plan.TypeOf(result) == CellType.Float64 && column.Type != CellType.Float64)
            {
                var numbers = new double[column.Count];
                column.CopyTo(0, numbers);
                line.Send(new ColumnPiece(name, NumPyType(CellType.Float64), [], null), MemoryMarshal.AsBytes(numbers.AsSpan()));
            }
            else if (column.Type.IsText())
            {
                line.Send(new ColumnPiece(name, "", [], [.. rows.Select(row => Encoding.UTF8.GetString(column.Text(row)))]), []);
            }
            else
            {
                int[] nulls = column.HasNulls && !column.Type.IsReal() ? [.. rows.Where(column.IsNull)] : [];
                line.Send(new ColumnPiece(name, NumPyType(column.Type), nulls, null), column.Bytes);
            }
        }

        private static string NumPyType(CellType type) => type == CellType.Boolean ? "bool" : type.Word();
    }
}
