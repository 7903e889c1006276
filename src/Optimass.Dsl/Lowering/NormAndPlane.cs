using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Lowering;

/// <summary>c + w |(u, m)| + b.u, where only u varies. The squared mass of visibles and one invisible has this shape.</summary>
internal sealed record NormAndPlane(Expr C, Expr W, Form[] U, Expr M2, Expr[] B)
{
    /// <summary>By so much, rounding in a boost may make a massless visible's momentum exceed its energy.</summary>
    private const double SpaceLike = 1e-9;

    /// <summary>w^2 - b.b, which goes as the visibles' squared mass.</summary>
    public Expr Gap => W.Squared() - C.Graph.Dot(B, B);

    /// <summary>c + |m| sqrt(w^2 - b.b), or minus infinity if |b| exceeds w.</summary>
    public Expr LeastValue => (C.Graph.Dot(B, B) - (1 + SpaceLike) * W.SignedSquare())
        .IfPositive(C.Graph.Number(double.NegativeInfinity), C + (M2 * Gap.AtLeast(0)).Sqrt());

    public static NormAndPlane? Of(Form form)
    {
        if (form.Terms.Where(term => term.Atom.Function is not null).ToArray() is not [var norm]
            || norm.Atom.Function != Function.Norm)
            return null;
        Graph graph = form.Constant.Graph;
        Form rest = form - new Form(norm.Weight, norm.Atom);
        Form[] u = [.. norm.Atom.Arguments.Where(part => !part.IsConstant)];
        var b = new Expr[u.Length];
        foreach (var (i, part) in u.Index())
        {
            b[i] = (Array.Find(rest.Terms, term => term.Atom == part.Terms[0].Atom)?.Weight ?? graph.Zero) / part.Terms[0].Weight;
            rest -= b[i] * part;
        }

        Expr m2 = graph.Sum(norm.Atom.Arguments.Where(part => part.IsConstant).Select(part => part.Constant.Squared()));
        return rest.IsConstant ? new(rest.Constant, norm.Weight, u, m2, b) : null;
    }
}
