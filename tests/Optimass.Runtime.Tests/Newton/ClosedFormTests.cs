using static Optimass.Runtime.Tests.Newton.Solve;

namespace Optimass.Runtime.Tests.Newton;

/// <summary>Minima that no descent could reach, or that need none.</summary>
public class ClosedFormTests
{
    private const string Triple = """
        param lightest = 100
        visible a b c
        invisible x mass lightest
        invisible y z mass 100
        chain p -> a x
        chain q -> b y
        chain r -> c z
        variable M2 { parents p q r }
        variable MT2 { minimize max(mt(a, x), mt(b, y), mt(c, z)) }
        variable M2C {
            parents p q r
            require mass(p) == mass(q) == mass(r)
        }
        """;

    private static readonly string[] Variables = ["MT2", "M2", "M2C"];

    /// <summary>Each invisible can follow its jet without end, and its parent's mass falls to the trial mass.</summary>
    [Theory]
    [InlineData(100)]
    [InlineData(0)]
    public void ThreeMasslessJetsAllAroundGiveTheLargestTrialMass(double lightest)
    {
        NumberTable events = Generate(Triple, 1000, new() { ["p"] = 500, ["q"] = 500, ["r"] = 500 }, 1600);
        NumberTable results = Run(Triple, events, ("lightest", lightest));
        int Turn(string from, string to, int row) => Math.Sign(
            events[from + "_px"][row] * events[to + "_py"][row] - events[from + "_py"][row] * events[to + "_px"][row]);
        int[] allAround = [.. Enumerable.Range(0, events.Rows)
            .Where(row => Math.Abs(Turn("a", "b", row) + Turn("b", "c", row) + Turn("c", "a", row)) == 3)];

        Assert.True(allAround.Length > 200);
        foreach (string variable in Variables)
        {
            Assert.All(allAround, row => Assert.Equal(100, results[variable][row], 1e-3));
            Assert.All(allAround, row => Assert.Equal(Status.Global, results.StatusOf(variable, row)));
            Assert.All(results[variable].Zip(results["MT2"]), pair => Assert.Equal(pair.Second, pair.First, 1e-3));
        }
    }

    /// <summary>
    /// Their invisibles take up any missing pT across the axis at no cost, if only they go far enough along it.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void TwoMasslessVisiblesBackToBackGiveTheTrialMass(double m)
    {
        var row = One(Pair, [.. OnShell(0, 30, 40, 10), .. OnShell(0, -60, -80, 170), 90, -25], ("m", m));
        AssertAllAreProved(m, row);
    }

    /// <summary>The invisible moves with its visible, and the rest is left to the other.</summary>
    [Theory]
    [InlineData("", 0)]
    [InlineData("", 20)]
    [InlineData("output other = mass(x + b)\n", 20)]
    public void AnUnbalancedMinimumHasItsMomenta(string output, double m)
    {
        double[] a = OnShell(200, 40, -10, 300), b = OnShell(5, 20, 30, -40);
        var row = One(Pair.Replace("    require", output + "require", StringComparison.Ordinal), [.. a, .. b, 15, -25], ("m", m));
        string[] parts = ["e", "px", "py", "pz"];
        double[] x = [.. parts.Select(part => row[$"M2C_x_{part}"])];
        double[] q = [.. parts.Select((part, k) => row[$"M2C_y_{part}"] + b[k])];
        Assert.Equal(200 + m, row["M2C"], 1e-6);
        Assert.Equal(200 + m, Math.Sqrt(q[0] * q[0] - q[1] * q[1] - q[2] * q[2] - q[3] * q[3]), 1e-5);
        Assert.All(x.Zip(a), pair => Assert.Equal(m / 200 * pair.Second, pair.First, 1e-3));
    }

    /// <summary>The missing pT is 2 a + 3 b.</summary>
    [Fact]
    public void AMissingPtBetweenMasslessVisiblesGivesZero()
    {
        var row = One(Pair, [.. OnShell(0, 30, 40, 10), .. OnShell(0, 20, -15, 170), 120, 35]);
        AssertAllAreProved(0, row);
        Assert.Equal(2 * 10, row["M2_x_pz"], 1e-9);
        Assert.Equal(3 * 170, row["M2_y_pz"], 1e-9);
    }

    /// <summary>The example of the mt2 package, whose value is 412.627668 at a scale of 1.</summary>
    [Theory]
    [InlineData(1e-45, Status.Global)]
    [InlineData(1e-55, Status.Invalid)]
    [InlineData(1e-90, Status.Invalid)]
    [InlineData(1e-170, Status.Invalid)]
    [InlineData(1e-310, Status.Invalid)]
    public void ATinyEventIsRightOrInvalid(double scale, Status status)
    {
        double[] inputs = [.. OnShell(100, 410, 20, 0), .. OnShell(150, -210, -300, 0), -200, 280];
        var row = One(Pair, [.. inputs.Select(input => scale * input)], ("m", 100 * scale));
        Assert.All(Variables, variable => Assert.Equal(status, row.StatusOf(variable)));
        double expected = status == Status.Global ? 412.627668 : double.NaN;
        Assert.All(Variables, variable => Assert.Equal(expected, row[variable] / scale, 1e-6));
    }

    private static void AssertAllAreProved(double expected, Dictionary<string, double> row) => Assert.All(Variables, variable =>
        Assert.Equal((Status.Global, expected), (row.StatusOf(variable), Math.Round(row[variable], 4))));
}
