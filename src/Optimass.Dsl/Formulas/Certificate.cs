using Optimass.Dsl.Lowering;
using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Formulas;

/// <summary>
/// The proof, which rests on the point and its duals alone, and not on how they were found. From the outside in, each atom
/// of L = f + lambda.c is replaced by a tangent plane. Where every convex atom has a weight from zero up, and every concave
/// one from zero down, the result lies below L everywhere, and L is at most f wherever the constraints hold.
/// So f(y) >= Bound - Residual |y - x| / sqrt(1 + x.x) at every feasible y.
/// </summary>
internal sealed class Certificate
{
    public Certificate(NewtonProblem problem, Expr[] x, Expr[] multipliers, Expr[] storedDuals)
    {
        Graph graph = problem.Graph;
        Expansion at = problem.At(x);
        Objective = at.Value(problem.Objective);
        Violation = graph.Sum(problem.Rows.Select(row =>
            row.IsEquality ? at.Value(row.Form).Abs() : at.Value(row.Form).AtLeast(0)));
        (Bound, Residual) = (graph.Number(double.NegativeInfinity), graph.Zero);

        // The logarithm of what cannot be told from zero is no minimum.
        if (problem.Reformulated.IsUnderLogarithm)
            Objective = (-1e-24 + Objective).IfPositive(Objective, graph.Number(double.NegativeInfinity));
        if (problem.Obstacle is not null)
            return;

        Dictionary<Atom, Expr[]> duals = Duals.Deal(problem, storedDuals);
        Expr[] weights = [graph.One, .. multipliers];
        Expr[] Slopes(Atom atom) => duals.GetValueOrDefault(atom) ?? at.Slopes(atom);
        Dictionary<Atom, Expr> adjoints = at.Adjoints(weights.Zip(problem.Forms), Slopes);
        Bound = graph.Dot(weights, problem.Forms.Select(at.Value))
            - graph.Sum(duals.Select(pair => adjoints[pair.Key].Abs() * Clearance(at, pair.Key, pair.Value)));

        // A weight of the wrong sign is charged like a slope that is left over, so one of rounding's size is forgiven.
        Expr wrongSigns = graph.Sum(at.Atoms.Select(atom => WrongWeight(atom, adjoints[atom])));
        Expr slope = graph.Sum(problem.Unknowns.Select(unknown => adjoints[unknown.Atom].Abs()));
        Residual = (slope + 2 * wrongSigns) * (1 + graph.Dot(x, x)).Sqrt();
    }

    public Expr Objective { get; }

    /// <summary>The summed amounts by which the constraints fail.</summary>
    public Expr Violation { get; }

    public Expr Bound { get; }

    public Expr Residual { get; }

    /// <summary>Unlike a norm or a root, a square or an exponential outgrows any slope, so it is charged far more.</summary>
    private static Expr WrongWeight(Atom atom, Expr weight) =>
        (atom.Function == Function.Square || atom.Function == Function.Exp ? 1e8 : 1)
        * (atom.Function!.Curvature == Curvature.Convex ? -weight : weight).AtLeast(0);

    /// <summary>
    /// How far an atom lies above its tangent plane of slope beta:
    /// |(u, m)| >= beta.u + |m| sqrt(1 - beta.beta), and u^2 >= beta u - beta^2 / 4.
    /// </summary>
    private static Expr Clearance(Expansion at, Atom atom, Expr[] beta)
    {
        Graph graph = beta[0].Graph;
        Expr[] u = at.Arguments(atom);
        return atom.Function == Function.Norm
            ? at.Value(atom) - graph.Dot(beta, u) - (at.FixedSquare(atom) * (1 - graph.Dot(beta, beta)).AtLeast(0)).Sqrt()
            : (u[0] - 0.5 * beta[0]).Squared();
    }
}
