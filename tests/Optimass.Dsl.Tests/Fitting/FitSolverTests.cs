using Optimass.Dsl.Tests.Library;
using Optimass.Newton;

namespace Optimass.Dsl.Tests.Fitting;

/// <summary>One fit by every method, vector width and unit, with several assignments, and with faulty resolutions.</summary>
public sealed class FitSolverTests
{
    private static readonly Lazy<Row[]> Toys = new(() => TopFit.Toys(12));

    private static readonly CardUnderTest Ranked =
        new(TopFit.Text.Replace("minimize chi2", "minimize chi2\npermute b_had b_lep\nbest 3"));

    private static readonly CardUnderTest WeightedMean = new("""
        visible a b
        variable Mean {
            fit pt(a) +/- 3 GeV, pt(b) +/- 4 GeV
            minimize chi2
            require pt(a) == pt(b)
            output mean = pt(a), error = uncertainty(pt(a))
        }
        """, withPaperMethod: true);

    private static readonly CardUnderTest MissingPt = new("""
        input sxx sxy syy
        visible b l
        invisible v
        chain t -> b (w -> l v)
        variable Fit {
            fit px(met) +/- sqrt(sxx), py(met) +/- sqrt(syy) correlation sxy / sqrt(sxx * syy)
            minimize chi2
            require mass(w) == 80.4 GeV, mass(t) == 172.5 GeV
        }
        """);

    private static readonly CardUnderTest WrittenOut = new("""
        input sxx sxy syy
        visible b l
        invisible v slack
        chain t -> b (w -> l v)
        variable Fit {
            minimize (syy * px(slack)^2 - 2 * sxy * px(slack) * py(slack) + sxx * py(slack)^2) / (sxx * syy - sxy^2)
            require mass(w) == 80.4 GeV, mass(t) == 172.5 GeV
        }
        """);

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void EveryVectorWidthGivesTheTextbooksFit(int bits) =>
        Assert.All((bits == LaneWidth.Best ? TopFit.Card : new(TopFit.Text, bits: bits)).Run(Toys.Value), row =>
        {
            var (chi2, mass, error) = TopFit.Plain(row);
            Assert.Equal(chi2, row.Minimum("Fit"), 1e-4);
            Assert.Equal(mass, row["Fit_m"], 1e-3);
            Assert.Equal(error, row["Fit_m_error"], 1e-3);
        });

    /// <summary>They have one start, and hold the constraints only roughly, so most of their minima must agree.</summary>
    [Theory]
    [InlineData(Method.Paper)]
    [InlineData(Method.Bfgs)]
    public void ThePapersMethodsFitToo(Method method)
    {
        Row[] rows = TopFit.Card.Run(Toys.Value, method);

        Assert.InRange(rows.Count(row => Math.Abs(row["Fit"] - TopFit.Plain(row).Chi2) < 0.1), rows.Length / 2, rows.Length);
    }

    [Theory]
    [InlineData(Method.Newton)]
    [InlineData(Method.Paper)]
    [InlineData(Method.Bfgs)]
    [InlineData(Method.Simplex)]
    public void EveryMethodGivesTheWeightedMean(Method method)
    {
        Row row = WeightedMean.Run([Row.Of(0, 0, ("a", new(50, 50, 0, 0)), ("b", new(40, 0, 40, 0)))], method)[0];

        Assert.Equal(4, row.Minimum("Mean"), 0.02);
        Assert.Equal(46.4, row["Mean_mean"], 0.02);
        Assert.Equal(2.4, row["Mean_error"], 1e-3);
    }

    [Fact]
    public void EventsInMeVGiveTheSameChi2AndMassesInMeV()
    {
        Model model = TopFit.Card.Model;
        Calculator calculator = model.CreateCalculator(new() { Unit = EnergyUnit.MeV });
        Row result = Row.Of(
            calculator.ResultColumns.Select(column => column.Name),
            calculator.Run([.. model.InputColumns.Select(name => 1000 * Toys.Value[0][name])]));
        var (chi2, mass, error) = TopFit.Plain(Toys.Value[0]);

        Assert.Equal(chi2, result.Minimum("Fit"), 1e-4);
        Assert.Equal(1000 * mass, result["Fit_m"], 1.0);
        Assert.Equal(1000 * error, result["Fit_m_error"], 1.0);
    }

