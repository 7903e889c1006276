using System.Runtime.CompilerServices;

namespace Optimass.Newton;

/// <summary>
/// How an event stands after some of its assignments. One whose lower bound is above the event's result has no say,
/// so the status is the same whether it was solved or dropped.
/// </summary>
internal struct Standing()
{
    /// <summary>A solved value can lie below its own lower bound by the solver's tolerance, which this covers.</summary>
    private const double Clearance = 1e-6;

    private double leastUnproved = double.PositiveInfinity, leastFailed = double.PositiveInfinity;
    private bool anyInvalid;

    /// <summary>Whether a lower bound shows that an assignment cannot get below a value.</summary>
    public static bool IsExcluded(double leastValue, double ceiling) => leastValue > ceiling + Clearance * Math.Abs(ceiling);

    /// <summary>A failed assignment may hide a lower value than the others have, so it spoils the event.</summary>
    /// <param name="minima">How many minima the event has.</param>
    /// <param name="ceiling">The value from which on a further one would not be reported.</param>
    public readonly Status Conclude(int minima, double ceiling) =>
        anyInvalid ? Status.Invalid
        : leastFailed < double.PositiveInfinity && !IsExcluded(leastFailed, ceiling) ? Status.Failed
        : minima == 0 ? Status.Infeasible
        : leastUnproved < double.PositiveInfinity && !IsExcluded(leastUnproved, ceiling) ? Status.Local
        : Status.Global;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Findings findings)
    {
        Status status = findings.Status;
        anyInvalid |= status == Status.Invalid;
        if (status == Status.Failed)
            leastFailed = Math.Min(leastFailed, findings.LeastValue);
        if (!findings.IsProved)
            leastUnproved = Math.Min(leastUnproved, findings.LeastValue);
    }
}
