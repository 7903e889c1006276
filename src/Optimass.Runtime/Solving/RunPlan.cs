using System.Diagnostics;
using Optimass.Kernels;

namespace Optimass.Solving;

/// <summary>What the threads of a calculator share: the variables to solve, in their order, and the result columns.</summary>
internal sealed class RunPlan
{
    public RunPlan(Model model, RunOptions options)
    {
        (Model, Unit, Parameters) = (model, options.Unit, model.ResolveParameters(options.Parameters));
        Columns = ResultSchema.Of(model.Layout, options);
        var plans = new VariablePlan?[model.Variables.Count];
        int column = model.Layout.Outputs.Length;
        foreach (int index in ResultSchema.Requested(model.Layout, options))
        {
            Reported.Add(plans[index] = new(new(model, index, Parameters), options, column));
            column += Reported[^1].ColumnCount;
        }

        void Schedule(VariablePlan plan)
        {
            if (Solved.Contains(plan))
                return;
            Array.ForEach(plan.Job.Layout.Uses, ScheduleUsed);
            Solved.Add(plan);
        }

        void ScheduleUsed(ResultReference used)
        {
            int index = model.IndexOfVariable(used.Variable);
            Schedule(plans[index] ??= new(new(model, index, Parameters), options, null));
        }

        // The first variable finds its candidates as the events are selected, which spares it a second visit.
        if (Reported.Find(plan => plan.Job.Layout is { TakesLabelsAsTheyAre: false, Uses: [] }) is { } choosing)
            Schedule(choosing);
        Reported.ForEach(Schedule);
        Array.ForEach(model.Layout.Uses, ScheduleUsed);
    }

    public Model Model { get; }

    public EnergyUnit Unit { get; }

    public double[] Parameters { get; }

    public ResultColumn[] Columns { get; }

    /// <summary>The variables that were asked for, in the order of their columns.</summary>
    public List<VariablePlan> Reported { get; } = [];

    /// <summary>Those and the ones that they use, each after the ones that it uses.</summary>
    public List<VariablePlan> Solved { get; } = [];

    public Clock SelectionClock { get; } = new();
}

/// <summary>Sums the time that many threads spend on one thing.</summary>
internal sealed class Clock
{
    private long ticks;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(0, ticks);

    /// <summary>Adds the time since a timestamp, and returns the present one.</summary>
    public long AddSince(long start)
    {
        long now = Stopwatch.GetTimestamp();
        Interlocked.Add(ref ticks, now - start);
        return now;
    }
}
