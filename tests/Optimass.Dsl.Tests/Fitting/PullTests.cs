using Optimass.Dsl.Tests.Library;

namespace Optimass.Dsl.Tests.Fitting;

/// <summary>On toys that are smeared as the fit assumes, its uncertainties and its probability mean what they say.</summary>
public sealed class PullTests
{
    private static readonly Lazy<Row[]> Fits = new(() => TopFit.Card.Run(TopFit.Toys(8000)));

    [Fact]
    public void TheToysHaveTheResolutionsOfTheFit()
    {
        AssertStandardNormal(row => (row.P("q1").Pt - row.P("true_q1").Pt) / 2);
        AssertStandardNormal(row => (row.P("b_lep").Eta - row.P("true_b_lep").Eta) / 0.01);
        AssertStandardNormal(row => Recoil(row).Y / 3);
        AssertStandardNormal(row => (Recoil(row).X / 2 + Recoil(row).Y / 3) / Math.Sqrt(2 + 2 * 0.5));
    }

    [Fact]
    public void TheTopMassPullHasUnitWidth() => AssertStandardNormal(row => (row["Fit_m"] - 173) / row["Fit_m_error"]);

    [Fact]
    public void AJetsPullAgainstTheTruthHasUnitWidth() =>
        AssertStandardNormal(row => (row["Fit_pt"] - row.P("true_q1").Pt) / row["Fit_pt_error"]);

    [Fact]
    public void AJetsPullAgainstItsMeasurementHasUnitWidth() =>
        AssertStandardNormal(row => (row["Fit_pt"] - row.P("q1").Pt) / Math.Sqrt(4 - Math.Pow(row["Fit_pt_error"], 2)));

    /// <summary>Kolmogorov's test. A degree of freedom more or less would give a distance of 0.2.</summary>
    [Fact]
    public void TheProbabilityIsFlat()
    {
        double[] sorted = [.. Fits.Value.Select(row => row["Fit_probability"]).Order()];
        double distance = sorted.Select((p, i) => Math.Abs(p - (i + 0.5) / sorted.Length)).Max();

        Assert.All(Fits.Value, row => row.Minimum("Fit"));
        Assert.InRange(distance, 0, 1.95 / Math.Sqrt(sorted.Length));
    }

    /// <summary>What the missing pT has beyond the neutrino's, once the jets' errors are taken out.</summary>
    private static Vector Recoil(Row row) => new Vector(0, row.Met.X, row.Met.Y, 0) - row.P("nu")
        + row.P("b_had", "b_lep", "q1", "q2") - row.P("true_b_had", "true_b_lep", "true_q1", "true_q2");

    /// <summary>With some 5,000 events, the mean is known to 0.014 and the width to 0.01.</summary>
    private static void AssertStandardNormal(Func<Row, double> pull)
    {
        Assert.InRange(Fits.Value.Average(pull), -0.06, 0.06);
        Assert.InRange(Math.Sqrt(Fits.Value.Average(row => Math.Pow(pull(row), 2))), 0.96, 1.04);
    }
}
