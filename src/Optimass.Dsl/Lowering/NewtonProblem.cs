using Optimass.Dsl.Semantics;
using Optimass.Dsl.Symbolics;
using Optimass.Dsl.Translation;

namespace Optimass.Dsl.Lowering;

/// <summary>A constraint as the solver sees it: zero, or else at most zero.</summary>
internal sealed record Row(Form Form, bool IsEquality);

/// <summary>A variable as Newton's method takes it: reformulated, free of units, and with a starting point.</summary>
internal sealed class NewtonProblem
{
    private readonly Parameterisation terms;
    private readonly Usage usage;
    private readonly Expr scale;

    public NewtonProblem(BoundCard card, BoundVariable variable)
    {
        // Where a boost along the beam changes nothing, forward events are as easy as central ones in their partners' frame.
        usage = new StatedProblem(card, variable).Terms.Usage;
        IsBoosted = !usage.NeedsLaboratory;
        Stated = new(card, variable, usage);
        terms = Stated.Terms;
        scale = Scale();

        Reformulated = new(Stated);
        Form[] forms = [Reformulated.Objective, .. Reformulated.Constraints.Select(constraint => constraint.Difference)];
        Unknowns = Stated.UnknownsIn(forms);
        var normaliser = new Normaliser(terms.Algebra, Unknowns.ToDictionary(unknown => unknown.Atom, UnitOf), forms);
        Objective = normaliser.Normalise(Reformulated.Objective);
        Row RowOf(Comparison c) => new(c.WhereItApplies(terms.Algebra, normaliser.Normalise(c.Difference)), c.IsEquality);
        Rows = [.. Reformulated.Constraints.Select(RowOf)];
        Obstacle = Array.Find(Atom.In(forms), atom => atom.Function?.Curvature == Curvature.Neither);
    }

    public Graph Graph => terms.Graph;

    public StatedProblem Stated { get; }

    public Reformulation Reformulated { get; }

    /// <summary>Whether each unknown pz is measured in the frame of the visibles that its particle meets.</summary>
    public bool IsBoosted { get; }

    /// <summary>Those that something depends on.</summary>
    public Unknown[] Unknowns { get; }

    public Form Objective { get; }

    public Row[] Rows { get; }

    /// <summary>The objective, and then each row.</summary>
    public Form[] Forms => [Objective, .. Rows.Select(row => row.Form)];

    /// <summary>The first atom that is neither convex nor concave. Without one, minima can be proved.</summary>
    public Atom? Obstacle { get; }

    public Expansion At(IEnumerable<Expr> point, Expr? rounding = null) =>
        new(Graph, Forms, [.. Unknowns.Select(unknown => unknown.Atom)], point, rounding);

    /// <summary>The first starting point, in the solver's units.</summary>
    public Expr[] Seed() => [.. Unknowns.Select(unknown => StartOf(unknown) * (1 / UnitOf(unknown)))];

    /// <summary>1 if the constraints without unknowns hold to nine digits, and 0 if not.</summary>
    public Expr PassesChecks() => Reformulated.Checks.Aggregate(Graph.One, (passes, check) =>
    {
        Expr difference = check.Difference.Constant;
        Expr size = check.Left.Constant.Abs().AtLeast(check.Right.Constant.Abs()).AtLeast(scale.Pow(check.Source.Dimension));
        Expr holds = (1e-9 * size - (check.IsEquality ? difference.Abs() : difference)).IfPositive(passes, Graph.Zero);
        return check.Condition?.Abs().IfPositive(holds, passes) ?? holds;
    });

    /// <summary>The stated problem's report at a point in the solver's units, followed by that point in the laboratory.</summary>
    public Expr[] Report(Expr[] point) => Stated.Report(
        unknown => Array.IndexOf(Unknowns, unknown) is >= 0 and var i ? UnitOf(unknown) * point[i] : StartOf(unknown),
        Unknowns.Select(terms.InLaboratory));

    private Expr UnitOf(Unknown unknown) =>
        unknown.Particle is null ? scale.Pow(unknown.Dimension).AtLeast(Stated.StartOf(unknown).Abs()) : scale;

    /// <summary>
    /// The missing pT is shared evenly, and each unknown particle takes the rapidity of the visibles that it meets.
    /// </summary>
    private Expr StartOf(Unknown unknown)
    {
        if (unknown.Particle is not { } i)
            return Stated.StartOf(unknown);
        Expr[] missing = terms.MissingPt(terms.Variable.Particles[i].System);
        Expr[] share = [.. missing.Select(part => 1.0 / terms.Siblings(i).Length * part)];
        return unknown.Component < 3 ? share[unknown.Component - 1]
            : IsBoosted ? Graph.Zero
            : terms.Data.RestFrame(usage.PartnersOf(i)).Sinh
                * (Graph.Dot(share, share) + Stated.StartingMasses()[i].Squared()).Sqrt();
    }

    /// <summary>The typical size of an unknown momentum: the mean of the event's energies, missing pT and trial masses.</summary>
    private Expr Scale()
    {
        Expr[] sizes =
        [
            .. terms.Data.Visibles.Select(p => IsBoosted ? EventData.TransverseEnergy2(p).Sqrt() : p[0]),
            .. terms.Data.Missing.Select(p => Graph.Dot(p, p).Sqrt()),
        ];
        Expr mean = 1.0 / Math.Max(sizes.Length, 1) * Graph.Sum([.. sizes, .. Stated.StartingMasses()]);
        return mean.IfPositive(mean, Graph.One).AtLeast(1e-50);
    }
}
