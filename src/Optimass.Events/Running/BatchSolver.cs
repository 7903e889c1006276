using Optimass.Events.Output;

namespace Optimass.Events.Running;

/// <summary>Solves batches, at each value of a scan. Safe to call from many threads.</summary>
internal sealed class BatchSolver
{
    /// <summary>A calculator holds scratch space for each thread, so those of a long scan are made anew for each batch.</summary>
    private const int MostScratchSpaces = 24;

    private readonly Model model;
    private readonly RunOptions options;
    private readonly Scan? scan;
    private readonly Calculator[] lasting;
    private readonly long[] ticks;

    public BatchSolver(Model model, RunOptions options, Scan? scan)
    {
        (this.model, this.options, this.scan) = (model, options with { Threads = 1 }, scan);
        int count = Math.Clamp(MostScratchSpaces / options.Threads, 1, scan?.Values.Length ?? 1);
        lasting = [.. Enumerable.Range(0, count).Select(Create)];
        Columns = [.. lasting[0].ResultColumns];
        ticks = new long[Columns.Count(column => column.Kind == ColumnKind.Status)];
    }

    public ResultColumn[] Columns { get; }

    public IReadOnlyList<string> Notices => lasting[0].Notices;

    /// <summary>The time spent on a variable, summed over threads.</summary>
    public TimeSpan TimeOf(int variable) =>
        new(ticks[variable] + lasting.Sum(calculator => calculator.Times.ElementAt(variable).Time.Ticks));

    public void Solve(ResultBatch batch)
    {
        int count = batch.Count;
        ReadOnlyMemory<double>[] inputs = [.. batch.Events.Inputs.Columns];
        var results = new Memory<double>[Columns.Length];
        for (int step = 0; count > 0 && step < (scan?.Values.Length ?? 1); step++)
        {
            for (int c = 0; c < results.Length; c++)
                results[c] = batch.Columns[c].AsMemory(batch.StartOf(step), count);
            Calculator calculator = step < lasting.Length ? lasting[step] : Create(step);
            batch.Notes.Causes.AsSpan(0, count).Clear();
            calculator.Run(inputs, batch.Events.Inputs.Collections, results, count, batch.Notes);
            MarkUnsolved(batch, step);
            if (step >= lasting.Length)
                AddTimes(calculator);
        }
    }

    private Calculator Create(int step) => model.CreateCalculator(scan is null ? options : options with
    {
        Parameters = new Dictionary<string, double>(options.Parameters ?? new Dictionary<string, double>())
        {
            [scan.Parameter] = scan.Values[step],
        },
    });

    private void AddTimes(Calculator calculator)
    {
        int variable = 0;
        foreach (var (_, time) in calculator.Times)
            Interlocked.Add(ref ticks[variable++], time.Ticks);
    }

    private void MarkUnsolved(ResultBatch batch, int step)
    {
        var (events, conditions) = (batch.Events, model.Layout.Selects.Length);
        for (int row = 0, at = batch.StartOf(step); row < batch.Count; row++, at++)
        {
            batch.Passed[at] = batch.Notes.Passed[row];
            if (events.States[row] is EventState.Invalid or EventState.Unmatched)
            {
                Status status = events.States[row] == EventState.Unmatched ? Status.Unmatched : Status.Invalid;
                for (int c = 0; c < Columns.Length; c++)
                    batch.Columns[c][at] = Columns[c].Kind == ColumnKind.Status ? (int)status : double.NaN;
                batch.Passed[at] = -1;
            }
            else if (batch.Notes.Causes[row] is { } cause)
            {
                if (events.Reject(row))
                    events.Describe(row, events.Origin is { } origin ? $"{origin.Reader.Name}: {cause}" : cause);
                events.States[row] = EventState.PartlyInvalid;
                batch.Passed[at] = batch.Passed[at] < conditions ? -1 : conditions;
            }
        }
    }
}
