using System.Collections.Concurrent;
using Optimass.Events.Output;

namespace Optimass.Events.Running;

/// <summary>Counts the results in input order, and collects what the user should be told on the way.</summary>
internal sealed class RunLog(ResultLayout layout)
{
    private readonly int[] statusColumns =
        [.. Enumerable.Range(0, layout.Results.Length).Where(c => layout.Results[c].Kind == ColumnKind.Status)];

    private readonly long[][] counts = [.. layout.Results.Select(_ => new long[StatusNames.All.Length])];
    private readonly HashSet<Note> said = [];
    private long invalid, unmatched;
    private string? firstFault, firstMismatch;

    public ConcurrentQueue<Note> Notes { get; } = new();

    public long Events { get; private set; }

    public void Say(Note note)
    {
        if (said.Add(note))
            Notes.Enqueue(note);
    }

    public void Record(ResultBatch batch)
    {
        EventBatch events = batch.Events;
        events.Notes.ForEach(Say);
        for (int i = 0; i < events.Faults.Count && invalid + i < EventBatch.DescribedFaults; i++)
        {
            var (row, fault) = (events.Faults.GetKeyAtIndex(i), events.Faults.GetValueAtIndex(i));
            if (row >= batch.Count)
                break;
            firstFault ??= fault;
            Say(Note.Warning($"{fault} Event {events.Events[row]} is invalid."));
        }

        foreach (EventState state in events.States.AsSpan(0, batch.Count))
        {
            invalid += state == EventState.Invalid ? 1 : 0;
            unmatched += state == EventState.Unmatched ? 1 : 0;
        }

        if (invalid > EventBatch.DescribedFaults)
            Say(Note.Warning("More events are invalid. They are counted, but not listed."));
        firstMismatch ??= events.Mismatch;
        Events += batch.Count;
        foreach (int c in statusColumns)
        {
            for (int step = 0; step < layout.RowsPerEvent; step++)
            {
                foreach (double status in batch.Columns[c].AsSpan(batch.StartOf(step), batch.Count))
                    counts[c][(int)status]++;
            }
        }
    }

    /// <summary>Why the run is of no use; null if it is. A shard may be empty where the input is not.</summary>
    public string? WhyUseless(long eventsRead, IReadOnlyList<string> inputs)
    {
        if (eventsRead == 0)
            return $"There are no events in {(inputs is [not "-" and var only] ? only : "the input")}.";
        if (Events == 0 || invalid + unmatched < Events)
            return null;
        return "No event is usable."
            + (invalid > 0 ? $"\n{invalid} of {Events} are invalid. The first: {firstFault}" : "")
            + (unmatched > 0 ? $"\n{unmatched} of {Events} are unmatched. The first: {firstMismatch}" : "");
    }

    public RunSummary Summarize(Func<int, TimeSpan> timeOf, TimeSpan elapsed) => new(
        Events,
        invalid,
        unmatched,
        [.. statusColumns.Select((c, variable) => new VariableTally(layout.Results[c].Variable, counts[c], timeOf(variable)))],
        elapsed);
}
