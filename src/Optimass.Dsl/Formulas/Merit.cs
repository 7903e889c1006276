using Optimass.Dsl.Lowering;
using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Formulas;

/// <summary>
/// The augmented Lagrangian f + sum(lambda c + c^2 / (2 mu)), with each norm rounded by eps.
/// An inequality counts as c = max(c, -lambda mu), its value at the best slack.
/// </summary>
internal sealed class Merit(NewtonProblem problem, Expr[] multipliers, Expr mu, Expr eps)
{
    private readonly Graph graph = problem.Graph;
    private readonly Expr overMu = 1 / mu;

    public Expansion At(Expr[] point) => problem.At(point, eps * eps);

    public Expr Value(Expansion at) => at.Value(problem.Objective)
        + graph.Sum(Residuals(at).Select((c, j) => c * (multipliers[j] + 0.5 * overMu * c)));

    public Expr Violation(Expansion at) => graph.Sum(Residuals(at).Select(c => c.Abs()));

    /// <summary>
    /// For each row, the merit's derivative with respect to it, and the second derivative for Newton's model. An inequality
    /// that is slack, but predicted to press, takes the chord to that prediction, so that the step does not run into it.
    /// </summary>
    public (Expr Weight, Expr Stiffness)[] Response(Expansion at, Expr[] predictions) =>
    [
        .. problem.Rows.Select((_, j) => Pressure(at, j)).Select((w, j) => problem.Rows[j].IsEquality
            ? (w, overMu)
            : (w.AtLeast(0), w.IfPositive(overMu, overMu * predictions[j] / (predictions[j] - w).AtLeast(1e-300)))),
    ];

    /// <summary>
    /// A row's multiplier after it has changed by so much. One that the model overlooked starts from at most 1.
    /// </summary>
    public Expr Predict(Expansion at, int row, (Expr Weight, Expr Stiffness) response, Expr change)
    {
        Expr modelled = response.Weight + response.Stiffness * change;
        return problem.Rows[row].IsEquality
            ? modelled
            : response.Stiffness.IfPositive(modelled, (Pressure(at, row) + overMu * change).AtMost(1)).AtLeast(0);
    }

    private Expr Pressure(Expansion at, int row) => multipliers[row] + at.Value(problem.Rows[row].Form) * overMu;

    private IEnumerable<Expr> Residuals(Expansion at) =>
        problem.Rows.Select((row, j) => row.IsEquality ? at.Value(row.Form) : at.Value(row.Form).AtLeast(-multipliers[j] * mu));
}
