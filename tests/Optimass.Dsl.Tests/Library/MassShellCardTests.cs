using static Optimass.Dsl.Tests.Library.CardUnderTest;

namespace Optimass.Dsl.Tests.Library;

/// <summary>The cards with known masses. The reference values are the best of many starts of NLopt's SLSQP.</summary>
public sealed class MassShellCardTests
{
    private static readonly Dictionary<string, CardUnderTest> Cards =
        new[] { "mt2w", "mtstar", "m2cr", "m2cons", "m2cons_ee" }.ToDictionary(name => name, name => BuiltIn(name));

    [Theory]
    [InlineData("mt2w", "MT2W", "lost_lepton", "MT2W", null)]
    [InlineData("mtstar", "MTStar", "higgs", "MTStar", null)]
    [InlineData("m2cr", "M2CR", "known_w", "M2CW", null)]
    [InlineData("m2cons", "M2Cons", "higgs", "M2Cons", "l")]
    [InlineData("m2cons_ee", "M2Cons", "ditau", "M2Cons", "h")]
    public void ACardMatchesTheReferenceValues(string name, string variable, string set, string column, string? visibles)
    {
        IEnumerable<Row> events = Row.Read($"tests/reference/{set}.events.csv").Take(100)
            .Select(row => visibles is null ? row : row.Relabel(visibles + "1", "a1").Relabel(visibles + "2", "a2"));

        Assert.All(Cards[name].Run(events).Zip(Row.Read($"tests/reference/{set}.expected.csv")), pair =>
        {
            if (double.IsNaN(pair.Second[column]))
                Assert.Equal(Status.Infeasible, pair.First.StatusOf(variable));
            else
                Assert.Equal(pair.Second[column], pair.First.Minimum(variable), Tolerance);
        });
    }

    [Theory]
    [InlineData("mt2w", "MT2W", 173)]
    [InlineData("mtstar", "MTStar", 125)]
    [InlineData("m2cr", "M2CR", 173)]
    [InlineData("m2cons", "M2Cons", 1.777)]
    [InlineData("m2cons_ee", "M2Cons", 1.777)]
    public void ASampleApproachesItsTrueMassFromBelow(string name, string variable, double mass) =>
        Assert.InRange(Cards[name].Run(Sample(name)).Max(row => row.Minimum(variable)), 0.9 * mass, mass + Tolerance);

    [Theory]
    [InlineData("m2cons", 125)]
    [InlineData("m2cons_ee", 10.58)]
    public void M2CConsFindsMomentaOnEveryShell(string name, double sqrtS) => Assert.All(Cards[name].Run(Sample(name)), row =>
    {
        Vector first = row.P("a1", "M2CCons_x1"), second = row.P("a2", "M2CCons_x2");
        Assert.Equal(1.777, row.Minimum("M2CCons"), Tolerance);
        Assert.Equal(1.777, first.Mass, Tolerance);
        Assert.Equal(1.777, second.Mass, Tolerance);
        Assert.Equal(sqrtS, (first + second).Mass, Tolerance);
    });

    [Fact]
    public void M2CConsHasNoSolutionForParentsLighterThanMt2() => Assert.All(Sample("m2cons_ee"), row =>
    {
        double mt2 = BruteForce.Mt2(row.P("a1"), row.P("a2"), row.Met, 0, 0);
        Assert.Equal(Status.Infeasible, Cards["m2cons_ee"].Run([row], ("m_parent", 0.95 * mt2))[0].StatusOf("M2CCons"));
    });
}
