namespace Optimass.Newton;

/// <summary>
/// The numbers that set a descent's speed, and not what it guarantees. They are in the kernel's units, and come from the
/// search for the fewest iterations in tests/Optimass.Benchmarks/Tuning.cs. Each is a factor for one iteration.
/// </summary>
internal sealed record Rates
{
    public static Rates Tuned { get; } = new();

    /// <summary>The first radius by which norms are rounded. Larger ones hide kinks for longer.</summary>
    public double FirstEps { get; init; } = 0.05;

    /// <summary>The first start's penalty parameter, soft enough that its steps may leave curved constraints.</summary>
    public double FirstMu { get; init; } = 0.14;

    /// <summary>The first start's damping, which holds it back where the Hessian is flat.</summary>
    public double FirstDamping { get; init; } = 7e-3;

    /// <summary>The decrement, in units of eps, below which the inner problem counts as solved.</summary>
    public double InnerTolerance { get; init; } = 40;

    /// <summary>Damping shortens a step and its decrement, which is taken as larger by this times the damping.</summary>
    public double DecrementPerDamping { get; init; } = 16;

    /// <summary>What a full step leaves of the damping.</summary>
    public double DampingFall { get; init; } = 0.17;

    /// <summary>The least factor by which a shortened step raises the damping.</summary>
    public double DampingRise { get; init; } = 3;

    /// <summary>The share of the curvature that the model lacked, by which a shortened step may raise it further.</summary>
    public double LackingCurvatureShare { get; init; } = 0.25;

    /// <summary>The most that an outer step leaves of eps.</summary>
    public double SlowestEpsFall { get; init; } = 0.13;

    /// <summary>The least that it leaves, since the predicted slopes cannot follow a larger jump.</summary>
    public double FastestEpsFall { get; init; } = 3e-4;

    /// <summary>Between those, eps is this times the squared step, which keeps convergence quadratic.</summary>
    public double EpsPerSquaredStep { get; init; } = 3;

    /// <summary>The most that an outer step leaves of mu.</summary>
    public double SlowestMuFall { get; init; } = 0.15;

    /// <summary>The least that it leaves.</summary>
    public double FastestMuFall { get; init; } = 2e-3;

    /// <summary>Between those, mu is this times the squared step.</summary>
    public double MuPerSquaredStep { get; init; } = 2;

    /// <summary>The most that is left of mu where the violation has stalled.</summary>
    public double StalledMuFall { get; init; } = 0.02;

    /// <summary>After a stall, how far the Hessian's multipliers move from their prediction to the merit's own.</summary>
    public double StalledMultiplierBlend { get; init; } = 0.87;
}