    [Fact]
    public void PermuteFindsTheRightPairingAndBestRanksTheRest()
    {
        Assert.All(Ranked.Run(Toys.Value), row =>
        {
            double[] pairings = [TopFit.Plain(row).Chi2, TopFit.Plain(row, TopFit.SwappedJets).Chi2];
            Assert.Equal(pairings.Min(), row.Minimum("Fit"), 1e-4);
            Assert.Equal(pairings[0] < pairings[1] ? 0 : 1, row["Fit_permutation"]);
            Assert.InRange(row["Fit_count"], 2, 3);
            Assert.InRange(row["Fit_2"], row["Fit"] + 1e-6, pairings.Max() + 1e-4);
            Assert.NotEqual(row["Fit_m"], row["Fit_2_m"]);
        });
    }

    /// <summary>The lowest minimum has the b jets swapped. The next two are both of the true pairing.</summary>
    [Fact]
    public void BestFindsAMinimumThatNeitherStartLeadsTo()
    {
        Row row = Row.Of(-17.7, 36.0, ("lep", Vector.OnShell(0, -67.4, -54.5, 8.6)),
            ("b_had", Vector.OnShell(0, 77.2, 40.0, 41.8)), ("b_lep", Vector.OnShell(0, 37.0, -96.5, -22.6)),
            ("q1", Vector.OnShell(0, -39.9, 80.8, 6.2)), ("q2", Vector.OnShell(0, 11.5, -2.8, -24.8)));
        row["sigma"] = 8;
        double[] minima = [.. TopFit.Minima(row, TopFit.Jets, -2, -1, 0, 1, 2).Select(fit => fit.Chi2).Where(double.IsFinite)];

        row = Ranked.Run([row])[0];

        Assert.Equal(minima.Min(), row["Fit_2"], 1e-4);
        Assert.Equal(minima.Max(), row["Fit_3"], 1e-4);
    }

    [Theory]
    [InlineData(-1, Method.Newton)]
    [InlineData(-1, Method.Paper)]
    [InlineData(double.NaN, Method.Newton)]
    [InlineData(double.PositiveInfinity, Method.Newton)]
    public void AFaultySigmaSpoilsOnlyItsOwnEvent(double sigma, Method method)
    {
        Row[] rows = TopFit.Card.Run([new(Toys.Value[0]) { ["sigma"] = sigma }, Toys.Value[0]], method);

        Assert.Equal((Status.Invalid, double.NaN), (rows[0].StatusOf("Fit"), rows[0]["Fit_m"]));
        Assert.Equal(Status.Local, rows[1].StatusOf("Fit"));
    }

    /// <summary>The proof holds where the missing pT lies outside the ellipse, and so the gap does not wind.</summary>
    [Fact]
    public void AFitOfTheMissingPtAloneIsProvedAndSoIsItsQuadraticFormWrittenOut()
    {
        Row[] events = MissingPt.Generate(
            60, null, "Fit", new() { ["sxx"] = 400, ["sxy"] = -120, ["syy"] = 225 }, ("t", 172.5), ("w", 80.4));

        Assert.All(MissingPt.Run(events).Concat(WrittenOut.Run(events)), row =>
        {
            Func<double, Vector> ellipse = Ellipse.Of(row.P("b"), row.P("l"), 172.5, 80.4)!;
            (double X, double Y) Gap(double angle) => (ellipse(angle).X - row.Met.X, ellipse(angle).Y - row.Met.Y);
            double Chi2((double X, double Y) d) =>
                (225 * d.X * d.X + 240 * d.X * d.Y + 400 * d.Y * d.Y) / (400 * 225 - 120 * 120);
            double turn = Enumerable.Range(0, 2000).Select(i => (Gap(i * Math.Tau / 2000), Gap((i + 1) * Math.Tau / 2000)))
                .Sum(d => Math.IEEERemainder(Math.Atan2(d.Item2.Y, d.Item2.X) - Math.Atan2(d.Item1.Y, d.Item1.X), Math.Tau));

            Assert.Equal(BruteForce.AroundACircle(angle => Chi2(Gap(angle))), row.Minimum("Fit"), 2e-4);
            Assert.True(Math.Abs(turn) > 1 || row.StatusOf("Fit") == Status.Global);
        });
    }
}
