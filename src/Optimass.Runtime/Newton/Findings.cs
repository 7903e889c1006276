using System.Runtime.CompilerServices;

namespace Optimass.Newton;

/// <summary>What the attempts at one problem have found. No field depends on the order in which they finished.</summary>
internal struct Findings()
{
    /// <summary>How many attempts are due by the end of this round, and how many are judged.</summary>
    public int Planned = 1, Finished;

    /// <summary>The next attempt of this round.</summary>
    public Attempt Next;

    /// <summary>A lower bound on the variable's value, known before any attempt.</summary>
    public double LeastValue = double.NegativeInfinity;

    /// <summary>The variable's value at the best minimum, once that is reported.</summary>
    public double Value = double.PositiveInfinity;

    /// <summary>Whether the first attempt waits for the result of a more promising assignment.</summary>
    public bool IsDeferred;

    /// <summary>Whether the stated objective is no number at the minimum.</summary>
    public bool IsUndefined;

    private double highest = double.NegativeInfinity;
    private double provedMinimum = double.PositiveInfinity, lowestMoving = double.PositiveInfinity;

    /// <summary>Values that are closer than this to the lowest count as the same minimum.</summary>
    private double margin;

    private bool isInvalid, isProvedInfeasible, anyBeaten, anyFalling;
    private int blocked;

    public double Lowest { readonly get; private set; } = double.PositiveInfinity;

    /// <summary>The attempt that found the lowest minimum.</summary>
    public Attempt Best { readonly get; private set; }

    /// <summary>How many attempts began before any minimum was known.</summary>
    public int BeforeAMinimum { readonly get; private set; }

    /// <summary>How many attempts were on their way to the best minimum of their round.</summary>
    public int Repeats { readonly get; private set; }

    public bool SoughtFeasibility { readonly get; private set; }

    public readonly bool HasMinimum => Lowest < double.PositiveInfinity;

    /// <summary>Those of an event whose numbers are unusable.</summary>
    public static Findings Invalid => new() { Planned = 0, isInvalid = true };

    /// <summary>Those of a problem that is known to hold nothing of use: no feasible point, or none that could win.</summary>
    public static Findings Excluded => new() { Planned = 0, isProvedInfeasible = true };

    /// <summary>
    /// Those of a problem whose seed is its minimum. Values in the kernel's units only rank minima, so any serves.
    /// </summary>
    public static Findings InClosedForm =>
        new() { Planned = 0, Lowest = 0, provedMinimum = 0, Best = new(0, Attempt.WithoutDescent, default) };

    /// <summary>Whether no further start could change the result.</summary>
    public readonly bool IsProved => HasMinimum ? provedMinimum <= Lowest + margin : isProvedInfeasible;

    /// <summary>
    /// Whether a descent that was still moving, on or beside the constraints, lies clearly below every minimum.
    /// </summary>
    public readonly bool FallsFurther => HasMinimum ? lowestMoving < Lowest - Tolerances.SameMinimum * margin : anyFalling;

    /// <summary>Whether too few starts have come to rest for any answer.</summary>
    public readonly bool IsUnsettled => FallsFurther || (!HasMinimum && 2 * blocked <= Finished);

    public readonly bool HasSeveralMinima => highest > Lowest + margin || anyBeaten;

    public readonly Status Status
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => isInvalid ? Status.Invalid
            : IsUndefined ? Status.Failed
            : IsProved ? HasMinimum ? Status.Global : Status.Infeasible
            : IsUnsettled ? Status.Failed
            : HasMinimum ? Status.Local
            : Status.Infeasible;
    }

    /// <summary>Ends the search, because the minima that were added are all the feasible points that there are.</summary>
    public void ProveComplete() => (Planned, provedMinimum, isProvedInfeasible) = (0, Lowest, !HasMinimum);

    /// <summary>The usual end of a problem, with the least work: its only attempt has proved a minimum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProofAtOnce(in Attempt attempt, double objective) =>
        (Finished, Lowest, provedMinimum, Best) = (Finished + 1, objective, objective, attempt);

    /// <summary>Returns whether this is the best minimum so far.</summary>
    /// <param name="attempt">The attempt that has ended.</param>
    /// <param name="verdict">How it has ended.</param>
    /// <param name="computed">The objective at its point.</param>
    /// <param name="objective">The same with its errors added, so that no point wins by those alone.</param>
    /// <param name="tolerance">The objective's tolerance there.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(in Attempt attempt, Verdict verdict, double computed, double objective, double tolerance)
    {
        Finished += attempt.Start == Attempt.WithoutDescent ? 0 : 1;
        BeforeAMinimum += attempt.HasIncumbent ? 0 : 1;
        if (verdict is not (Verdict.Minimum or Verdict.ProvedMinimum))
        {
            SoughtFeasibility |= attempt.Strategy == Strategy.FeasibilityFirst;
            blocked += verdict == Verdict.Blocked ? 1 : 0;
            Repeats += verdict == Verdict.Repeats ? 1 : 0;
            anyBeaten |= verdict == Verdict.Beaten;
            isProvedInfeasible |= verdict == Verdict.ProvedInfeasible;
            anyFalling |= verdict is Verdict.Falling or Verdict.LeftFeasibleSet;
            if (verdict is Verdict.Falling or Verdict.AlmostFeasible && objective < lowestMoving)
                lowestMoving = objective;
            return false;
        }

        highest = Math.Max(highest, objective);
        if (verdict == Verdict.ProvedMinimum)
            provedMinimum = Math.Min(provedMinimum, computed);
        if (objective > Lowest || (objective == Lowest && attempt.Start > Best.Start))
            return false;
        (Lowest, Best, margin) = (objective, attempt, tolerance);
        return true;
    }
}
