using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Proving;

/// <summary>
/// An objective without the rising functions around it, each of which would be one more cone to branch on. They are kept,
/// and their inverses, to carry bounds and tolerances between this form and the card's value.
/// </summary>
internal sealed class BareObjective
{
    private readonly Algebra algebra;
    private readonly List<(Func<Expr, Expr> Apply, Func<Expr, Expr> Invert)> layers = [];

    public BareObjective(Algebra algebra, Form objective)
    {
        (this.algebra, Form) = (algebra, objective);
        while ((Inside(Form) ?? RootOfSquares(Form)) is { } inner)
            Form = inner;
    }

    public Form Form { get; }

    public Expr ToValue(Expr bare) => Enumerable.Reverse(layers).Aggregate(bare, (inner, layer) => layer.Apply(inner));

    public Expr ToBare(Expr value) => layers.Aggregate(value, (outer, layer) => layer.Invert(outer));

    /// <summary>For c + w F(u) with a rising F: u, or -u if w is negative.</summary>
    private Form? Inside(Form form)
    {
        if (form.Terms is not [var (weight, atom)] || !(weight.IsNumber || weight.Sign == Sign.Positive)
            || Peel(atom) is not var (inner, apply, invert))
        {
            return null;
        }

        double sign = weight is { IsNumber: true, Value: < 0 } ? -1 : 1;
        layers.Add((
            bare => form.Constant + weight * apply(sign * bare),
            value => sign * invert((value - form.Constant) / weight)));
        return sign * inner;
    }

    /// <summary>An atom as a rising function of a form, extended to all numbers, and that function's inverse.</summary>
    private (Form Inner, Func<Expr, Expr> Apply, Func<Expr, Expr> Invert)? Peel(Atom atom)
    {
        Graph graph = algebra.Graph;
        Form[] u = atom.Arguments;
        if (atom.Function == Function.SignedRoot)
            return (u[0], x => Function.SignedRoot.Value([x]), y => y.SignedSquare());
        if (atom.Function == Function.TimelikeRoot || atom.Function == Function.Sqrt)
            return (u[0], x => x.AtLeast(0).Sqrt(), y => y.SignedSquare());
        if (atom.Function == Function.Log)
            return (u[0], x => graph.Apply(Op.Log, x.AtLeast(0)), y => graph.Apply(Op.Exp, y));
        if (atom.Function == Function.Exp)
            return (u[0], x => graph.Apply(Op.Exp, x), y => graph.Apply(Op.Log, y.AtLeast(0)));
        return null;
    }

    /// <summary>The root of a chi-square is one norm in place of a cone for each term.</summary>
    private Form? RootOfSquares(Form form)
    {
        if (form.IsConstant || !form.Terms.All(term => term.Atom.Function == Function.Square && term.Weight.Sign != Sign.Any))
            return null;
        layers.Add((root => form.Constant + root.AtLeast(0).Squared(), value => (value - form.Constant).AtLeast(0).Sqrt()));
        return algebra.Norm([.. form.Terms.Select(term => term.Weight.Sqrt() * term.Atom.Arguments[0])]);
    }
}
