using Optimass.Dsl.Semantics;
using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Translation;

/// <summary>Left == Right, or else Left &lt;= Right, wherever the condition is not zero.</summary>
internal sealed record Comparison(Form Left, Form Right, bool IsEquality, Expr? Condition, BoundConstraint Source)
{
    public Form Difference => Left - Right;

    /// <summary>
    /// The form where the comparison applies, and zero elsewhere. A weight of zero would not hide a NaN, so there each function
    /// is given 1 as well. Norms and masses are always numbers, and stay the atoms that the proof knows from other forms.
    /// </summary>
    public Form WhereItApplies(Algebra algebra, Form form)
    {
        if (Condition is null)
            return form;
        Dictionary<Atom, Form> images = [];
        Form Switched(Form part, double otherwise) => algebra.Sum(
        [
            new(Condition.Abs().IfPositive(part.Constant, algebra.Graph.Number(otherwise))),
            .. part.Terms.Select(term => Condition.Abs().IfPositive(term.Weight, algebra.Graph.Zero) * images[term.Atom]),
        ]);
        bool IsKept(Atom atom) => atom.Function is null || ((atom.Function == Function.Norm || atom.Function.IsMassRoot)
            && atom.Arguments.SelectMany(u => u.Terms).All(term => images[term.Atom].Monomial?.Atom == term.Atom));

        foreach (Atom atom in Atom.In([form]))
        {
            images[atom] = IsKept(atom)
                ? new(algebra.Graph.One, atom)
                : algebra.Apply(atom.Function!, [.. atom.Arguments.Select(u => Switched(u, 1))]);
        }

        return Switched(form, 0);
    }
}

/// <summary>A variable as its card states it, in forms and in GeV.</summary>
internal sealed class StatedProblem
{
    public StatedProblem(
        BoundCard card, BoundVariable variable, Usage? usage = null, Func<Algebra, Usage, Kinematics>? makeKinematics = null)
    {
        Terms = new(card, variable, usage, makeKinematics);
        Objective = Terms.Translator.Number(variable.Objective);
        Comparisons = [.. variable.Constraints.Select(Compare), .. Terms.Fitted.Bounds];
    }

    public Parameterisation Terms { get; }

    public Form Objective { get; }

    public Comparison[] Comparisons { get; }

    /// <summary>The start of a free unknown. Pulls start at zero, as does the excess of merged particles.</summary>
    public Expr StartOf(Unknown free) => Terms.Variable.Unknowns.FirstOrDefault(named => named.Name == free.Name) is { } symbol
        ? Terms.AsMeasured.Number(symbol.Start).Constant
        : Terms.Graph.Zero;

    /// <summary>The trial masses, with the free unknowns at their starts.</summary>
    public Expr[] StartingMasses()
    {
        Unknown[] free = [.. Terms.Unknowns.Where(unknown => unknown.Particle is null)];
        Form[] masses = [.. Terms.Particles.Select(particle => particle.Unknown!.Mass)];
        var start = new Expansion(Terms.Graph, masses, [.. free.Select(unknown => unknown.Atom)], free.Select(StartOf));
        return [.. masses.Select(mass => start.Value(mass).Abs())];
    }

    /// <summary>1 if every fixed trial mass is a number from zero up and the resolutions are sound, and 0 if not.</summary>
    public Expr HasUsableMasses() => Terms.Particles.Select(particle => particle.Unknown!.Mass).Where(mass => mass.IsConstant)
        .Select(mass => double.Epsilon + mass.Constant).Concat(Terms.Fitted.Checks.Select(check => check.IsSound))
        .Aggregate(Terms.Graph.One, (usable, isSound) => isSound.IfPositive(usable, Terms.Graph.Zero));

    /// <summary>The unknowns that the forms depend on.</summary>
    public Unknown[] UnknownsIn(IEnumerable<Form> forms)
    {
        HashSet<Atom> used = [.. Atom.In(forms)];
        return [.. Terms.Unknowns.Where(unknown => used.Contains(unknown.Atom))];
    }

    /// <summary>The objective, each output, the unknown and fitted momenta and any further forms, at a point.</summary>
    public Expr[] Report(Func<Unknown, Expr> point, params IEnumerable<Form> further)
    {
        Form[] forms =
        [
            Objective,
            .. Terms.Variable.Outputs.Select(output => Terms.Translator.Number(output.Value)),
            .. Terms.Particles.SelectMany(particle => particle.Components),
            .. FittedEvent.VisiblesOf(Terms.Variable).SelectMany(p => Terms.Fitted.Visible(Terms.Data.Places[p]).Components),
            .. further,
        ];
        Atom[] unknowns = [.. Terms.Unknowns.Select(unknown => unknown.Atom)];
        Expr[] values = [.. Terms.Unknowns.Select(point)];
        var merged = new Expansion(Terms.Graph, Terms.Sums.SelectMany(sum => sum.Total.Components), unknowns, values);
        unknowns = [.. unknowns, .. Terms.Sums.SelectMany(sum => sum.Placeholders)];
        values = [.. values, .. Terms.Sums.SelectMany(sum => sum.Split(merged))];
        if (Terms.Translator.Uncertainties is [_, ..] wanted)
        {
            var propagation = new Propagation(this, wanted.Select(entry => entry.Number), unknowns, values);
            unknowns = [.. unknowns, .. wanted.Select(entry => entry.Placeholder)];
            values = [.. values, .. wanted.Select(entry => propagation.Deviation(entry.Number))];
        }

        var at = new Expansion(Terms.Graph, forms, unknowns, values);
        return [.. forms.Select(at.Value)];
    }

    private Comparison Compare(BoundConstraint constraint)
    {
        Form left = Terms.Translator.Number(constraint.Left), right = Terms.Translator.Number(constraint.Right);
        Expr? condition = constraint.Condition is null ? null : Terms.AsMeasured.Number(constraint.Condition).Constant;
        return constraint.Relation == Relation.AtLeast
            ? new(right, left, false, condition, constraint)
            : new(left, right, constraint.Relation == Relation.Equal, condition, constraint);
    }
}
