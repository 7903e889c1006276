namespace Optimass.Dsl.Generation;

/// <summary>A range from which each event draws uniformly; a single value if the ends are equal.</summary>
internal readonly record struct Interval(double From, double To)
{
    public static implicit operator Interval(double value) => new(value, value);
}

/// <summary>What toy events look like. Energies are in GeV, and keys are particles' labels.</summary>
internal sealed record GeneratorSettings
{
    /// <summary>Every decaying particle needs one; any other is massless without.</summary>
    public required IReadOnlyDictionary<string, double> Masses { get; init; }

    /// <summary>Breit-Wigner widths of decaying particles.</summary>
    public IReadOnlyDictionary<string, double> Widths { get; init; } = new Dictionary<string, double>();

    /// <summary>Relative energy resolutions of visible particles.</summary>
    public IReadOnlyDictionary<string, double> Resolutions { get; init; } = new Dictionary<string, double>();

    /// <summary>A variable's own resolutions, which act after those.</summary>
    public FitSmearing? Smearing { get; init; }

    /// <summary>The invariant mass of the particles that a collision makes; null means at threshold.</summary>
    public Interval? SqrtS { get; init; }

    /// <summary>Their total transverse momentum, in a random direction.</summary>
    public Interval Recoil { get; init; }

    /// <summary>Their rapidity along the beam.</summary>
    public Interval Boost { get; init; }

    public long Seed { get; init; } = 1;
}
