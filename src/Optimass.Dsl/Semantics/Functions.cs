using Optimass.Text;
using static Optimass.Dsl.Semantics.DimensionRule;

namespace Optimass.Dsl.Semantics;

/// <summary>What a function asks of its arguments' dimensions.</summary>
internal enum DimensionRule
{
    /// <summary>They are equal, and the result has that dimension to the function's power.</summary>
    Alike,

    /// <summary>They and the result are pure numbers.</summary>
    Pure,

    /// <summary>They are free, and the result has that of their product, to the function's power.</summary>
    Product,

    /// <summary>They are free, and the result has that of the first.</summary>
    First,
}

/// <summary>A function's signature.</summary>
/// <param name="Function">Which one.</param>
/// <param name="Usage">A call of it, as the reference writes it.</param>
/// <param name="Count">The number of arguments; 0 for one or more.</param>
/// <param name="OfVectors">Whether the arguments are four-vectors.</param>
/// <param name="Rule">How dimensions go.</param>
/// <param name="Power">See <paramref name="Rule"/>.</param>
/// <param name="Meaning">A sentence for an editor to show.</param>
/// <param name="Fold">Its value for constant arguments.</param>
internal sealed record Signature(
    Builtin Function, string Usage, int Count, bool OfVectors, DimensionRule Rule, double Power, string Meaning,
    Func<double[], double>? Fold = null)
{
    public string Name => Usage[..Usage.IndexOf('(', StringComparison.Ordinal)];
}

/// <summary>A function of a list. The one without a reducer counts.</summary>
internal sealed record ListFunction(Reducer? Reducer, string Usage, string Meaning)
{
    public string Name => Usage[..Usage.IndexOf('(', StringComparison.Ordinal)];
}

/// <summary>The functions of the language, by name.</summary>
internal static class Functions
{
    public static IReadOnlyList<Signature> All { get; } =
    [
        new(Builtin.Mass, "mass(p)", 1, true, Alike, 1, "The invariant mass; negative for a space-like vector."),
        new(Builtin.Mass2, "mass2(p)", 1, true, Alike, 2, "The square of the invariant mass."),
        new(Builtin.Energy, "energy(p)", 1, true, Alike, 1, "The energy."),
        new(Builtin.Pt, "pt(p)", 1, true, Alike, 1, "The magnitude of the transverse momentum."),
        new(Builtin.Px, "px(p)", 1, true, Alike, 1, "The momentum along x."),
        new(Builtin.Py, "py(p)", 1, true, Alike, 1, "The momentum along y."),
        new(Builtin.Pz, "pz(p)", 1, true, Alike, 1, "The momentum along the beam."),
        new(Builtin.P, "p(p)", 1, true, Alike, 1, "The magnitude of the momentum."),
        new(Builtin.Eta, "eta(p)", 1, true, Product, 0, "The pseudorapidity."),
        new(Builtin.Rapidity, "rapidity(p)", 1, true, Product, 0, "The rapidity."),
        new(Builtin.Phi, "phi(p)", 1, true, Product, 0, "The azimuth, from -π to π."),
        new(Builtin.Dot, "dot(a, b)", 2, true, Product, 1, "The Minkowski product, with signature (+, -, -, -)."),
        new(Builtin.Angle, "angle(a, b)", 2, true, Product, 0, "The angle between the momenta, from 0 to π."),
        new(Builtin.DeltaPhi, "delta_phi(a, b)", 2, true, Product, 0, "phi(a) - phi(b), brought between -π and π."),
        new(Builtin.DeltaR, "delta_r(a, b)", 2, true, Product, 0, "The distance in pseudorapidity and azimuth."),
        new(Builtin.Mt, "mt(a, b, ...)", 0, true, Alike, 1, "The transverse mass, with each argument projected separately."),
        new(Builtin.Boost, "boost(p, frame)", 2, true, First, 1, "p in the rest frame of a four-vector."),
        new(Builtin.Massless, "massless(p)", 1, true, Alike, 1, "The same momentum, with its magnitude as the energy."),
        new(Builtin.Measured, "measured(p)", 1, true, Alike, 1, "The momentum as it was read, before the fit."),
        new(Builtin.Momentum, "momentum(e, px, py, pz)", 4, false, Alike, 1, "The four-vector with these components."),
        new(Builtin.Sqrt, "sqrt(x)", 1, false, Alike, 0.5, "The square root.", x => Math.Sqrt(x[0])),
        new(Builtin.Abs, "abs(x)", 1, false, Alike, 1, "The magnitude.", x => Math.Abs(x[0])),
        new(Builtin.Min, "min(x, y, ...)", 0, false, Alike, 1, "The least argument.", x => x.Min()),
        new(Builtin.Max, "max(x, y, ...)", 0, false, Alike, 1, "The greatest argument.", x => x.Max()),
        new(Builtin.Mean, "mean(x, y, ...)", 0, false, Alike, 1, "The arguments' average.", x => x.Average()),
        new(Builtin.Exp, "exp(x)", 1, false, Pure, 0, "The exponential.", x => Math.Exp(x[0])),
        new(Builtin.Log, "log(x)", 1, false, Pure, 0, "The natural logarithm.", x => Math.Log(x[0])),
        new(Builtin.Sin, "sin(x)", 1, false, Pure, 0, "The sine of an angle in radians.", x => Math.Sin(x[0])),
        new(Builtin.Cos, "cos(x)", 1, false, Pure, 0, "The cosine of an angle in radians.", x => Math.Cos(x[0])),
        new(Builtin.Tan, "tan(x)", 1, false, Pure, 0, "The tangent of an angle in radians.", x => Math.Tan(x[0])),
        new(Builtin.Asin, "asin(x)", 1, false, Pure, 0, "The arc sine, from -π/2 to π/2.", x => Math.Asin(x[0])),
        new(Builtin.Acos, "acos(x)", 1, false, Pure, 0, "The arc cosine, from 0 to π.", x => Math.Acos(x[0])),
        new(Builtin.Atan2, "atan2(y, x)", 2, false, Alike, 0, "The angle of the point (x, y).", x => Math.Atan2(x[0], x[1])),
        new(Builtin.Sinh, "sinh(x)", 1, false, Pure, 0, "The hyperbolic sine.", x => Math.Sinh(x[0])),
        new(Builtin.Cosh, "cosh(x)", 1, false, Pure, 0, "The hyperbolic cosine.", x => Math.Cosh(x[0])),
        new(Builtin.Uncertainty, "uncertainty(x)", 1, false, Alike, 1,
            "In an output: the standard deviation, from propagating the sigmas through the fit to first order."),
        new(Builtin.Chi2Probability, "chi2_probability(x, n)", 2, false, Pure, 0,
            "In an output: the probability of a chi-square above x, for n degrees of freedom."),
    ];

