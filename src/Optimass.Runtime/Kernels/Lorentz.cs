using System.ComponentModel;

namespace Optimass.Kernels;

/// <summary>A four-vector of plain numbers, with the functions of the card language. Selections compute with it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Lorentz(double Energy, double Px, double Py, double Pz)
{
    /// <summary>The square of the invariant mass.</summary>
    public double Mass2 => (Energy - Pz) * (Energy + Pz) - Pt2;

    /// <summary>Negative for a space-like vector.</summary>
    public double Mass => SignedRoot(Mass2);

    /// <summary>The size of the transverse momentum.</summary>
    public double Pt => Math.Sqrt(Pt2);

    /// <summary>The size of the momentum.</summary>
    public double P => Math.Sqrt(Pt2 + Pz * Pz);

    /// <summary>The pseudorapidity.</summary>
    public double Eta => Math.Asinh(Pz / Pt);

    /// <summary>The rapidity along the beam.</summary>
    public double Rapidity => 0.5 * Math.Log((Energy + Pz) / (Energy - Pz));

    /// <summary>The azimuth.</summary>
    public double Phi => Math.Atan2(Py, Px);

    /// <summary>The same momentum, with its size as the energy.</summary>
    public Lorentz Massless => this with { Energy = P };

    private double Pt2 => Px * Px + Py * Py;

    /// <summary>The sum.</summary>
    public static Lorentz operator +(Lorentz a, Lorentz b) => new(a.Energy + b.Energy, a.Px + b.Px, a.Py + b.Py, a.Pz + b.Pz);

    /// <summary>The opposite.</summary>
    public static Lorentz operator -(Lorentz a) => -1 * a;

    /// <summary>The difference.</summary>
    public static Lorentz operator -(Lorentz a, Lorentz b) => a + -b;

    /// <summary>A multiple.</summary>
    public static Lorentz operator *(double k, Lorentz a) => new(k * a.Energy, k * a.Px, k * a.Py, k * a.Pz);

    /// <summary>A missing pT, as a massless, transverse vector.</summary>
    public static Lorentz Missing(double px, double py) => new Lorentz(0, px, py, 0).Massless;

    /// <summary>The same for the px and py of a vector.</summary>
    public static Lorentz Missing(Lorentz a) => Missing(a.Px, a.Py);

    /// <summary>The mass of the sum, with each vector projected to (E_T, px, py).</summary>
    public static double TransverseMass(params ReadOnlySpan<Lorentz> vectors)
    {
        Lorentz sum = default;
        foreach (Lorentz a in vectors)
            sum += new Lorentz(Math.Sqrt((a.Energy - a.Pz) * (a.Energy + a.Pz)), a.Px, a.Py, 0);
        return sum.Mass;
    }

    /// <summary>The distance in pseudorapidity and azimuth.</summary>
    public static double DeltaR(Lorentz a, Lorentz b) => Distance(a.Eta - b.Eta, a.Phi - b.Phi);

    /// <summary>The Minkowski product.</summary>
    public static double Dot(Lorentz a, Lorentz b) => a.Energy * b.Energy - Euclid(a, b);

    /// <summary>atan2(|a x b|, a.b), which unlike the arc cosine keeps its precision at small angles.</summary>
    public static double Angle(Lorentz a, Lorentz b) => Math.Atan2(
        new Lorentz(0, a.Py * b.Pz - a.Pz * b.Py, a.Pz * b.Px - a.Px * b.Pz, a.Px * b.Py - a.Py * b.Px).P, Euclid(a, b));

    /// <summary>A vector in the rest frame of another.</summary>
    public static Lorentz Boost(Lorentz a, Lorentz frame)
    {
        double mass = Math.Sqrt(frame.Mass2), energy = Dot(a, frame) / mass;
        return (a - (a.Energy + energy) / (frame.Energy + mass) * frame) with { Energy = energy };
    }

    /// <summary>An angle, brought between -pi and pi.</summary>
    public static double Wrap(double angle) =>
        Math.Abs(angle) <= Math.PI ? angle : angle - Math.Tau * Math.Round(angle / Math.Tau);

    /// <summary>The distance for these differences in pseudorapidity and azimuth.</summary>
    internal static double Distance(double eta, double phi)
    {
        // Without a branch, which would be mispredicted in one pair of four.
        phi -= Math.Tau * Math.Round(phi * (1 / Math.Tau));
        return Math.Sqrt(eta * eta + phi * phi);
    }

    /// <summary>
    /// Whether a four-momentum in GeV is time-like but for rounding: E may fall short of |p| by 0.2%,
    /// as with four digits, or for a soft particle by 20 MeV, as with two decimals, but never by over 5%.
    /// </summary>
    internal static bool IsPhysical(double energy, double momentum) =>
        momentum - energy <= Math.Max(2e-3 * momentum, Math.Min(0.02, 0.05 * momentum));

    private static double Euclid(Lorentz a, Lorentz b) => a.Px * b.Px + a.Py * b.Py + a.Pz * b.Pz;

    private static double SignedRoot(double square) => square < 0 ? -Math.Sqrt(-square) : Math.Sqrt(square);
}
