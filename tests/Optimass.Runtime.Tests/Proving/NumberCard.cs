namespace Optimass.Runtime.Tests.Proving;

/// <summary>Two free unknowns in a box of any size, with weights that are tiny, huge or of the wrong sign.</summary>
internal sealed class NumberCard : RandomCard
{
    private double u, v, box;

    public NumberCard(int seed) : base(seed)
    {
        Formula bowl = new("(u - 1)^2 + v^2", () => (u - 1) * (u - 1) + v * v), rest = Sum(Random.Next(1, 4));
        Formula goal = Random.Next(4) == 0 ? rest : bowl.With(rest, "# + @", (x, y) => x + y);
        Write("input box", goal, Random.Next(3) / 2, "unknown u = 0.4, v = 0.7", "require -box <= u <= box, -box <= v <= box");
    }

    protected override Dictionary<string, double> DrawMeasurements() => new() { ["box"] = box = Decades(0, Pick(2, 2, 11)) };

    protected override double DrawWeight() => Pick(-1, 1) * Pick(Decades(-1, 1), Decades(-22, 8));

    protected override double[] DrawPoint() =>
        [.. Enumerable.Range(0, 2).Select(_ => Pick(-1, 1) * Decades(-1, Math.Log10(2 * box)))];

    protected override void MoveTo(double[] point) =>
        (u, v) = (point[0], point[1]) = (Math.Clamp(point[0], -box, box), Math.Clamp(point[1], -box, box));

    protected override Formula DrawTerm() => Random.Next(12) switch
    {
        0 => Affine(),
        1 => Affine().Map("#^4", x => x * x * x * x),
        2 => Affine().Map("abs(#)", Math.Abs),
        3 => Affine().Map("exp(#)", Math.Exp),
        4 => Affine().Map("sqrt(1 + #^2)", x => Math.Sqrt(1 + x * x)),
        5 => Affine().Map("sqrt(# + 3)", x => Math.Sqrt(x + 3)),
        6 => Affine().Map("log(# + 3)", x => Math.Log(x + 3)),
        7 => Affine().With(Affine(), "max(#, @^2)", (x, y) => Math.Max(x, y * y)),
        8 => Affine().With(Affine(), "min(#, @)", Math.Min),
        9 => Affine().With(Affine(), "# * @", (x, y) => x * y),
        _ => Affine().Map("#^2", x => x * x),
    };

    private Formula Affine() =>
        Pick<Formula>(new("u", () => u), new("v", () => v), new("(u - 2 * v)", () => u - 2 * v), new("(v + 2)", () => v + 2));
}
