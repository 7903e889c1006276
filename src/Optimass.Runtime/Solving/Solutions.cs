using System.Runtime.CompilerServices;
using Optimass.Kernels;

namespace Optimass.Solving;

/// <summary>
/// One variable's results for the events of some <see cref="Candidates"/>, in GeV. Each event has <see cref="Ranks"/> places
/// for minima, from the lowest up; that of rank k is at event * Ranks + k.
/// </summary>
internal sealed class Solutions
{
    public Solutions(int capacity, VariableLayout layout)
        : this(capacity, Math.Max(layout.Best, 1), layout.ReportLength)
    {
    }

    private Solutions(int capacity, int ranks, int reportLength)
    {
        (Ranks, Statuses, Causes, Counts) = (ranks, new Status[capacity], new string?[capacity], new int[capacity]);
        (Distances, Rows, Report) = (new double[capacity], new int[capacity * ranks], new double[reportLength][]);
        for (int i = 0; i < reportLength; i++)
            Report[i] = new double[capacity * ranks];
    }

    /// <summary>How many distinct minima are wanted of each event, and so at most of each row.</summary>
    public int Ranks { get; }

    public Status[] Statuses { get; }

    /// <summary>Why an event is invalid, where that is not for a trial mass.</summary>
    public string?[] Causes { get; }

    /// <summary>How many of an event's places are filled. With 0, all its numbers are NaN.</summary>
    public int[] Counts { get; }

    /// <summary>For each event, the norm of the constraints, from the paper's methods.</summary>
    public double[] Distances { get; }

    /// <summary>For each event, the proved lower bound on the minimised value, where proofs are asked for.</summary>
    public double[] Bounds => field ??= new double[Statuses.Length];

    /// <summary>For each place, the row of the candidates at which the minimum was found.</summary>
    public int[] Rows { get; }

    /// <summary>For each place: the minimised value, each output and the momenta, a column each.</summary>
    public double[][] Report { get; }

    public void Clear(int events)
    {
        Array.Clear(Counts, 0, events);
        Array.Clear(Causes, 0, events);
    }

    /// <summary>No minimum at or above this will be kept, so a row whose lower bound has reached it can be dropped.</summary>
    public double Ceiling(int index) => Counts[index] < Ranks ? double.PositiveInfinity : Report[0][(index + 1) * Ranks - 1];

    /// <summary>
    /// Ranks a minimum that is distinct from those offered before, as any of another row is. Returns the place at which the
    /// solver is to write its report, or -1 if it is not among the best. Of equal values, the earlier row comes first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Offer(int index, int row, double value)
    {
        int first = index * Ranks, end = first + Counts[index], at = end;
        double[] values = Report[0];
        while (at > first && (value < values[at - 1] || (value == values[at - 1] && row < Rows[at - 1])))
            at--;
        if (at == first + Ranks)
            return -1;
        if (end < first + Ranks)
            Counts[index]++;
        else
            end--;
        if (at < end)
            MoveUp(at, end - at);
        (Rows[at], values[at]) = (row, value);
        return at;
    }

    private void MoveUp(int at, int count)
    {
        Array.Copy(Rows, at, Rows, at + 1, count);
        foreach (double[] column in Report)
            Array.Copy(column, at, column, at + 1, count);
    }
}
