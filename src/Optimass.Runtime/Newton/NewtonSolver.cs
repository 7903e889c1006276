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
    private readonly int[] eventOf;
    private Standing standing;
    private int current;

    public NewtonSolver(VariableJob job, Scratch scratch, Rates? rates = null)
    {
        int bits = LaneWidth.Best;
        LaneKernel? found = job.Model.Card.CreateLaneKernel(job.Index, bits);
        for (int other = 128; found is null && other <= 512; other *= 2)
            found = job.Model.Card.CreateLaneKernel(job.Index, bits = other);
        (this.job, kernel) = (job, found ?? throw new OptimassException(
            $"{job.Layout.Name} was compiled without the method 'newton'. Run the card itself, or compile it again."));
        problems = new(job, kernel, bits / 64, scratch);
        search = new(kernel, job.Layout, problems);
        eventOf = new int[problems.Capacity];
        rates ??= Rates.Tuned;
        descent = bits switch
        {
            512 => new Descent<Lanes512>(kernel, rates),
            256 => new Descent<Lanes256>(kernel, rates),
            _ => new Descent<Lanes128>(kernel, rates),
        };
    }

    /// <summary>
    /// Told of each row that needs no further proof, with its least value: its minimum, infinity if it is infeasible, or the
    /// bound by which it was dropped.
    /// </summary>
    public Action<int, double>? OnRowProved { get; set; }

    /// <summary>The lane iterations so far.</summary>
    public long Iterations => descent.Iterations;

    public void Solve(Candidates candidates, Solutions solutions)
    {
        (current, standing) = (0, new());
        for (int first = 0; first < candidates.Rows; first += problems.Capacity)
        {
            int count = Math.Min(problems.Capacity, candidates.Rows - first);
            if (candidates.Rows == candidates.Events && problems.Ranks == 1 && OnRowProved is null)
            {
                problems.Open(candidates.Columns, first, count);
                Descend();
                ReportEachAsItsEvent(first, solutions);
                continue;
            }

            problems.Prepare(candidates.Columns, first, count);
            for (int problem = 0, index = current; problem < problems.Count; problem++)
                eventOf[problem] = index += first + problem == candidates.Starts[index + 1] ? 1 : 0;

            bool anyDeferred = candidates.Rows > candidates.Events && DeferLessPromising();
            Descend();
            Offer(first, solutions, deferred: false);
            if (anyDeferred)
            {
                ResumeDeferred(solutions);
                Descend();
                Offer(first, solutions, deferred: true);
            }

            Conclude(candidates, first, solutions);
        }
    }

    public Trace Trace(Candidates candidates)
    {
        var solutions = new Solutions(1, job.Layout);
        Solve(candidates, solutions);
        problems.Prepare(candidates.Columns, solutions.Counts[0] == 0 ? 0 : solutions.Rows[0], 1);
        Descend();

        List<TraceStep> steps = [];
        FrameShape shape = kernel.Shape;
        double[] FirstLane(double* slots, int first, int count) =>
            [.. Enumerable.Range(first, count).Select(i => slots[i * problems.Lanes])];
        void AddStep(bool isLast, double mu, double[] multipliers, double violation, double eps) => steps.Add(new(
            isLast ? 3 : 2, mu, multipliers, violation, eps,
            FirstLane(problems.Numbers.Start, job.Layout.ReportLength, shape.Unknowns), *problems.Numbers.Start));

        Findings findings = problems.Findings[0];
        if (findings.HasMinimum && findings.Best.Start == Attempt.WithoutDescent)
        {
            problems.Report(0, rank: 0);
            AddStep(true, 0, [.. Enumerable.Repeat(double.NaN, shape.Rows)], 0, 0);
        }
        else if (findings.Finished > 0)
        {
            search.Single(findings.HasMinimum ? findings.Best : search.First(0));
            descent.Run(search, (frame, isLast) =>
            {
                problems.Report(0, frame + shape.FirstUnknown * problems.Lanes);
                double[] slots = FirstLane(frame, 0, shape.FirstCorrection);

                // A trace has the paper's sign, with f - lambda c as the Lagrangian.
                double[] multipliers = [.. FirstLane(frame, shape.FirstPrediction, shape.Rows).Select(lambda => 0 - lambda)];
                AddStep(isLast, slots[(int)Slot.Mu], multipliers, slots[(int)Slot.Violation], slots[(int)Slot.Eps]);
            });
        }

        return new(kernel.Unknowns, steps);
    }

    /// <summary>
    /// One descent from a point in the kernel's units. If it ends in a minimum, gives the variable's report there.
    /// </summary>
    public bool DescendFrom(Candidates candidates, int row, ReadOnlySpan<double> point, Span<double> report)
    {
        problems.Prepare(candidates.Columns, row, 1);
        for (int i = 0; i < point.Length; i++)
            problems.Seed(0)[i * problems.Lanes] = point[i];
        search.Single(search.FromSeed(0));
        descent.Run(search, null);
        problems.Report(0, problems.BestPoint(0));
        for (int column = 0; column < job.Layout.ReportLength; column++)
            report[column] = *problems.Numbers[column];
        return problems.Findings[0].HasMinimum && double.IsFinite(report[0]);
    }

    private void Descend()
    {
        search.Begin();
        descent.Run(search, null);
    }

    /// <summary>Where each event has one problem and wants one minimum, nothing needs ranking.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReportEachAsItsEvent(int first, Solutions solutions)
    {
        int columns = job.Layout.ReportLength;
        for (int vector = 0; vector < problems.Count; vector += problems.Lanes)
        {
            problems.Report(vector, problems.BestPoint(vector));
            int count = Math.Min(problems.Lanes, problems.Count - vector), row = first + vector;
            for (int column = 0; column < columns; column++)
                new Span<double>(problems.Numbers[column], count).CopyTo(solutions.Report[column].AsSpan(row));
            for (int lane = 0; lane < count; lane++, row++)
            {
                Status status = problems.Findings[vector + lane].Status;
                bool hasMinimum = status is Status.Global or Status.Local;
                bool isNumber = double.IsFinite(problems.Numbers.Start[lane]);
                solutions.Statuses[row] = hasMinimum && !isNumber ? Status.Failed : status;
                (solutions.Counts[row], solutions.Rows[row]) = (hasMinimum && isNumber ? 1 : 0, row);
            }
        }
    }

    /// <summary>Holds back each assignment that has a lower bound, but for the one with its event's least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool DeferLessPromising()
    {
        Findings[] findings = problems.Findings;
        bool any = false;
        for (int problem = 0, leader = -1; problem < problems.Count; problem++)
        {
            if (findings[problem].Planned == 0 || double.IsInfinity(findings[problem].LeastValue))
                continue;
            int other = problem;
            if (leader < 0 || eventOf[leader] != eventOf[problem])
                (leader, other) = (problem, -1);
            else if (findings[problem].LeastValue < findings[leader].LeastValue)
                (leader, other) = (problem, leader);
            if (other >= 0)
                (findings[other].Planned, findings[other].IsDeferred, any) = (0, true, true);
        }

        return any;
    }

    /// <summary>Drops those that the results so far exclude, and makes the others due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ResumeDeferred(Solutions solutions)
    {
        for (int problem = 0; problem < problems.Count; problem++)
        {
            ref Findings findings = ref problems.Findings[problem];
            if (findings.IsDeferred && Standing.IsExcluded(findings.LeastValue, solutions.Ceiling(eventOf[problem])))
                findings = Findings.Excluded with { Value = findings.LeastValue };
            else if (findings.IsDeferred)
                findings.Planned = 1;
        }
    }

    /// <summary>Reports the minima of the problems that were deferred, or of the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(int first, Solutions solutions, bool deferred)
    {
        int columns = job.Layout.ReportLength;
        Span<int> counts = stackalloc int[problems.Lanes];
        for (int vector = 0; vector < problems.Count; vector += counts.Length)
        {
            int most = 0;
            for (int lane = 0, problem = vector; lane < counts.Length; lane++, problem++)
            {
                bool isDue = problem < problems.Count && problems.Findings[problem].IsDeferred == deferred;
                most = Math.Max(most, counts[lane] = isDue ? problems.MinimaOf(problem) : 0);
            }

            for (int rank = 0; rank < most; rank++)
            {
                problems.Report(vector, rank);
                for (int lane = 0, problem = vector; lane < counts.Length; lane++, problem++)
                {
                    double value = problems.Numbers.Start[lane];
                    if (rank >= counts[lane])
                        continue;
                    if (!double.IsFinite(value))
                    {
                        problems.Findings[problem].IsUndefined = true;
                        continue;
                    }

                    if (rank == 0)
                        problems.Findings[problem].Value = value;
                    int at = solutions.Offer(eventOf[problem], first + problem, value);
                    for (int column = 0; at >= 0 && column < columns; column++)
                        solutions.Report[column][at] = problems.Numbers[column][lane];
                }
            }
        }
    }

    /// <summary>Gives each event whose last assignment is among the problems its status.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Conclude(Candidates candidates, int first, Solutions solutions)
    {
        for (int problem = 0; problem < problems.Count; problem++)
        {
            ref Findings findings = ref problems.Findings[problem];
            standing.Add(findings);
            if (OnRowProved is not null && findings.IsProved && !findings.IsUndefined)
                OnRowProved(first + problem, findings.Value);
            if (first + problem + 1 < candidates.Starts[current + 1])
                continue;
            Status status = standing.Conclude(solutions.Counts[current], solutions.Ceiling(current));
            solutions.Statuses[current] = status;
            if (status is not (Status.Global or Status.Local))
                solutions.Counts[current] = 0;
            (current, standing) = (current + 1, new());
        }
    }
}
