using System.Numerics;
using System.Runtime.CompilerServices;
using Optimass.Kernels;
using Optimass.Solving;

namespace Optimass.Newton;

/// <summary>
/// A stretch of problems, one for each row of the candidates. Each has a record of its seed,
/// its best point and its constants, in the lanes of consecutive slots.
/// </summary>
internal sealed unsafe class Problems
{
    private const int LargestPool = 1 << 18;

    private readonly VariableJob job;
    private readonly LaneKernel kernel;
    private readonly Scratch scratch;
    private readonly Slots frame, data;
    private readonly int recordLength, laneBits;
    private double[][] events = [];
    private double* records;
    private int first;

    public Problems(VariableJob job, LaneKernel kernel, int lanes, Scratch scratch)
    {
        (this.job, this.kernel, this.scratch, Lanes, laneBits) = (job, kernel, scratch, lanes, BitOperations.Log2((uint)lanes));
        recordLength = 2 * kernel.Shape.Unknowns + kernel.Shape.Constants;
        Capacity = Math.Clamp(LargestPool / (recordLength + 1) & -lanes, lanes, EventBlock.Capacity);
        frame = new(kernel.Shape.Length, lanes);
        data = new(job.Width + job.Parameters.Length, lanes);
        Numbers = new(job.Layout.ReportLength + kernel.Shape.Unknowns, lanes);
        foreach (var (i, value) in job.Parameters.Index())
            new Span<double>(data[job.Width + i], lanes).Fill(value);
    }

    public int Lanes { get; }

    public int Capacity { get; }

    public int Count { get; private set; }

    public Findings[] Findings => scratch.Findings;

    /// <summary>What <see cref="Report(int)"/> gives: the variable's report, and then the unknowns.</summary>
    public Slots Numbers { get; }

    /// <summary>A problem's record, which begins with its seed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Seed(int problem) => records + ((problem >> laneBits) * recordLength << laneBits) + (problem & (Lanes - 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(double[][] columns, int firstProblem, int count)
    {
        (events, first, Count) = (columns, firstProblem, count);
        records = scratch.Reserve(count + Lanes, recordLength);
        FrameShape shape = kernel.Shape;
        for (int problem = 0; problem < count; problem += Lanes)
        {
            Gather(problem);
            kernel.Prepare(frame.Start, data.Start);
            Slots.Copy(frame[shape.FirstUnknown], Seed(problem), shape.Unknowns, Lanes);
            Slots.Copy(frame[shape.FirstConstant], Seed(problem) + 2 * shape.Unknowns * Lanes, shape.Constants, Lanes);
            for (int lane = 0; lane < Lanes; lane++)
            {
                Findings[problem + lane] = frame[Slot.HasUsableMasses][lane] == 0 ? Newton.Findings.Invalid
                    : frame[Slot.PassesChecks][lane] == 0 ? Newton.Findings.Impossible
                    : new();
            }
        }
    }

    /// <summary>Fills <see cref="Numbers"/> for a vector of problems, at their best points.</summary>
    public void Report(int problem) => Report(problem, Seed(problem) + kernel.Shape.Unknowns * Lanes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Report(int problem, double* points)
    {
        Gather(problem);
        Slots.Copy(points, frame[kernel.Shape.FirstUnknown], kernel.Shape.Unknowns, Lanes);
        kernel.Report(frame.Start, data.Start, Numbers.Start);
    }

    /// <summary>Puts the input columns of a vector of problems into the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int problem)
    {
        int count = Math.Min(Lanes, Count - problem);
        for (int column = 0; column < events.Length; column++)
        {
            fixed (double* source = events[column].AsSpan(first + problem, count))
            {
                if (count == Lanes)
                    Slots.Copy(source, data[column], 1, Lanes);
                for (int lane = 0; count < Lanes && lane < count; lane++)
                    data[column][lane] = source[lane];
            }
        }
    }
}
