using System.Runtime.CompilerServices;
using Optimass.Kernels;
using Optimass.Solving;

namespace Optimass.Newton;

/// <summary>
/// The default method: prepares a block's problems, has them searched, and reports the best assignment of each event.
/// </summary>
internal sealed unsafe class NewtonSolver : IVariableSolver
{
    private readonly VariableJob job;
    private readonly LaneKernel kernel;
    private readonly Problems problems;
    private readonly Search search;
    private readonly IDescent descent;
    private Standing standing;
    private int current;

    public NewtonSolver(VariableJob job, Scratch scratch)
    {
        int bits = LaneWidth.Best;
        LaneKernel? found = job.Model.Card.CreateLaneKernel(job.Index, bits);
        for (int other = 128; found is null && other <= 512; other *= 2)
            found = job.Model.Card.CreateLaneKernel(job.Index, bits = other);
        (this.job, kernel) = (job, found ?? throw new OptimassException(
            $"{job.Layout.Name} was compiled without the method 'newton'. Run the card itself, or compile it again."));
        problems = new(job, kernel, bits / 64, scratch);
        search = new(kernel, job.Layout, problems);
        descent = bits switch
        {
            512 => new Descent<Lanes512>(kernel),
            256 => new Descent<Lanes256>(kernel),
            _ => new Descent<Lanes128>(kernel),
        };
    }

    public void Solve(Candidates candidates, Solutions solutions)
    {
        (current, standing) = (0, new());
        for (int first = 0; first < candidates.Rows; first += problems.Capacity)
        {
            Search(candidates.Columns, first, Math.Min(problems.Capacity, candidates.Rows - first));
            Collect(candidates, first, solutions);
        }
    }

    public Trace Trace(Candidates candidates)
    {
        var solutions = new Solutions(1, job.Layout);
        Solve(candidates, solutions);
        Search(candidates.Columns, solutions.Counts[0] == 0 ? 0 : solutions.Rows[0], 1);

        List<TraceStep> steps = [];
        FrameShape shape = kernel.Shape;
        double[] FirstLane(double* slots, int first, int count) =>
            [.. Enumerable.Range(first, count).Select(i => slots[i * problems.Lanes])];
        if (problems.Findings[0].Finished > 0)
        {
            search.Repeat(problems.Findings[0].HasMinimum ? problems.Findings[0].Best : search.First(0));
            descent.Run(search, (frame, isLast) =>
            {
                problems.Report(0, frame + shape.FirstUnknown * problems.Lanes);
                double[] slots = FirstLane(frame, 0, shape.FirstBend);

                // A trace has the paper's sign, with f - lambda c as the Lagrangian.
                double[] multipliers = [.. FirstLane(frame, shape.FirstPrediction, shape.Rows).Select(lambda => 0 - lambda)];
                double[] point = FirstLane(problems.Numbers.Start, job.Layout.ReportLength, shape.Unknowns);
                steps.Add(new(
                    isLast ? 3 : 2, slots[(int)Slot.Mu], multipliers, slots[(int)Slot.Violation], slots[(int)Slot.Eps], point,
                    *problems.Numbers.Start));
            });
        }

        return new(kernel.Unknowns, steps);
    }

    private void Search(double[][] events, int first, int count)
    {
        problems.Prepare(events, first, count);
        search.Begin();
        descent.Run(search, null);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(Candidates candidates, int first, Solutions solutions)
    {
        int columns = job.Layout.ReportLength;
        for (int problem = 0; problem < problems.Count; problem++)
        {
            int lane = problem & (problems.Lanes - 1);
            if (lane == 0)
                problems.Report(problem);
            double value = problems.Numbers.Start[lane];
            if (standing.Add(problems.Findings[problem], value)
                && solutions.Offer(current, first + problem, value) is >= 0 and var at)
            {
                for (int column = 0; column < columns; column++)
                    solutions.Report[column][at] = problems.Numbers[column][lane];
            }

            if (first + problem + 1 < candidates.Starts[current + 1])
                continue;
            if ((solutions.Statuses[current] = standing.Status) is not (Status.Global or Status.Local))
                solutions.Counts[current] = 0;
            (current, standing) = (current + 1, new());
        }
    }

    /// <summary>How an event stands after some of its assignments.</summary>
    private struct Standing()
    {
        private double lowest = double.PositiveInfinity;
        private bool anyUnproved, anyFailed, anyInvalid;

        /// <summary>A failed assignment may hide a lower value than the others have, so it spoils the event.</summary>
        public readonly Status Status =>
            anyInvalid ? Status.Invalid
            : anyFailed ? Status.Failed
            : double.IsInfinity(lowest) ? Status.Infeasible
            : anyUnproved ? Status.Local
            : Status.Global;

        /// <summary>Returns whether this assignment has a minimum.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Add(in Findings findings, double value)
        {
            Status status = findings.Status;
            bool hasValue = status is Status.Global or Status.Local;
            anyInvalid |= status == Status.Invalid;
            anyFailed |= status == Status.Failed || (hasValue && !double.IsFinite(value));
            anyUnproved |= !findings.IsProved;
            if (!hasValue || !double.IsFinite(value))
                return false;
            lowest = Math.Min(lowest, value);
            return true;
        }
    }
}
