using Optimass.Dsl.Semantics;
using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Translation;

/// <summary>A variable as the paper's methods and other optimisers take it: as stated, in the laboratory, in GeV.</summary>
internal sealed class PlainProblem
{
    public PlainProblem(BoundCard card, BoundVariable variable)
    {
        Stated = new(card, variable);
        Constraints =
            [.. Stated.Comparisons.DistinctBy(c => (c.Difference, c.IsEquality, c.Condition)).OrderBy(c => !c.IsEquality)];
        Forms = [Stated.Objective, .. Constraints.Select(c => c.WhereItApplies(Stated.Terms.Algebra, c.Difference))];
        Unknowns = Stated.UnknownsIn(Forms);
    }

    public StatedProblem Stated { get; }

    /// <summary>The equalities, and then the inequalities.</summary>
    public Comparison[] Constraints { get; }

    /// <summary>The objective, and then each constraint.</summary>
    public Form[] Forms { get; }

    public Unknown[] Unknowns { get; }

    public Expansion At(Expr[] point) => new(Stated.Terms.Graph, Forms, [.. Unknowns.Select(unknown => unknown.Atom)], point);

    public Expr[] Report(Expr[] point) =>
        Stated.Report(unknown => Array.IndexOf(Unknowns, unknown) is >= 0 and var i ? point[i] : StartOf(unknown));

    /// <summary>
    /// The configuration of least total mass (arXiv:0812.1042): the unknown particles of a system move together,
    /// with the rapidity of its visibles. Massless ones share the momentum evenly.
    /// </summary>
    public Expr StartOf(Unknown unknown)
    {
        if (unknown.Particle is not { } i)
            return Stated.StartOf(unknown);
        Parameterisation terms = Stated.Terms;
        int system = terms.Variable.Particles[i].System;
        Expr[] masses = Stated.StartingMasses(), pt = terms.MissingPt(system);
        Expr total = terms.Graph.Sum(terms.Siblings(i).Select(sibling => masses[sibling]));
        Expr pz = terms.Data.RestFrame(terms.VisiblesOf(system)).Sinh * (terms.Graph.Dot(pt, pt) + total * total).Sqrt();
        Expr share = total.IfPositive(masses[i] / total, terms.Graph.Number(1.0 / terms.Siblings(i).Length));
        return share * (unknown.Component < 3 ? pt[unknown.Component - 1] : pz);
    }
}
