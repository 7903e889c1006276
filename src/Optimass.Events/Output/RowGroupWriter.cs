using Optimass.Events.Columns;

namespace Optimass.Events.Output;

/// <summary>
/// Gathers results into groups of typed columns, for a format that stores columns. <c>event</c> is Int64, a status is its Int8
/// code, an index is Int32 and null where there is none, other results are Float64, and kept columns have their own types.
/// </summary>
internal abstract class RowGroupWriter : IResultWriter
{
    private const int CellsInGroup = 2_000_000, MostRowsInGroup = 1 << 17, MostKeptBytes = 16_000_000;

    private readonly ColumnData events = new(CellType.Int64), scanned = new();
    private readonly KeptColumn[] kept;
    private readonly ColumnData[] results;
    private readonly int firstCapacity, capacity;
    private bool begun;

    protected RowGroupWriter(ResultLayout layout, int mostRows = MostRowsInGroup)
    {
        Layout = layout;

        // The first group settles the types of kept text, so it is as large as can be.
        int fitting = Math.Clamp(CellsInGroup / layout.Names.Length, 1, MostRowsInGroup);
        capacity = Math.Min(fitting, mostRows);
        firstCapacity = layout.Kept.Length > 0 ? fitting : capacity;
        kept = [.. layout.Kept.Select(name => new KeptColumn(name))];
        results = [.. layout.Results.Select(column => new ColumnData(TypeOf(column)))];
    }

    protected ResultLayout Layout { get; }

    private ColumnData[] Group =>
        [events, .. kept.Select(column => column.Data), .. Layout.Scan is null ? [] : new[] { scanned }, .. results];

    public void Prepare(ResultBatch batch)
    {
    }

    public void Write(ResultBatch batch)
    {
        if (events.Count >= (begun ? capacity : firstCapacity)
            || kept.Sum(column => (long)column.Data.Bytes.Length) > MostKeptBytes)
            Flush();

        // A kept cell of the wrong type ends the run before its event.
        for (int k = 0; k < kept.Length; k++)
        {
            if (kept[k].Admit(batch.Events.Kept[k], batch.Count) is var (row, reason))
                batch.Events.Fail(row, new OptimassException(reason));
        }

        ReadOnlySpan<ResultPlace> rows = batch.Rows;
        Span<long> numbers = events.Append<long>(rows.Length);
        for (int r = 0; r < rows.Length; r++)
            numbers[r] = batch.Events.Events[rows[r].Event];
        for (int k = 0; k < kept.Length; k++)
            kept[k].Add(batch.Events.Kept[k], rows);
        for (int r = 0; Layout.Scan is { } scan && r < rows.Length; r++)
            scanned.Add(scan.Values[rows[r].Step]);
        for (int c = 0; c < results.Length; c++)
            Add(batch, batch.Columns[c], results[c]);
    }

    public void Finish()
    {
        Flush();
        End();
    }

    /// <summary>
    /// Starts the file, once. The columns are those of <see cref="ResultLayout.Names"/>, and none is undeclared.
    /// </summary>
    protected abstract void Begin(Column[] columns);

    /// <summary>Writes at least one row. The columns are used again afterwards.</summary>
    protected abstract void WriteGroup(ColumnData[] columns);

    protected abstract void End();

    private static CellType TypeOf(ResultColumn column) => column.Kind switch
    {
        ColumnKind.Status => CellType.Int8,
        ColumnKind.Index => CellType.Int32,
        _ => CellType.Float64,
    };

    private static void Add(ResultBatch batch, double[] values, ColumnData target)
    {
        ReadOnlySpan<ResultPlace> rows = batch.Rows;
        if (target.Type == CellType.Float64)
        {
            Span<double> numbers = target.Append<double>(rows.Length);
            for (int r = 0; r < rows.Length; r++)
                numbers[r] = values[batch.IndexOf(rows[r])];
            return;
        }

        foreach (ResultPlace row in rows)
        {
            double value = values[batch.IndexOf(row)];
            if (target.Type == CellType.Int8)
                target.Add((sbyte)value);
            else if (double.IsNaN(value))
                target.AddNull();
            else
                target.Add((int)value);
        }
    }

    private void Flush()
    {
        if (!begun)
        {
            begun = true;
            Array.ForEach(kept, column => column.Settle());
            Begin([.. Layout.Names.Zip(Group, (name, data) => new Column(name, data.Type))]);
        }

        ColumnData[] group = Group;
        if (events.Count > 0)
            WriteGroup(group);
        Array.ForEach(group, column => column.Reset(column.Type));
    }
}
