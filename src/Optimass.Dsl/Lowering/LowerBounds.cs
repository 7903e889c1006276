using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Lowering;

/// <summary>
/// Numbers that forms cannot get below, wherever the unknowns are. For a parent's mass, that is the mass of its visibles
/// plus the trial mass. Null stands for none.
/// </summary>
internal sealed class LowerBounds(Graph graph)
{
    private readonly Dictionary<Atom, Expr?> known = [];

    public Expr? Of(Form form)
    {
        if (NormAndPlane.Of(form) is { } shape)
            return shape.LeastValue;
        return Array.TrueForAll(form.Terms, term => term.Weight.Sign != Sign.Any && Of(term.Atom) is not null)
            ? form.Constant + graph.Sum(form.Terms.Select(term => term.Weight * Of(term.Atom)!))
            : null;
    }

    private Expr? Of(Atom atom) => known.TryGetValue(atom, out Expr? bound) ? bound : known[atom] =
        atom.Function == Function.Max
            ? atom.Arguments.Select(Of).OfType<Expr>().DefaultIfEmpty().Aggregate((a, b) => a!.AtLeast(b!))
        : atom.Function == Function.TimelikeRoot ? atom.Function.Value([Of(atom.Arguments[0]) ?? graph.Zero])
        : atom.Function == Function.Square || atom.Function == Function.Norm ? graph.Zero
        : null;
}
