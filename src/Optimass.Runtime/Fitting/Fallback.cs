using Optimass.Solving;

namespace Optimass.Fitting;

/// <summary>Has the general solver take the rows that a fit's own methods left, and gives each event its status.</summary>
internal sealed class Fallback(VariableJob job, IVariableSolver general)
{
    private const int RowsAtOnce = 256;

    /// <summary>Two solvers' values for one minimum differ by less than this, in units of one plus the value.</summary>
    private const double SameWithin = 1e-5;

    private readonly List<(int Event, int Row, double Floor)> rows = [];
    private readonly Candidates single = new();
    private readonly double[][] columns = new double[job.Width][];
    private readonly Solutions found = new(RowsAtOnce, job.Layout);

    /// <param name="index">The event.</param>
    /// <param name="row">One of its rows.</param>
    /// <param name="floor">The row's minimum without its inequalities, which can only raise it.</param>
    public void Add(int index, int row, double floor = double.NegativeInfinity) => rows.Add((index, row, floor));

    /// <summary>Whether an event's minima hold one with this row and value.</summary>
    public static bool IsKnown(Solutions solutions, int index, int row, double value)
    {
        int first = index * solutions.Ranks;
        for (int place = first; place < first + solutions.Counts[index]; place++)
        {
            if (solutions.Rows[place] == row && Math.Abs(solutions.Report[0][place] - value) < SameWithin * (1 + Math.Abs(value)))
                return true;
        }

        return false;
    }

    public void Conclude(Candidates candidates, Solutions solutions)
    {
        Span<Status> statuses = solutions.Statuses.AsSpan(0, candidates.Events);
        statuses.Fill(Status.Local);
        rows.RemoveAll(entry => entry.Floor > solutions.Ceiling(entry.Event));
        foreach (var batch in rows.DistinctBy(entry => entry.Row).Chunk(RowsAtOnce))
        {
            Solve(candidates, [.. batch.Select(entry => entry.Row)]);
            for (int i = 0; i < batch.Length; i++)
                Merge(i, batch[i].Event, batch[i].Row, solutions);
        }

        rows.Clear();
        for (int index = 0; index < statuses.Length; index++)
        {
            if (statuses[index] != Status.Local)
                solutions.Counts[index] = 0;
            else if (solutions.Counts[index] == 0)
                statuses[index] = Status.Infeasible;
        }
    }

    /// <summary>Solves each row as an event of its own.</summary>
    private void Solve(Candidates candidates, int[] batch)
    {
        single.Clear(columns, labelColumns: 1);
        foreach (var (i, row) in batch.Index())
        {
            single.Reserve(1);
            for (int c = 0; c < columns.Length; c++)
                single.Columns[c][i] = candidates.Columns[c][row];
            single.Add(i, 1);
        }

        found.Clear(batch.Length);
        general.Solve(single, found);
    }

    /// <summary>A failed row may hide a lower value than the others have, so it spoils the event.</summary>
    private void Merge(int i, int index, int row, Solutions solutions)
    {
        if (found.Statuses[i] is Status.Invalid or Status.Failed && solutions.Statuses[index] != Status.Invalid)
            solutions.Statuses[index] = found.Statuses[i];

        // One start's minimum is already there if only another's broke an inequality.
        int[] places = [.. Enumerable.Range(i * found.Ranks, found.Counts[i])
            .Where(place => !IsKnown(solutions, index, row, found.Report[0][place]))];
        foreach (int place in places)
        {
            if (solutions.Offer(index, row, found.Report[0][place]) is not (>= 0 and var at))
                continue;
            for (int column = 0; column < found.Report.Length; column++)
                solutions.Report[column][at] = found.Report[column][place];
        }
    }
}
