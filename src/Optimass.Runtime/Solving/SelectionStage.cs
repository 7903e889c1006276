using System.Runtime.CompilerServices;
using Optimass.Kernels;

namespace Optimass.Solving;

/// <summary>
/// The stage of a card that has a selection. One pass over a block makes the cuts, the outputs and the rows of the variables
/// that take the labels as they are. Any other variable visits the selected events again, so no event's objects are kept.
/// </summary>
internal sealed class SelectionStage : IEventStage
{
    private const int Capacity = EventBlock.Capacity;

    private readonly CardLayout layout;
    private readonly SelectionKernel kernel;
    private readonly Candidates candidates;
    private readonly Chooser?[] choosers;
    private readonly KnownResults known;
    private readonly double[] inputUnits, outputUnits;
    private readonly int[] matched, solvable = new int[Capacity], usable = new int[Capacity], unusable = new int[Capacity];

    /// <summary>The rows with the labels as they are; null if no variable takes them so.</summary>
    private readonly double[][]? rows;

    private Call call;
    private int first, usableCount;

    public SelectionStage(RunPlan run, SelectionKernel kernel, Candidates candidates)
    {
        (layout, this.kernel, this.candidates) = (run.Model.Layout, kernel, candidates);
        kernel.Attach(layout, run.Parameters, run.Unit);
        (known, choosers) = (new(layout), new Chooser?[layout.Variables.Length]);
        foreach (VariablePlan plan in run.Solved)
        {
            if (plan.Job.Layout.TakesLabelsAsTheyAre)
                rows ??= Array.ConvertAll(new int[layout.ColumnCount], _ => new double[Capacity]);
            else
                choosers[plan.Job.Index] = new(kernel, plan, candidates);
        }

        double UnitOf(Quantity quantity) => Math.Pow(run.Unit.PerGeV(), quantity.Dimension);
        inputUnits = new double[kernel.Inputs.Length];
        Array.Fill(inputUnits, run.Unit.PerGeV());
        Array.ConvertAll(layout.Inputs, UnitOf).CopyTo(inputUnits, run.Model.Plain.FirstInputColumn);
        outputUnits = Array.ConvertAll(layout.Outputs, UnitOf);
        matched = Array.FindAll([.. Enumerable.Range(0, layout.Visibles.Length)], i => !layout.Visibles[i].IsOnlyChosen);
    }

    public Status[] Statuses { get; } = new Status[Capacity];

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Load(in Call call, int first, int count)
    {
        (this.call, this.first, count, Count, usableCount) = (call, first, Math.Min(count, Capacity), 0, 0);
        kernel.Objects.Attach(call.Collections);
        known.Clear(count);
        for (int place = 0; place < count; place++)
        {
            MoveTo(place);
            int passed = kernel.Cut();
            WriteOutputs(place);
            if (call.Notes is { } notes)
                (notes.Passed[first + place], notes.Causes[first + place]) = (passed, null);
            Statuses[place] = passed < layout.Selects.Length ? Status.Rejected : Status.Unmatched;
            if (passed < layout.Selects.Length || !IsMatched())
                continue;

            if (rows is not null && Chooser.WriteRow(kernel, rows, usableCount, rows.Length))
                usable[usableCount++] = place;
            else
                unusable[Count - usableCount] = place;
            solvable[Count++] = place;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Fill(VariablePlan plan, int next)
    {
        if (choosers[plan.Job.Index] is not { } chooser)
        {
            candidates.Borrow(rows!, usable.AsSpan(0, usableCount));
            foreach (int place in unusable.AsSpan(0, Count - usableCount))
                LeaveUnsolved(plan, place, Status.Invalid, Cause.Number);
            return Count;
        }

        candidates.Clear(chooser.Columns, chooser.LabelColumns);
        for (; next < Count && candidates.Rows < Capacity; next++)
        {
            int place = solvable[next];
            MoveTo(place);
            if (chooser.Write(out string? cause) is > 0 and var written)
                candidates.Add(place, written);
            else
                LeaveUnsolved(plan, place, cause is null ? Status.Unmatched : known.StatusOfLack(plan.Job.Layout, place), cause);
        }

        return next;
    }

    public void Remember(VariablePlan plan, Solutions solutions) => known.Add(plan.Job.Layout, candidates, solutions);

    public void Finish()
    {
        for (int i = 0; layout.Uses.Length > 0 && i < Count; i++)
        {
            MoveTo(solvable[i]);
            kernel.Conclude();
            WriteOutputs(solvable[i]);
        }

        // An idle worker must not keep the caller's arrays alive.
        call = default;
        kernel.Objects.Attach([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(int place)
    {
        kernel.Objects.MoveTo(first + place);
        double[] inputs = kernel.Inputs;
        for (int c = 0; c < inputs.Length; c++)
            inputs[c] = call.Inputs[c].Span[first + place] / inputUnits[c];
        known.CopyTo(kernel.Results, place);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteOutputs(int place)
    {
        for (int c = 0; c < outputUnits.Length; c++)
            call.Results[c].Span[first + place] = outputUnits[c] * kernel.Outputs[c];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsMatched()
    {
        foreach (int label in matched)
        {
            if (kernel.Labels[label] == 0)
                return false;
        }

        return true;
    }

    private void LeaveUnsolved(VariablePlan plan, int place, Status status, string? cause)
    {
        plan.WriteUnsolved([status], call.Results, first + place);
        known.AddUnsolved(plan.Job.Layout, place, status);
        if (status == Status.Invalid && call.Notes is { } notes)
            notes.Causes[first + place] ??= cause;
    }
}