    public static IReadOnlyList<ListFunction> OfLists { get; } =
    [
        new(null, "count(LIST)", "The number of objects."),
        new(Reducer.Sum, "sum(EXPR for x in LIST)", "The sum of numbers or four-vectors; 0 of nothing."),
        new(Reducer.Min, "min(EXPR for x in LIST)", "The least number; nan of nothing."),
        new(Reducer.Max, "max(EXPR for x in LIST)", "The greatest number; nan of nothing."),
        new(Reducer.Any, "any(CONDITION for x in LIST)", "Whether it holds for one object or more."),
        new(Reducer.All, "all(CONDITION for x in LIST)", "Whether it holds for every object; true of nothing."),
    ];

    private static readonly Dictionary<string, Signature> ByName = All.ToDictionary(signature => signature.Name);

    public static IEnumerable<string> Names => ByName.Keys.Union(OfLists.Select(function => function.Name));

    public static Signature? Find(string name) => ByName.GetValueOrDefault(name);

    public static ListFunction? FindOfLists(string name) => OfLists.FirstOrDefault(function => function.Name == name);

    /// <summary>Each way to call a function, and what it gives; none if there is no such function.</summary>
    public static (string Usage, string Meaning)[] Describe(string name) =>
    [
        .. All.Where(plain => plain.Name == name).Select(plain => (plain.Usage, plain.Meaning)),
        .. OfLists.Where(ofList => ofList.Name == name).Select(ofList => (ofList.Usage, ofList.Meaning)),
    ];

    /// <summary>The function that a field stands for, if it has the name of a four-momentum's column.</summary>
    public static Signature? Component(string field) => field.ToLowerInvariant() switch
    {
        "e" => Find("energy"),
        "m" => Find("mass"),
        "pt" or "eta" or "phi" or "mass" or "energy" or "px" or "py" or "pz" => Find(field.ToLowerInvariant()),
        _ => null,
    };

    /// <summary>The function that a misspelt name, or the name that ROOT or NumPy uses, stands for.</summary>
    public static string? Nearest(string name) => name.ToLowerInvariant() switch
    {
        string lower when Names.Contains(lower) => lower,
        "m" or "mag" or "invariantmass" or "invariant_mass" => "mass",
        "m2" or "mag2" or "msq" => "mass2",
        "e" => "energy",
        "perp" => "pt",
        "y" or "rap" => "rapidity",
        "pseudorapidity" => "eta",
        "dr" => "delta_r",
        "dphi" => "delta_phi",
        "ln" => "log",
        "arctan2" => "atan2",
        "arccos" => "acos",
        "arcsin" => "asin",
        "len" or "size" or "length" or "num" => "count",
        "prob" => "chi2_probability",
        "error" or "sigma" => "uncertainty",
        "maximum" => "max",
        "minimum" => "min",
        "average" or "avg" => "mean",
        "tlorentzvector" or "lorentzvector" or "vector" or "p4" => "momentum",
        _ when Formula(name) is not null => null,
        _ => Spelling.Nearest(name, Names),
    };

    /// <summary>What to write for a function that does not exist.</summary>
    public static string Advice(string name) => Formula(name)
        ?? (Nearest(name) is { } meant ? $"did you mean '{meant}'?" : $"the functions are {string.Join(", ", Names)}");

    private static string? Formula(string name) => name.ToLowerInvariant() switch
    {
        "pow" or "power" => "write x^y",
        "hypot" => "write sqrt(x^2 + y^2)",
        "log10" => "write log(x) / log(10)",
        "atan" => "write atan2(x, 1)",
        "tanh" => "write sinh(x) / cosh(x)",
        "sort" or "sorted" => "lists are in order of falling pT; for another order, write [j for j in jets by j.btag]",
        "et" => "write sqrt(mass2(p) + pt(p)^2)",
        "mt2" => "MT2 is a variable of its own: minimize max(mt(a1, v1), mt(a2, v2))",
        _ => null,
    };
}
