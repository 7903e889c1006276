using Optimass.Dsl.Semantics;
using Optimass.Dsl.Symbolics;
using Optimass.Dsl.Translation;

namespace Optimass.Dsl.Lowering;

/// <summary>A constraint as the solver sees it: zero, or else at most zero.</summary>
/// <param name="Form">Its function.</param>
/// <param name="IsEquality">Whether that must be zero.</param>
/// <param name="Compliance">
/// If there is one, the row is no constraint but the term Form^2 / (2 Compliance) of the objective.
/// </param>
internal sealed record Row(Form Form, bool IsEquality, Expr? Compliance = null)
{
    public bool IsSquare => Compliance is not null;
}

/// <summary>A variable as Newton's method takes it: reformulated, free of units, and with a starting point.</summary>
internal sealed class NewtonProblem
{
    /// <summary>Below this many GeV, the fourth powers of momenta would underflow on their way to the solver's units.</summary>
    private const double LeastScale = 1e-50;

    /// <summary>Constraints without unknowns are checked to the digits that the others are held to.</summary>
    private const double CheckedDigits = 1e-9;

    /// <summary>The guarantee for a pure number: within this, plus the share of its value.</summary>
    private const double AbsoluteTolerance = 1e-4, RelativeTolerance = 1e-6;

    /// <summary>For a number with a dimension, this share of the scale's power takes the place of 1.</summary>
    private const double TypicalShareOfScale = 0.01;

    /// <summary>
    /// The proof may use up half of the guarantee. The rest is for the rounding of the value as the card states it.
    /// </summary>
    private const double ShareForProof = 0.5;

    /// <summary>A descent that ends within this of a known least value, in the solver's units, has reached it.</summary>
    private const double CloseToLeast = 1e-5;

    /// <summary>
    /// Nearer to zero, a square that is within the tolerance of its bound still leaves the mass several MeV too high.
    /// </summary>
    private const double SmallestUsefulBound = 1e-4;

    private readonly Parameterisation terms;
    private readonly Usage usage;
    private readonly Expr scale, typical, objectiveUnit;
    private readonly Unknown[] roots;
    private readonly MinimumAtInfinity? atInfinity;
    private readonly List<ClosedForm> closedForms = [];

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
        Unknown[] stated = Stated.UnknownsIn([.. forms, .. Reformulated.Domains]);
        var normaliser = new Normaliser(
            terms.Algebra, stated.ToDictionary(unknown => unknown.Atom, UnitOf), [.. forms, .. Reformulated.Domains]);
        IsMass = variable.Dimension == 1 && Reformulated.Wrappers is [{ Function.IsMassRoot: true }];
        typical = variable.Dimension == 0 ? Graph.One : TypicalShareOfScale * scale.Pow(variable.Dimension);

        var substitution = new RootSubstitution(terms.Algebra, normaliser.Rewrite(Reformulated.Objective));
        var scaled = new ScaledObjective(terms.Algebra, substitution.Objective,
            IsMass ? null : Reformulated.Wrappers.Aggregate(typical, (size, wrapper) => wrapper.InnerSize(size)));
        (roots, Objective, objectiveUnit) = ([.. substitution.Unknowns], scaled.Form, scaled.Unit);
        Unknowns = [.. stated, .. roots];
        Row RowOf(Comparison c) => new(c.WhereItApplies(terms.Algebra, normaliser.Normalise(c.Difference)), c.IsEquality);
        Rows =
        [
            .. Reformulated.Constraints.Select(RowOf),
            .. Reformulated.Domains.Select(domain => new Row(normaliser.Normalise(-domain), IsEquality: false)),
            .. substitution.Rows,
            .. scaled.Squares,
        ];
        if (ParentSides.Of(Stated, Reformulated, usage) is { } parents)
        {
            atInfinity = new(terms, usage, parents, scale);
            closedForms.Add(UnbalancedMinimum.Of(parents));
            if (parents.Sides.Length == 2)
                closedForms.Add(CollinearMinimum.Of(parents, scale));
        }

