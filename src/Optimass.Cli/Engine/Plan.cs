using Optimass.Events;
using Optimass.Events.Binding;
using Optimass.Events.Columns;
using Optimass.Events.Output;
using Optimass.Events.Running;
using Optimass.Solving;

namespace Optimass.Cli.Engine;

/// <summary>
/// A solver, and the binding of Python's columns to its inputs by the rules of event files. It lasts from call to call, which
/// an <see cref="EventRun"/> does not: binding and scratch space would cost a short call many times its solving.
/// </summary>
internal sealed class Plan
{
    private const string Table = "The table";

    /// <summary>Fewer events would leave lanes idle, and so are not worth another thread.</summary>
    private const int SmallestPiece = 256;

    private readonly Model model;
    private readonly Column[] columns;
    private readonly bool[] areLists;
    private readonly ReadOptions reading;
    private readonly ColumnBinding binding;
    private readonly BatchSolver solver;
    private readonly ResultLayout layout;
    private readonly List<ResultBatch> batches = [];
    private RunLog? log;

    public Plan(PlanRequest request, OpenCards cards)
    {
        RunOptions options = request.Job.ToRunOptions();
        model = cards.Open(request.Job.Card, options);
        solver = new BatchSolver(model, options, scan: null);
        layout = new ResultLayout([], null, solver.Columns);
        columns = [.. request.Names.Zip(request.AreLists, (name, isList) => new Column(name, CellType.Float64, isList))];
        reading = request.Job.ToReadOptions();
        binding = ColumnBinding.Bind(model.Layout, columns, reading, Table);
        areLists = [.. binding.Requests.Select(source => columns[source.Column].IsList)];
        Reply = new PlanReply(
            [.. binding.Requests.Select(source => source.Column)],
            [.. binding.Requests.Select((_, source) => binding.RoleOf(source).ToString())],
            solver.Columns.ToDictionary(column => column.Name, column => TypeOf(column).Word()),
            options.Threads);
    }

    public PlanReply Reply { get; }

    /// <summary>Python has an index as a real number, so that NaN can stand for none.</summary>
    public static CellType TypeOf(ResultColumn column) => column.Kind == ColumnKind.Status ? CellType.Int8 : CellType.Float64;

    /// <summary>Fills the results of a <see cref="Block"/>. With the last block of a call, it reports on them all.</summary>
    public Report? Run(Memory<double> memory, int count, long firstEvent, bool startsCall, bool endsCall)
    {
        var block = new Block(memory, count, solver.Columns.Length, areLists);
        int size = Math.Clamp(count / Reply.Threads + 1, SmallestPiece, EventBlock.Capacity);
        int pieces = (count + size - 1) / size, taken = -1;
        while (batches.Count < pieces)
            batches.Add(new ResultBatch(EventBlock.Capacity, layout));
        Calculator.OnThreads(Math.Min(Reply.Threads, pieces), () =>
        {
            for (int piece; (piece = Interlocked.Increment(ref taken)) < pieces;)
                Solve(block, batches[piece], piece * size, Math.Min(size, count - piece * size), firstEvent);
        });

        if (startsCall || log is null)
        {
            log = new RunLog(layout, model.Layout, embedded: true);
            foreach (Note note in binding.Notes)
                log.Say(note);
            if (pieces > 0 && UnitCheck.Judge(batches[0].Events, model.Layout, reading, Table) is { } warning)
                log.Say(warning);
        }

        for (int piece = 0; piece < pieces; piece++)
            log.Record(batches[piece]);
        if (!endsCall)
            return null;
        log.Conclude();
        return Report.Of(log.Summarize(_ => default, default), log.Notes);
    }

    private void Solve(Block block, ResultBatch batch, int first, int count, long firstEvent)
    {
        EventBatch events = batch.Events;
        events.Reset(count, firstEvent + first, Shard.Whole);
        events.Prepare(columns, binding.Requests);
        events.AddRange(firstEvent + first, count);
        for (int source = 0; source < areLists.Length; source++)
            block.Read(source, first, count, events.Data[source]);
        binding.Load(events, (_, column) => $"Column '{columns[column].Name}'");
        solver.Solve(batch);
        for (int c = 0; c < batch.Columns.Length; c++)
            batch.Columns[c].AsSpan(0, count).CopyTo(block.Result(c)[first..]);
    }
}
