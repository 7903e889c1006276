using System.Numerics;
using System.Runtime.CompilerServices;
using Optimass.Kernels;
using Optimass.Solving;

namespace Optimass.Newton;

/// <summary>
/// A stretch of problems, one for each row of the candidates. Each has a record of its seed, its best point,
/// its constants and its known point, in the lanes of consecutive slots.
/// </summary>
internal sealed unsafe class Problems
{
    /// <summary>Two megabytes of records, which stay near the processor.</summary>
    private const int LargestPool = 1 << 18;

    /// <summary>
    /// A pivot below this, at a point of size one, is the damping and rounding of a direction without curvature.
    /// </summary>
    private const double FlatPivot = 1e-6;

    /// <summary>Two cache lines of a column.</summary>
    private const int PrefetchDistance = 16;

    private readonly VariableJob job;
    private readonly LaneKernel kernel;
    private readonly Scratch scratch;
    private readonly Slots frame, data;
    private readonly DistinctMinima? minima;
    private readonly RootSearch? roots;
    private readonly Findings[] openings =
        [Newton.Findings.Invalid, Newton.Findings.Excluded, new(), Newton.Findings.InClosedForm];
    private readonly int recordLength, laneBits;
    private double[][] events = [];
    private double* records;
    private int first;

    /// <summary>The problems below this have their records and findings.</summary>
    private int prepared;

    public Problems(VariableJob job, LaneKernel kernel, int lanes, Scratch scratch)
    {
        (this.job, this.kernel, this.scratch, Lanes, laneBits) = (job, kernel, scratch, lanes, BitOperations.Log2((uint)lanes));
        recordLength = 3 * kernel.Shape.Unknowns + kernel.Shape.Constants;
        int numbersEach = recordLength + Ranks * (1 + kernel.Shape.Unknowns);
        Capacity = Math.Clamp(LargestPool / numbersEach & -lanes, lanes, EventBlock.Capacity);
        frame = new(kernel.Shape.Length, lanes, FrameShape.Leading);
        new Span<double>(frame[Slot.LeastValue], lanes).Fill(double.NegativeInfinity);
        new Span<double>(frame[Slot.Tolerance], lanes).Fill(double.PositiveInfinity);
        minima = Ranks > 1 ? new(Capacity, Ranks, kernel.Shape.Unknowns) : null;
        roots = kernel.Equations is { } equations ? new(kernel, equations, this) : null;
        data = new(job.Width + job.Parameters.Length, lanes);
        Numbers = new(job.Layout.ReportLength + kernel.Shape.Unknowns, lanes);
        foreach (var (i, value) in job.Parameters.Index())
            new Span<double>(data[job.Width + i], lanes).Fill(value);
    }

    public int Lanes { get; }

    public int Capacity { get; }

    /// <summary>How many minima are wanted of each problem.</summary>
    public int Ranks => Math.Max(job.Layout.Best, 1);

    public int Count { get; private set; }

    public Findings[] Findings => scratch.Findings;

    /// <summary>What <see cref="Report(int, int)"/> gives: the variable's report, and then the unknowns.</summary>
    public Slots Numbers { get; }

    /// <summary>A problem's record, which begins with its seed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Seed(int problem) => records + ((problem >> laneBits) * recordLength << laneBits) + (problem & (Lanes - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* BestPoint(int problem) => Seed(problem) + kernel.Shape.Unknowns * Lanes;

    /// <summary>The best point as it was when the round began, so that no attempt depends on another of its round.</summary>
    public double* KnownPoint(int problem) => Seed(problem) + (recordLength - kernel.Shape.Unknowns) * Lanes;

    /// <summary>Takes some rows as the problems, and prepares them all.</summary>
    public void Prepare(double[][] columns, int firstProblem, int count)
    {
        Open(columns, firstProblem, count);
        while (prepared < count)
            PrepareNext();
    }

    /// <summary>Takes the rows, and leaves each to be prepared just before its first attempt, while it is in the cache.</summary>
    public void Open(double[][] columns, int firstProblem, int count)
    {
        (events, first, Count, prepared) = (columns, firstProblem, count, 0);
        records = scratch.Reserve(count + Lanes, recordLength);
        minima?.Clear();
    }

    /// <summary>Prepares one more vector of problems.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void PrepareNext()
    {
        var (shape, problem) = (kernel.Shape, prepared);
        prepared += Lanes;
        Gather(problem);
        kernel.Prepare(frame.Start, data.Start);
        Slots.Copy(frame[shape.FirstUnknown], Seed(problem), shape.Unknowns, Lanes);
        Slots.Copy(frame[shape.FirstConstant], Seed(problem) + 2 * shape.Unknowns * Lanes, shape.Constants, Lanes);
        OpenFindings(problem);
        roots?.Run(problem, frame.Start, data.Start);
        Prefetch(prepared);
    }

