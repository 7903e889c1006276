using Optimass.Runtime.Tests.Newton;

namespace Optimass.Runtime.Tests.Proving;

/// <summary>Masses, energies and components of two visibles and two invisibles. Every term is in GeV.</summary>
internal sealed class MomentumCard : RandomCard
{
    private const string Labels = "abxy", Head = "input m\nvisible a b\ninvisible x y mass m\nchain s -> a b x y";

    /// <summary>Beyond this, a mass has too few digits for the comparison.</summary>
    private const double LargestMomentum = 3000;

    private readonly double[][] measured = new double[2][], momenta = new double[4][];
    private readonly double[] met = new double[2];
    private readonly bool permutes;
    private double trialMass;

    public MomentumCard(int seed) : base(seed)
    {
        permutes = Random.Next(4) == 0;
        Formula goal = Random.Next(3) switch
        {
            0 => Mass("ax").With(Mass("by"), "max(#, @)", Math.Max),
            1 => DrawTerm(),
            _ => Mass("abxy").With(Sum(Random.Next(1, 3)), "# + 0.5 * (@)", (m, x) => m + 0.5 * x),
        };
        Write(Head, goal, Random.Next(4), permutes ? "permute a b" : "");
    }

    protected override Dictionary<string, double> DrawMeasurements()
    {
        (met[0], met[1], trialMass) = (Between(-100, 100), Between(-100, 100), Pick(0, Between(0, 100)));
        Dictionary<string, double> inputs = new() { ["met_px"] = met[0], ["met_py"] = met[1], ["m"] = trialMass };
        for (int i = 0; i < measured.Length; i++)
        {
            measured[i] = Solve.OnShell(Pick(0, Between(0, 80)), Between(-100, 100), Between(-100, 100), Between(-200, 200));
            foreach (var (part, value) in ((string[])["e", "px", "py", "pz"]).Zip(measured[i]))
                inputs[$"{Labels[i]}_{part}"] = value;
        }

        return inputs;
    }

    protected override double DrawWeight() => Pick(-1, 1) * Decades(-1.5, 0.3);

    /// <summary>The momentum of x, the pz of y, and a number whose sign chooses the permutation.</summary>
    protected override double[] DrawPoint()
    {
        double size = Decades(1.5, 2.8);
        return [.. Enumerable.Range(0, 5).Select(_ => Between(-size, size))];
    }

    protected override void MoveTo(double[] point)
    {
        for (int i = 0; i < point.Length; i++)
            point[i] = Math.Clamp(point[i], -LargestMomentum, LargestMomentum);
        int first = permutes && point[4] < 0 ? 1 : 0;
        (momenta[0], momenta[1]) = (measured[first], measured[1 - first]);
        momenta[2] = Solve.OnShell(trialMass, point[0], point[1], point[2]);
        momenta[3] = Solve.OnShell(trialMass, met[0] - point[0], met[1] - point[1], point[3]);
    }

    protected override Formula DrawTerm() => Random.Next(12) switch
    {
        0 => Quantity().Map("abs(# - 90 GeV)", x => Math.Abs(x - 90)),
        1 => Quantity().With(Quantity(), "max(#, @)", Math.Max),
        2 => Quantity().With(Quantity(), "min(#, @)", Math.Min),
        3 => Quantity().Map("(# - 90 GeV)^2 / (100 GeV)", x => (x - 90) * (x - 90) / 100),
        4 => Quantity().With(Quantity(), "# * @ / (100 GeV)", (x, y) => x * y / 100),
        _ => Quantity(),
    };

    private static string Spelled(string labels) => string.Join(" + ", labels.ToCharArray());

    private static double Root(double square) => Math.CopySign(Math.Sqrt(Math.Abs(square)), square);

    private Formula Quantity()
    {
        string p = Pick("x", "y", "ax", "by", "ax", "by", "ay", "xy", "axy", "abxy");
        string q = p.Contains('x') ? p.Contains('y') ? "b" : Pick("y", "by") : "x";
        return Random.Next(13) switch
        {
            0 => new($"energy({Spelled(p)})", () => Part(p, 0)),
            1 => new($"px({Spelled(p)})", () => Part(p, 1)),
            2 => new($"pz({Spelled(p)})", () => Part(p, 3)),
            3 => new($"pt({Spelled(p)})", () => Math.Sqrt(Pt2(p))),
            4 => new($"p({Spelled(p)})", () => Math.Sqrt(Pt2(p) + Part(p, 3) * Part(p, 3))),
            5 => new($"mass2({Spelled(p)}) / (100 GeV)", () => Dot(p, p) / 100),
            6 => new($"dot({Spelled(p)}, {Spelled(q)}) / (100 GeV)", () => Dot(p, q) / 100),
            7 => new($"mass({Spelled(p)} - ({Spelled(q)}))", () => Root(Dot(p, p) + Dot(q, q) - 2 * Dot(p, q))),
            8 => TransverseMass(p, q),
            9 => Pick(TransverseMass("a", "x"), TransverseMass("b", "y"), TransverseMass("ab", "x", "y")),
            _ => Mass(p.Length > 1 ? p : "b" + p),
        };
    }

    private Formula Mass(string p) => new($"mass({Spelled(p)})", () => Math.Sqrt(Math.Max(Dot(p, p), 0)));

    private Formula TransverseMass(params string[] groups)
    {
        string all = string.Concat(groups);
        double Energy() => groups.Sum(p => Math.Sqrt(Math.Max(Dot(p, p), 0) + Pt2(p)));
        return new(
            $"mt({string.Join(", ", groups.Select(Spelled))})", () => Math.Sqrt(Math.Max(Math.Pow(Energy(), 2) - Pt2(all), 0)));
    }

    private double Part(string labels, int index)
    {
        double sum = 0;
        foreach (char label in labels)
            sum += momenta[Labels.IndexOf(label)][index];
        return sum;
    }

    private double Pt2(string p) => Part(p, 1) * Part(p, 1) + Part(p, 2) * Part(p, 2);

    private double Dot(string p, string q) =>
        Part(p, 0) * Part(q, 0) - Part(p, 1) * Part(q, 1) - Part(p, 2) * Part(q, 2) - Part(p, 3) * Part(q, 3);
}
