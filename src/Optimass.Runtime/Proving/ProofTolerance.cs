namespace Optimass.Proving;

/// <summary>How far below a result its bound may lie for the status <c>global</c>, in the card's units.</summary>
internal static class ProofTolerance
{
    /// <summary>In GeV. With the error of the value itself, a mass is then right to 1 MeV.</summary>
    private const double OfAMass = 5e-4;

    /// <summary>A mass in an event of a few GeV is proved to this share instead.</summary>
    private const double ShareOfAMass = 1e-5;

    /// <summary>No value is proved to a finer share, since the bounds of far minima lose more digits.</summary>
    private const double LeastShare = 1e-6;

    private const double OfAPureNumber = 1e-4;

    /// <param name="value">The result.</param>
    /// <param name="dimension">Its power of GeV.</param>
    /// <param name="scale">A typical momentum of the event.</param>
    public static double At(double value, double dimension, double scale) => dimension switch
    {
        0 => OfAPureNumber + LeastShare * Math.Abs(value),
        1 => Math.Max(
            Math.Min(OfAMass, ShareOfAMass * Math.Max(Math.Abs(value), scale)), LeastShare * Math.Abs(value)),
        _ => LeastShare * Math.Max(Math.Abs(value), Math.Pow(scale, dimension)),
    };
}
