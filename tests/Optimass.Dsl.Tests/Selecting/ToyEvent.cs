namespace Optimass.Dsl.Tests.Selecting;

/// <summary>An object as a plain loop sees it. Its arithmetic shares nothing with the runtime.</summary>
internal sealed record Toy(double Pt, double Eta, double Phi, double Mass, double Tag = 0)
{
    public static readonly Toy Absent = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN) { Index = double.NaN };

    public int Collection { get; init; }

    public double Index { get; init; }

    public double[] Vector =>
        [double.Hypot(Pt * Math.Cosh(Eta), Mass), Pt * Math.Cos(Phi), Pt * Math.Sin(Phi), Pt * Math.Sinh(Eta)];

    public static double MassOf(params IEnumerable<Toy> toys)
    {
        double[] p = [.. Enumerable.Range(0, 4).Select(k => toys.Sum(toy => toy.Vector[k]))];
        return Math.Sqrt(p[0] * p[0] - p[1] * p[1] - p[2] * p[2] - p[3] * p[3]);
    }

    public bool Is(Toy other) => Collection == other.Collection && Index == other.Index;

    public double DeltaR(Toy other) => double.Hypot(Eta - other.Eta, Math.IEEERemainder(Phi - other.Phi, Math.Tau));
}

/// <summary>The collections Jet and Lepton in the file's order, and the missing pT.</summary>
internal sealed record ToyEvent(Toy[] Jet, Toy[] Lepton, double MetX = 0, double MetY = 0)
{
    public Toy[] this[string name] =>
        [.. (name == "Jet" ? Jet : Lepton).Select((toy, i) => toy with { Collection = name == "Jet" ? 0 : 1, Index = i })];

    /// <summary>Transverse momenta are whole tens, so that ties and objects exactly at a cut are common.</summary>
    public static ToyEvent Draw(Random random, int mostJets = 7)
    {
        Toy[] Some(int most) =>
        [
            .. Enumerable.Range(0, random.Next(most + 1)).Select(_ => new Toy(
                10 * random.Next(1, 12), 5 * random.NextDouble() - 2.5, 6.2 * random.NextDouble() - 3.1,
                1 + 9 * random.NextDouble(), random.Next(3))),
        ];
        return new(Some(mostJets), Some(3), 200 * random.NextDouble() - 100, 200 * random.NextDouble() - 100);
    }
}
