namespace Optimass.Dsl.Tests.Library;

/// <summary>The neutrinos that put a top and its W on shell. At rest with b jet and lepton, they lie on a circle.</summary>
internal static class Ellipse
{
    /// <summary>The neutrino at each angle around the circle; null if there is none.</summary>
    public static Func<double, Vector>? Of(Vector b, Vector lepton, double top, double w)
    {
        Vector frame = b + lepton, l = lepton.InFrameOf(frame), back = new(frame.E, -frame.X, -frame.Y, -frame.Z);
        double energy = (top * top - frame.Mass2) / (2 * frame.Mass), along = (energy * l.E - (w * w - l.Mass2) / 2) / l.Size;
        double radius = Math.Sqrt(energy * energy - along * along);
        Vector axis = 1 / l.Size * (l with { E = 0 }), across = 1 / l.Pt * new Vector(0, -l.Y, l.X, 0);
        Vector third = new(0, -axis.Z * across.Y, axis.Z * across.X, axis.Pt);
        return energy > 0 && radius >= 0
            ? angle => ((along * axis + radius * Math.Cos(angle) * across + radius * Math.Sin(angle) * third) with { E = energy })
                .InFrameOf(back)
            : null;
    }
}
