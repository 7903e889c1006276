using static Optimass.Runtime.Tests.Newton.Solve;

namespace Optimass.Runtime.Tests.Newton;

public class KnownValueTests
{
    /// <summary>arXiv:1508.00589, section 4.3. The rounded momenta are slightly space-like.</summary>
    [Fact]
    public void ThePapersEvent()
    {
        double[] b1 = [68.003, -8.404, 16.069, -65.541], l1 = [56.168, -29.282, -29.683, 37.635];
        double[] b2 = [68.003, 6.881, -56.711, -36.890], l2 = [81.160, -27.332, 68.553, 33.769];
        double Missing(int k) => -(b1[k] + l1[k] + b2[k] + l2[k]);
        var row = One(TopPair, [.. b1, .. b2, .. l1, .. l2, Missing(1), Missing(2)]);
        Assert.Equal(Status.Global, row.StatusOf("M2CC_ab"));
        (string, double)[] printed = [("", 170.77), ("_v1_px", 38.08), ("_v1_py", 5.61), ("_v1_pz", 26.61), ("_v2_pz", -8.72)];
        foreach (var (column, value) in printed)
            Assert.Equal(value, row["M2CC_ab" + column], 0.02);
    }

    /// <summary>The constraints barely meet, so the multipliers are huge. The value is the best of 60 starts of SLSQP.</summary>
    [Fact]
    public void AnEventThatIsAlmostInfeasible()
    {
        double[] b1 = [29.87167630692949, 14.85083439988198, -24.038092895353905, -8.544764337111163];
        double[] b2 = [42.78076676874967, 15.877593174786812, 39.08201145020134, 4.058193664090876];
        double[] l1 = [315.7909952676071, 93.46053123282756, 167.86163550436234, -250.62233164581352];
        double[] l2 = [93.83620099308439, -16.8123367010812, -82.11171604150509, 42.192938273877566];
        var row = One(TopPair, [.. b1, .. b2, .. l1, .. l2, -67.01802032298374, -17.484712508315113]);
        Assert.Equal(Status.Global, row.StatusOf("M2CC_ab"));
        Assert.Equal(645.460, row["M2CC_ab"], 1e-3);
    }

    /// <summary>The squared mass is as small as the last eps. The values are those of a search in 50 digits.</summary>
    [Theory]
    [InlineData(0.001222,
        127.28447379226992, -125.17079714216057, 7.4114590212888505, 21.336846737358584,
        306.13721788350466, 147.13869744509503, -7.6372496958299205, 268.2784936978963,
        130.88860022455722, -30.573344702212083, 27.148809672480436, 124.33840273958452,
        322.9348569588367, 46.51503545774109, 59.81253701562307, 313.9199479662675,
        -33.491250668399, 29.73816857151424)]
    [InlineData(0.002028,
        67.81745664739886, 64.02090698778848, 4.777201419272772, 21.856560598192406,
        67.81745664739884, 23.501474623996153, -14.584297419954996, 61.92080737026755,
        68.8620195331412, -61.48717511970791, 29.40305102601384, -9.836951781050768,
        45.27403809217107, -0.286828650336588, -31.91023510050918, -32.11531021688775,
        -25.748377841740115, 12.314280075177564)]
    public void AMassOfAFewMeVIsProved(double mass, params double[] inputs)
    {
        var row = One(TopPair, inputs);
        Assert.Equal(Status.Global, row.StatusOf("M2XX_b"));
        Assert.Equal(mass, row["M2XX_b"], 5e-4);
    }

    /// <summary>The example of the mt2 package.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    public void Mt2ScalesWithItsInputs(double scale)
    {
        double[] inputs = [.. OnShell(100, 410, 20, 0), .. OnShell(150, -210, -300, 0), -200, 280];
        var row = One(Pair, [.. inputs.Select(input => scale * input)], ("m", 100 * scale));
        Assert.Equal(412.627668, row["MT2"] / scale, 1e-6);
        Assert.Equal(One(Pair, inputs, ("m", 100))["MT2"], row["MT2"] / scale, 1e-10);
        Assert.Equal(Status.Global, row.StatusOf("MT2"));
    }

    [Fact]
    public void TheCircleHasItsSmoothAndItsFoldedMinimum()
    {
        var row = One(File.ReadAllText(Repository.PathOf("tests/reference/circle.card")), []);
        Assert.Equal(-Math.Sqrt(2), row["Smooth"], 1e-8);
        Assert.Equal(-Math.Sqrt(0.5), row["Smooth_at_x"], 1e-7);
        Assert.Equal(-Math.Sqrt(0.5), row["Smooth_at_y"], 1e-7);
        Assert.Equal(0, row["Folded"], 1e-8);
        Assert.Equal(Math.Sqrt(0.5), Math.Abs(row["Folded_at_x"]), 1e-7);
        Assert.Equal(-row["Folded_at_x"], row["Folded_at_y"], 1e-7);
    }

