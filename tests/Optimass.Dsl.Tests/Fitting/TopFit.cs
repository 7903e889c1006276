using Optimass.Dsl.Tests.Library;

namespace Optimass.Dsl.Tests.Fitting;

/// <summary>The fit of top pairs with one lepton on a flat table, with resolutions that do not follow the momenta.</summary>
internal static class TopFit
{
    public const string Jets = "b_had b_lep q1 q2", SwappedJets = "b_lep b_had q1 q2";

    public const string Text = """
        input sigma
        visible lep b_had b_lep q1 q2
        invisible nu
        chain t_had -> b_had (w_had -> q1 q2)
        chain t_lep -> b_lep (w_lep -> lep nu)

        variable Fit {
            fit pt(j) +/- sigma, eta(j) +/- 0.01, phi(j) +/- 0.01 for j in b_had b_lep q1 q2
            fit px(recoil) +/- 2 GeV, py(recoil) +/- 3 GeV correlation 0.5
            minimize chi2
            require mass(w_had) == mass(w_lep) == 80.4 GeV, mass(t_had) == mass(t_lep)
            output m = mass(t_had), m_error = uncertainty(mass(t_had)), probability = chi2_probability(chi2, 2)
            output pt = pt(q1), pt_error = uncertainty(pt(q1))
        }
        """;

    public static CardUnderTest Card { get; } = new(Text, withPaperMethod: true);

    /// <summary>Events smeared by the fit's own resolutions. No jet is so soft that its pT could reach zero.</summary>
    public static Row[] Toys(int count) =>
    [
        .. Card.Generate(count, new(400, 700), "Fit", new() { ["sigma"] = 2 }, ("t_had t_lep", 173), ("w_had w_lep", 80.4))
            .Where(row => Jets.Split(' ').All(jet => row.P("true_" + jet).Pt > 20)),
    ];

    /// <summary>The same fit, of the labels in this order, by the textbook's method.</summary>
    public static (double Chi2, double Value, double Error) Plain(Row row, string jets = Jets) => Minima(row, jets, -1, 1).Min();

    /// <summary>Where that leads from each start: the neutrino's rapidity less the lepton's.</summary>
    public static IEnumerable<(double Chi2, double Value, double Error)> Minima(Row row, string jets, params double[] starts)
    {
        Vector[] read = [.. jets.Split(' ').Select(label => row.P(label))];
        Vector lepton = row.P("lep");
        var fit = new PlainFit(14, x =>
        {
            Vector[] p = [.. read.Select((jet, j) =>
                PlainFit.Moved(jet, v => v.Pt, row["sigma"] * x[3 * j], 0.01 * x[3 * j + 1], 0.01 * x[3 * j + 2]))];
            Vector gain = p.Zip(read, (a, b) => a - b).Aggregate((a, b) => a + b);
            Vector w = lepton + Vector.OnShell(0, row.Met.X - gain.X - 2 * x[12],
                row.Met.Y - gain.Y - 3 * (0.5 * x[12] + Math.Sqrt(0.75) * x[13]), 10 * x[14]);
            double top = (p[0] + p[2] + p[3]).Mass;
            return [(p[2] + p[3]).Mass - 80.4, w.Mass - 80.4, (w + p[1]).Mass - top, top];
        });
        double pt = double.Hypot(row.Met.X, row.Met.Y);
        return starts.Select(gap => fit.Best([pt * Math.Sinh(lepton.Eta + gap) / 10]));
    }
}