    /// <summary>Makes the vector that begins with this problem ready for its first attempts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reach(int problem)
    {
        if (problem == prepared)
            PrepareNext();
        else
            Prefetch(problem + Lanes);
    }

    /// <summary>Takes note of how an attempt has ended in a lane, and keeps its point if that is among the best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(in Attempt attempt, Verdict verdict, double* lane)
    {
        var judge = new Judge(kernel.IsLogarithm);
        int unknowns = kernel.Shape.Unknowns;
        double objective = judge.UpperEstimate(lane, Lanes, verdict), tolerance = judge.Tolerance(lane, Lanes);
        double* point = lane + kernel.Shape.FirstUnknown * Lanes;
        if (Findings[attempt.Problem].Add(attempt, verdict, lane[(int)Slot.Objective * Lanes], objective, tolerance))
            Slots.CopyLane(point, BestPoint(attempt.Problem), unknowns, Lanes);
        if (minima is null || verdict is not (Verdict.Minimum or Verdict.ProvedMinimum))
            return;
        bool isIsolated = lane[(int)Slot.LeastPivot * Lanes] * lane[(int)Slot.Size2 * Lanes] > FlatPivot;
        minima.Add(attempt.Problem, new(objective, tolerance, attempt.Start, isIsolated), point, Lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RecordProofAtOnce(in Attempt attempt, double* lane)
    {
        Findings[attempt.Problem].AddProofAtOnce(attempt, lane[(int)Slot.Objective * Lanes]);
        Slots.CopyLane(lane + kernel.Shape.FirstUnknown * Lanes, BestPoint(attempt.Problem), kernel.Shape.Unknowns, Lanes);
    }

    /// <summary>How many minima a problem has to report.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int MinimaOf(int problem) =>
        Findings[problem].Status is Status.Global or Status.Local ? minima?.Count(problem) ?? 1 : 0;

    /// <summary>Fills <see cref="Numbers"/> for a vector of problems, at their minima of one rank.</summary>
    public void Report(int problem, int rank)
    {
        double* points = minima is null ? BestPoint(problem) : frame[kernel.Shape.FirstUnknown];
        for (int lane = 0; minima is not null && lane < Lanes && problem + lane < Count; lane++)
        {
            ReadOnlySpan<double> point = minima.Point(problem + lane, rank);
            for (int i = 0; i < point.Length; i++)
                points[i * Lanes + lane] = point[i];
        }

        Report(problem, points);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Report(int problem, double* points)
    {
        Slots.Prefetch(BestPoint(problem + 2 * Lanes), kernel.Shape.Unknowns * Lanes * sizeof(double));
        Gather(problem);
        Slots.Copy(points, frame[kernel.Shape.FirstUnknown], kernel.Shape.Unknowns, Lanes);
        kernel.Report(frame.Start, data.Start, Numbers.Start);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prefetch(int problem)
    {
        Slots.Prefetch(Seed(problem), (recordLength - kernel.Shape.Unknowns) * Lanes * sizeof(double));
        Slots.Prefetch(Unsafe.AsPointer(ref Findings[problem - 1]), (Lanes + 1) * sizeof(Findings));
    }

    /// <summary>Takes note of what is known of a vector of problems once they are prepared.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void OpenFindings(int problem)
    {
        Span<Findings> findings = Findings.AsSpan(problem, Math.Min(Lanes, Count - problem));
        double* least = frame[Slot.LeastValue], isUsable = frame[Slot.IsUsable], passes = frame[Slot.PassesChecks];
        double* isSolved = frame[Slot.IsSolved];
        Slots.Copy(frame[kernel.Shape.FirstUnknown], BestPoint(problem), kernel.Shape.Unknowns, Lanes);
        for (int lane = 0; lane < findings.Length; lane++)
        {
            // An index, where a branch would be mispredicted for every other event.
            int kind = isUsable[lane] == 0 ? 0 : passes[lane] == 0 ? 1 : 2 + (isSolved[lane] > 0 ? 1 : 0);
            findings[lane] = openings[kind];
            if (double.IsFinite(least[lane]) && kind > 1)
                findings[lane].LeastValue = least[lane];
            if (minima is not null && kind == 3)
                minima.Add(problem + lane, new(0, 0, Attempt.WithoutDescent, false), BestPoint(problem + lane), Lanes);
        }
    }

    /// <summary>Puts the input columns of a vector of problems into the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int problem)
    {
        int lanes = Lanes, count = Math.Min(lanes, Count - problem), at = first + problem;
        double* slot = data.Start;
        foreach (double[] column in events)
        {
            fixed (double* source = &column[at])
            {
                // There are more columns than the processor follows by itself.
                Slots.Prefetch(source + PrefetchDistance);
                if (count == lanes)
                    Slots.Copy(source, slot, 1, lanes);
                for (int lane = 0; count < lanes && lane < count; lane++)
                    slot[lane] = source[lane];
            }

            slot += lanes;
        }
    }
}
