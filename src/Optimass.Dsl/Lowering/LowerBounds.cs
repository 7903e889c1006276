using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Lowering;

/// <summary>
/// Numbers that forms cannot get below, wherever the unknowns are. For a parent's mass, that is the mass of its visibles
/// plus the trial mass. Null stands for none.
/// </summary>
internal sealed class LowerBounds(Graph graph)
{
    /// <summary>By so much, rounding in a boost may make a massless visible's momentum exceed its energy.</summary>
    private const double SpaceLike = 1e-9;

    private readonly Dictionary<Atom, Expr?> known = [];

    public Expr? Of(Form form)
    {
        if (form.Terms.Where(term => term.Atom.Function is not null).ToArray() is [var only]
            && only.Atom.Function == Function.Norm && form.Terms.Length > 1)
            return OfNormAndPlane(form, only);
        return Array.TrueForAll(form.Terms, term => term.Weight.Sign != Sign.Any && Of(term.Atom) is not null)
            ? form.Constant + graph.Sum(form.Terms.Select(term => term.Weight * Of(term.Atom)!))
            : null;
    }

    private Expr? Of(Atom atom) => known.TryGetValue(atom, out Expr? bound) ? bound : known[atom] =
        atom.Function == Function.Max ? atom.Arguments.Select(Of).OfType<Expr>().DefaultIfEmpty().Aggregate((a, b) => a!.AtLeast(b!))
        : atom.Function == Function.TimelikeRoot ? atom.Function.Value([Of(atom.Arguments[0]) ?? graph.Zero])
        : atom.Function == Function.Square || atom.Function == Function.Norm ? graph.Zero
        : null;

    /// <summary>w |(u, m)| + b.u is at least |m| sqrt(w^2 - b.b), if |b| is at most w.</summary>
    private Expr? OfNormAndPlane(Form form, Term norm)
    {
        Form rest = form - new Form(norm.Weight, norm.Atom);
        Expr b2 = graph.Zero, m2 = graph.Zero;
        foreach (Form u in norm.Atom.Arguments)
        {
            if (u.IsConstant)
            {
                m2 += u.Constant.Squared();
                continue;
            }

            Expr b = (Array.Find(rest.Terms, term => term.Atom == u.Terms[0].Atom)?.Weight ?? graph.Zero) / u.Terms[0].Weight;
            (rest, b2) = (rest - b * u, b2 + b * b);
        }

        Expr least = rest.Constant + (m2 * (norm.Weight.Squared() - b2).AtLeast(0)).Sqrt();
        return rest.IsConstant
            ? (b2.Sqrt() - (1 + SpaceLike) * norm.Weight).IfPositive(graph.Number(double.NegativeInfinity), least)
            : null;
    }
}