        Equations = PolynomialEquations.Of(Graph, [.. Unknowns.Select(unknown => unknown.Atom)], Rows);
        Obstacle = Array.Find(Atom.In(forms), atom => atom.Function?.Curvature == Curvature.Neither);
    }

    public Graph Graph => terms.Graph;

    public StatedProblem Stated { get; }

    public Reformulation Reformulated { get; }

    /// <summary>Whether each unknown pz is measured in the frame of the visibles that its particle meets.</summary>
    public bool IsBoosted { get; }

    /// <summary>Whether the card minimises a mass, for which the solver's relative tolerance is the guarantee.</summary>
    public bool IsMass { get; }

    /// <summary>Those that something depends on, and then any that stand for roots.</summary>
    public Unknown[] Unknowns { get; }

    /// <summary>Without the squares that have become rows.</summary>
    public Form Objective { get; }

    public Row[] Rows { get; }

    public bool IsDetermined => Unknowns.Length > 0 && Rows.Count(row => row.IsEquality && !row.IsSquare) >= Unknowns.Length;

    public PolynomialEquations? Equations { get; }

    /// <summary>The objective, and then each row.</summary>
    public Form[] Forms => [Objective, .. Rows.Select(row => row.Form)];

    /// <summary>The first atom that is neither convex nor concave. Without one, minima can be proved.</summary>
    public Atom? Obstacle { get; }

    public Expansion At(IEnumerable<Expr> point, Expr? rounding = null) =>
        new(Graph, Forms, [.. Unknowns.Select(unknown => unknown.Atom)], point, rounding);

    /// <summary>The first starting point, in the solver's units.</summary>
    public Expr[] Seed() =>
    [
        .. Unknowns[..^roots.Length].Select(unknown => SeedOf(unknown) * (1 / UnitOf(unknown))),
        .. roots.Select(_ => Graph.One),
    ];

    /// <summary>1 for an event whose seed is its result, and 0 for the others.</summary>
    public Expr? IsSolved => atInfinity is null ? null
        : closedForms.Aggregate(atInfinity.Applies * atInfinity.IsFarOut, (any, form) => any.AtLeast(form.Applies));

    /// <summary>A number that the objective cannot get below, where minima may be too far out for any other proof.</summary>
    public Expr? LeastObjective => atInfinity is null ? null : (atInfinity.LeastSquare - SmallestUsefulBound * objectiveUnit)
        .IfPositive(atInfinity.LeastSquare / objectiveUnit, Graph.Number(double.NegativeInfinity));

    /// <summary>1 if the trial masses are usable and the event is large enough to be scaled, and 0 if not.</summary>
    public Expr IsUsable()
    {
        // Squares of tiny numbers vanish, so the scale itself cannot tell such an event from an empty one.
        Expr largest = Graph.Sum(
        [
            .. terms.Data.Visibles.Select(p => p[0]),
            .. terms.Data.Missing.SelectMany(p => p).Select(part => part.Abs()),
            .. Stated.StartingMasses(),
        ]);
        Expr usable = Stated.HasUsableMasses();
        return (LeastScale - largest).IfPositive(largest.IfPositive(Graph.Zero, usable), usable);
    }

    /// <summary>A lower bound on the stated objective, if the compiler knows one.</summary>
    public Expr? LeastValue() => new LowerBounds(Graph).Of(Stated.Objective);

    /// <summary>By how much an objective of this value may be off, for the stated one to be within its guarantee.</summary>
    public Expr Tolerance(Expr objective)
    {
        List<Expr> values = Wrapped(objectiveUnit * objective);
        Expr tolerance = ShareForProof * (AbsoluteTolerance * typical + RelativeTolerance * values[0].Abs());
        foreach (var (i, wrapper) in Reformulated.Wrappers.Index())
            tolerance = wrapper.InnerTolerance(values[i + 1], tolerance);

        // Where the stated objective is no number, the relative tolerance applies.
        tolerance *= 1 / objectiveUnit;
        return tolerance.IfPositive(tolerance, Graph.Number(double.PositiveInfinity));
    }

    /// <summary>
    /// The lower bound that goes with a value whose minimum the solver has proved, as docs/method.md states it.
    /// </summary>
    public Expr LeastProved(Expr value)
    {
        if (!IsMass)
            return value - ShareForProof * (AbsoluteTolerance * typical + RelativeTolerance * value.Abs());
        RisingFunction root = Reformulated.Wrappers[0];
        Expr square = ((value - root.Offset) / root.Weight.Abs()).SignedSquare();
        return root.Value(square - Newton.Tolerances.Optimality * square.Abs().AtLeast(objectiveUnit));
    }

    /// <summary>1 if the constraints without unknowns hold to nine digits, and 0 if not.</summary>
    public Expr PassesChecks() => Reformulated.Checks.Aggregate(Graph.One, (passes, check) =>
    {
        Expr difference = check.Difference.Constant;
        Expr size = check.Left.Constant.Abs().AtLeast(check.Right.Constant.Abs()).AtLeast(scale.Pow(check.Source.Dimension));
        Expr holds = (CheckedDigits * size - (check.IsEquality ? difference.Abs() : difference)).IfPositive(passes, Graph.Zero);
        return check.Condition?.Abs().IfPositive(holds, passes) ?? holds;
    });

    /// <summary>The stated problem's report at a point in the solver's units, followed by that point in the laboratory.</summary>
    public Expr[] Report(Expr[] point)
    {
        Expr[] report = Stated.Report(
            unknown => Array.IndexOf(Unknowns, unknown) is >= 0 and var i ? UnitOf(unknown) * point[i] : StartOf(unknown),
            Unknowns[..^roots.Length].Select(terms.InLaboratory));

        // At the edge of a root's domain, rounding may leave the stated objective without a value.
        if (roots.Length + Reformulated.Domains.Count > 0)
            report[0] = Wrapped(objectiveUnit * ObjectiveAt(At(point)))[0];

        // A point that bears out the closed form, as far as it can, gives way to the exact value.
        if (atInfinity is not null)
        {
            Expr room = CloseToLeast * objectiveUnit + atInfinity.LeastSquare - report[0].Squared();
            Expr isClose = room.AtLeast(atInfinity.IsFarOut);
            report[0] = (atInfinity.Applies * isClose).IfPositive(atInfinity.LeastSquare.AtLeast(0).Sqrt(), report[0]);
        }

        return [.. report, .. point[^roots.Length..]];
    }

    /// <summary>The whole objective, its squares included.</summary>
    public Expr ObjectiveAt(Expansion at) => at.Value(Objective)
        + Graph.Sum(Rows.Where(row => row.IsSquare).Select(row => 0.5 / row.Compliance! * at.Value(row.Form).Squared()));

    /// <summary>The stated objective, then what each of its wrappers leaves inside, and last the reformulated one.</summary>
    private List<Expr> Wrapped(Expr reformulated)
    {
        List<Expr> values = [reformulated];
        foreach (RisingFunction wrapper in Enumerable.Reverse(Reformulated.Wrappers))
            values.Insert(0, wrapper.Value(values[0]));
        return values;
    }

    /// <summary>The size in GeV of a step of 1 in an unknown.</summary>
    public Expr UnitOf(Unknown unknown) =>
        unknown.Particle is null ? scale.Pow(unknown.Dimension).AtLeast(Stated.StartOf(unknown).Abs()) : scale;

    private Expr SeedOf(Unknown unknown) => closedForms.Aggregate(
        atInfinity?.IsFarOut.IfPositive(atInfinity.Point[unknown.Atom], StartOf(unknown)) ?? StartOf(unknown),
        (otherwise, form) => form.Applies.IfPositive(form.Point[unknown.Atom], otherwise));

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
        return mean.IfPositive(mean, Graph.One).AtLeast(LeastScale);
    }
}