    /// <summary>Without recoil, MT2 = sqrt(A) + sqrt(A + m^2), where 2 A = |a| |b| + a.b (arXiv:0711.4526).</summary>
    [Theory]
    [InlineData("ordinary", 30, 40, 10, -70, 20, -90, 50)]
    [InlineData("all masses zero", 30, 40, 10, -70, 20, -90, 0)]
    [InlineData("collinear", 30, 40, 10, 60, 80, 20, 0)]
    [InlineData("collinear and massive", 30, 40, 10, 60, 80, 20, 50)]
    [InlineData("back to back, with no missing pT", 30, 40, 10, -30, -40, -10, 0)]
    [InlineData("back to back, with the minimum at infinity", 30, 40, 10, -30, -40, -10, 50)]
    [InlineData("nearly back to back", 30, 40, 10, -30, -40.01, -10, 50)]
    [InlineData("along the beam", 0, 0, 100, -70, 20, -90, 0)]
    [InlineData("both along the beam", 0, 0, 100, 0, 0, -90, 0)]
    [InlineData("no momentum at all", 0, 0, 0, 0, 0, 0, 0)]
    [InlineData("no momentum, and a trial mass", 0, 0, 0, 0, 0, 0, 50)]
    [InlineData("far forward", 30, 40, 5000, -70, 20, -9000, 50)]
    [InlineData("a huge trial mass", 30, 40, 10, -70, 20, -90, 50_000)]
    public void MasslessVisiblesWithoutRecoil(
        string what, double ax, double ay, double az, double bx, double by, double bz, double m)
    {
        double half = Math.Max(double.Hypot(ax, ay) * double.Hypot(bx, by) + ax * bx + ay * by, 0) / 2;
        var row = One(Pair, [.. OnShell(0, ax, ay, az), .. OnShell(0, bx, by, bz), -ax - bx, -ay - by], ("m", m));
        AssertAllAre(Math.Sqrt(half) + Math.Sqrt(half + m * m), row, what);
    }

    /// <summary>Where the heavier side's own minimum can be reached, that is the answer.</summary>
    [Theory]
    [InlineData("at rest", 0, 0, 0, 0)]
    [InlineData("at rest, with a trial mass", 0, 0, 0, 20)]
    [InlineData("moving", 40, -10, 300, 0)]
    [InlineData("along the beam", 0, 0, 300, 20)]
    public void AHeavyVisibleSetsTheBound(string what, double px, double py, double pz, double m) =>
        AssertAllAre(200 + m, One(Pair, [.. OnShell(200, px, py, pz), .. OnShell(5, 20, 30, -40), 15, -25], ("m", m)), what);

    /// <summary>Massless visibles put some minima at hundreds of times the event's momenta.</summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 100)]
    [InlineData(30, 0)]
    public void Mt2AgreesWithAPlainSearch(double visible, double m)
    {
        NumberTable events =
            Generate(Pair, 300, new() { ["p"] = 300, ["q"] = 300, ["a"] = visible, ["x"] = 100, ["y"] = 100 }, 601);
        NumberTable results = Run(Pair, events, ("m", m));
        for (int row = 0; row < events.Rows; row++)
        {
            double[] a = events.Momentum("a", row), b = events.Momentum("b", row);
            var (missX, missY) = (events["met_px"][row], events["met_py"][row]);
            double Square(double mass, double[] p, double x, double y) =>
                mass * mass + m * m
                + 2 * (Math.Sqrt((mass * mass + p[1] * p[1] + p[2] * p[2]) * (m * m + x * x + y * y)) - p[1] * x - p[2] * y);
            double least = Least(x => Least(y => Math.Max(Square(visible, a, x, y), Square(0, b, missX - x, missY - y))));
            foreach (string variable in (string[])["MT2", "M2", "M2C"])
                Assert.Equal(Math.Sqrt(Math.Max(least, 0)), results[variable][row], 1e-3);
        }
    }

    private static void AssertAllAre(double expected, Dictionary<string, double> row, string what)
    {
        foreach (string variable in (string[])["MT2", "M2", "M2C"])
        {
            // The solver works in squares, so a mass of zero is met less closely.
            bool right = Math.Abs(row[variable] - expected) < (expected == 0 ? 0.02 : 1e-3);
            Assert.True(right, $"{what}: {variable} is {row[variable]}, {row.StatusOf(variable)}, not {expected}.");
        }
    }

    /// <summary>Golden sections, which find the least value of any convex function.</summary>
    private static double Least(Func<double, double> f)
    {
        const double Golden = 0.6180339887498949;
        double low = -1e6, high = 1e6, left = high - Golden * (high - low), right = low + Golden * (high - low);
        double atLeft = f(left), atRight = f(right);
        for (int i = 0; i < 80; i++)
        {
            if (atLeft < atRight)
                (high, right, atRight, atLeft) = (right, left, atLeft, f(left = right - Golden * (right - low)));
            else
                (low, left, atLeft, atRight) = (left, right, atRight, f(right = left + Golden * (high - left)));
        }

        return Math.Min(atLeft, atRight);
    }
}
