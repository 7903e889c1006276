using System.Runtime.CompilerServices;
using Optimass.Kernels;

namespace Optimass.Newton;

/// <summary>
/// Hands out attempts. One start settles a problem if it ends in a proof; the rest get rounds of scattered starts.
/// A round is judged only when it is complete, so its order does not matter.
/// </summary>
internal sealed unsafe class Search(LaneKernel kernel, VariableLayout layout, Problems problems)
{
    /// <summary>Feasible regions that the first start misses tend to lie far out.</summary>
    private const double ReachWithoutAMinimum = 10;

    private readonly Budget budget = new(layout, kernel);
    private readonly Attempt first = new(0, 0, new Budget(layout, kernel).First);
    private readonly Scatter scatter = new(kernel.Shape.Unknowns);
    private readonly int[] reopened = new int[problems.Capacity];
    private readonly int unknowns = kernel.Shape.Unknowns, lanes = problems.Lanes;
    private readonly int firstUnknown = kernel.Shape.FirstUnknown;
    private readonly int firstConstant = kernel.Shape.FirstConstant, constants = kernel.Shape.Constants;
    private readonly bool wantsOneMinimum = problems.Ranks == 1 && kernel.Equations is null;
    private int untouched, reopenedCount;

    /// <summary>Starts on the problems whose first attempt is due.</summary>
    public void Begin() => (untouched, reopenedCount) = (0, 0);

    public Attempt First(int problem) => first with { Problem = problem };

    public Attempt FromSeed(int problem) => new(problem, 0, budget.First with { Even = Strategy.Nearby });

    /// <summary>Hands out one attempt, and nothing else.</summary>
    public void Single(Attempt attempt)
    {
        problems.Findings[attempt.Problem] = new() { Next = attempt, Planned = attempt.Start + 1, Finished = -1 };
        (untouched, reopenedCount, reopened[0]) = (problems.Count, 1, attempt.Problem);
    }

    /// <summary>Further starts go first, so that no long series of rounds is left for the end, when lanes would idle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(out Attempt attempt)
    {
        if (reopenedCount > 0)
        {
            ref Findings findings = ref problems.Findings[reopened[reopenedCount - 1]];
            attempt = findings.Next;
            findings.Next = attempt with { Start = attempt.Start + 1 };
            if (findings.Next.Start == findings.Planned)
                reopenedCount--;
            return true;
        }

        attempt = first;
        while (untouched < problems.Count)
        {
            if ((untouched & (lanes - 1)) == 0)
                problems.Reach(untouched);
            ref Findings findings = ref problems.Findings[untouched++];
            if (findings.Planned <= findings.Finished)
                continue;
            attempt = first with { Problem = untouched - 1 };
            return true;
        }

        return false;
    }

    /// <summary>Fills a lane with an attempt's point, its problem's constants, and duals of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(in Attempt attempt, double* lane)
    {
        double* seed = problems.Seed(attempt.Problem);
        bool staysNear = attempt.Start == 0 || attempt.HasIncumbent
            || (attempt.Strategy == Strategy.FeasibilityFirst && attempt.Start % 2 == 0);
        double reach = attempt.Strategy == Strategy.Nearby ? 0 : staysNear ? 1 : ReachWithoutAMinimum;
        ReadOnlySpan<double> offset = scatter[attempt.Start];
        for (int i = 0; i < offset.Length; i++)
            lane[(firstUnknown + i) * lanes] = seed[i * lanes] + reach * offset[i];
        for (nint i = (firstUnknown + unknowns) * lanes, end = firstConstant * lanes; i < end; i += lanes)
            lane[i] = 0;
        Slots.CopyLane(seed + 2 * unknowns * lanes, lane + firstConstant * lanes, constants, lanes);
    }

    public void LoadKnownPoint(in Attempt attempt, double* lane) =>
        Slots.CopyLane(problems.KnownPoint(attempt.Problem), lane, unknowns, lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(in Attempt attempt, Verdict verdict, double* lane)
    {
        if (verdict == Verdict.ProvedMinimum && attempt.Start == 0 && wantsOneMinimum)
            problems.RecordProofAtOnce(attempt, lane);
        else
            RecordAndPlan(attempt, verdict, lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RecordAndPlan(in Attempt attempt, Verdict verdict, double* lane)
    {
        problems.Record(attempt, verdict, lane);
        ref Findings findings = ref problems.Findings[attempt.Problem];
        if (findings.Finished != findings.Planned)
            return;
        (findings.Planned, Round round) = budget.Plan(findings);
        if (findings.Planned <= findings.Finished)
            return;

        // Where higher minima are wanted too, none is beaten.
        double incumbent = layout.Best > 1 && findings.HasMinimum ? double.MaxValue : findings.Lowest;
        findings.Next = new(attempt.Problem, findings.Finished, round, incumbent);
        Slots.CopyLane(problems.BestPoint(attempt.Problem), problems.KnownPoint(attempt.Problem), unknowns, lanes);
        reopened[reopenedCount++] = attempt.Problem;
    }
}
