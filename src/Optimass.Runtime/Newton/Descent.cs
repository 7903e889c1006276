using System.Numerics;
using System.Runtime.CompilerServices;
using Optimass.Kernels;

namespace Optimass.Newton;

/// <summary>Runs all attempts that a search hands out.</summary>
internal interface IDescent
{
    /// <summary>The lane iterations so far, by which the rates are tuned.</summary>
    long Iterations { get; }

    void Run(Search search, Observer? observer);
}

/// <summary>Sees the frame of a lone attempt after each outer step, and at its end.</summary>
internal unsafe delegate void Observer(double* frame, bool isLast);

/// <summary>
/// The augmented Lagrangian method with Newton steps, an attempt in each lane. A finished lane is refilled at once.
/// Several frames go through each step together, so that the processor overlaps their chains of roots and divisions.
/// Nothing that happens in one lane depends on another.
/// </summary>
internal sealed unsafe class Descent<T>(LaneKernel kernel, Rates rates) : IDescent where T : unmanaged, ILanes<T>
{
    /// <summary>Enough to hide the latency of a step, and few enough to stay in the first-level cache.</summary>
    private const int Frames = 3;

    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly Slots frames = new(Frames * (FrameShape.Leading + kernel.Shape.Length), Lanes);
    private readonly Slots groups = new(Frames * sizeof(Group) / sizeof(T) + 1, Lanes);
    private readonly Judge judge = new(kernel.IsLogarithm);
    private readonly Attempt[] attempts = new Attempt[Frames * Lanes];

    public long Iterations { get; private set; }

    private static int Lanes => sizeof(T) / sizeof(double);

    private Group* First => (Group*)groups.Start;

    [MethodImpl(Hot)]
    public void Run(Search search, Observer? observer)
    {
        for (int i = 0; i < Frames; i++)
        {
            T* frame = (T*)frames[(i + 1) * FrameShape.Leading + i * kernel.Shape.Length];
            frame[(int)Slot.Tolerance] = frame[(int)Slot.LeastPivot] = double.PositiveInfinity;
            First[i] = new() { Frame = frame, FirstAttempt = i * Lanes };
        }

        while (Refill(search))
        {
            ProposeSteps();
            SearchLines();
            Advance();
            JudgeLanes(search, observer);
        }
    }

    /// <summary>Gives each idle lane an attempt, as far as there are any. Returns false when all work is done.</summary>
    [MethodImpl(Hot)]
    private bool Refill(Search search)
    {
        int anyBusy = 0;
        for (Group* g = First, end = g + Frames; g < end; anyBusy |= g++->Busy)
        {
            for (int idle = ~g->Busy & ((1 << Lanes) - 1); idle != 0 && search.TryTake(out Attempt attempt); idle &= idle - 1)
            {
                int lane = BitOperations.TrailingZeroCount(idle);
                attempts[g->FirstAttempt + lane] = attempt;
                search.Load(attempt, (double*)g->Frame + lane);
                g->Controls.Reset(g->Frame, lane, attempt, rates);
                g->Busy |= 1 << lane;
            }
        }

        return anyBusy != 0;
    }

    [MethodImpl(Hot)]
    private void ProposeSteps()
    {
        for (Group* g = First, end = g + Frames; g < end; g++)
        {
            if ((g->Rejected = g->Busy) == 0)
                continue;
            Iterations += BitOperations.PopCount((uint)g->Busy);
            kernel.Step(g->Frame);
            g->Controls.CapStep(g->Frame, kernel.IsLogarithm);
        }
    }

    /// <summary>Tries the whole step, then the same with a second-order correction, then ever shorter ones, and at last none.</summary>
    [MethodImpl(Hot)]
    private void SearchLines()
    {
        Group* end = First + Frames;
        for (int round = 0, anyRejected = 1; anyRejected != 0; round++)
        {
            for (Group* g = First; g < end; g++)
            {
                if (g->Rejected != 0)
                    kernel.Trial(g->Frame);
            }

            anyRejected = 0;
            for (Group* g = First; g < end && round <= Controls<T>.LastLineSearchRound; anyRejected |= g++->Rejected)
            {
                if (g->Rejected != 0 && (g->Rejected &= g->Controls.Backtrack(g->Frame, round)) != 0 && round == 0)
                    kernel.Correct(g->Frame);
            }
        }
    }

    /// <summary>Moves to the accepted points, and takes the outer step in the lanes that are ready for it.</summary>
    [MethodImpl(Hot)]
    private void Advance()
    {
        for (Group* g = First, end = g + Frames; g < end; g++)
        {
            if (g->Busy == 0)
                continue;
            g->Endings = g->Controls.Assess(g->Frame, rates);
            kernel.Advance(g->Frame);
            g->Controls.Update(g->Frame, rates);
        }
    }

    /// <summary>Certifies the lanes that may have finished, and frees those that have.</summary>
    [MethodImpl(Hot)]
    private void JudgeLanes(Search search, Observer? observer)
    {
        for (Group* g = First, end = g + Frames; g < end; g++)
        {
            int due = g->Endings.Any & g->Busy;
            if (due != 0)
                kernel.Certify(g->Frame);
            for (; due != 0; due &= due - 1)
            {
                int lane = BitOperations.TrailingZeroCount(due);
                Verdict verdict = judge.Decide((double*)g->Frame + lane, Lanes, g->Endings[lane]);
                if (verdict == Verdict.Open)
                    continue;
                if (verdict is Verdict.Lost or Verdict.Blocked && g->Controls.WasFeasible(lane))
                    verdict = Verdict.LeftFeasibleSet;
                search.Record(attempts[g->FirstAttempt + lane], verdict, (double*)g->Frame + lane);
                g->Busy &= ~(1 << lane);
            }
        }

        if (observer is not null && (First->Busy == 0 || *(double*)(First->Frame + (int)Slot.LaneMask) > 0))
            observer((double*)First->Frame, First->Busy == 0);
    }

    /// <summary>A frame and the state of its lanes. The masks have a bit for each lane.</summary>
    private struct Group
    {
        public Controls<T> Controls;
        public T* Frame;
        public Endings Endings;
        public int FirstAttempt, Busy, Rejected;
    }
}
