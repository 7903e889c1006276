namespace Optimass.Runtime.Tests.Newton;

public class InvisibleSumTests
{
    private const string Card = """
        param m = 0
        visible a
        invisible x mass m
        invisible y mass 2 * m
        invisible z mass 3 * m
        chain s -> a (n -> x y z)
        variable Least { minimize mass(s) }
        variable Heavy {
            minimize mass(s)
            require mass(n) == 200 GeV
            output pair = mass(y + z), first = energy(x)
        }
        """;

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void MergedInvisiblesGiveTheClosedFormAndAreSplitAgain(double m)
    {
        Dictionary<string, double> row = Solve.One(Card, [.. Solve.OnShell(50, 30, -40, 120), -10, 70], ("m", m));
        foreach (var (name, mass) in new[] { ("Least", 6 * m), ("Heavy", 200) })
        {
            // arXiv:0812.1042: the transverse mass, with the invisibles as one particle.
            double energy = Math.Sqrt(50 * 50 + 50 * 50) + Math.Sqrt(mass * mass + 10 * 10 + 70 * 70);
            Assert.Equal(Math.Sqrt(energy * energy - 20 * 20 - 30 * 30), row[name], 1e-4);
            double Total(string part) => "xyz".Sum(label => row[$"{name}_{label}_{part}"]);
            Assert.Equal(-10, Total("px"), 1e-9);
            Assert.Equal(70, Total("py"), 1e-9);
            Assert.Equal(mass * mass, Math.Pow(Total("e"), 2) - 10 * 10 - 70 * 70 - Math.Pow(Total("pz"), 2), 1e-2);
        }

        Assert.Equal(Status.Global, row.StatusOf("Least"));
        Assert.Equal(5 * m, row["Heavy_pair"], 1e-4);
        Assert.Equal(row["Heavy_x_e"], row["Heavy_first"], 1e-9);
    }

    [Theory]
    [InlineData("cascade", "M2X")]
    [InlineData("higgs", "SqrtSMin")]
    public void MinimaOfMergedInvisiblesAreProved(string set, string variable)
    {
        Model model = Solve.Compile(File.ReadAllText(Repository.PathOf($"tests/reference/{set}.card")));
        NumberTable results = Solve.Reference(set, "events").Through(model.CreateCalculator(new() { Variables = [variable] }));
        Assert.All(results[variable + "_status"], status => Assert.Equal((int)Status.Global, status));
    }
}
