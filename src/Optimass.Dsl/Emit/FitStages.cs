using Optimass.Dsl.Fitting;
using Optimass.Dsl.Symbolics;
using Optimass.Dsl.Translation;
using Optimass.Kernels;

namespace Optimass.Dsl.Emit;

/// <summary>
/// The stages of a <see cref="FitKernel"/>. They linearise the conditions for a minimum of L = z.z / 2 + lambda.c,
/// where z are the pulls and c the rows.
/// </summary>
internal sealed class FitStages
{
    /// <summary>A free unknown that the rows barely hold moves as if it were measured to 30 of its units.</summary>
    private const double LeastFreePivot = 1e-3;

    /// <summary>The exact rows must vanish within this many sigmas. For a jet, that is about 1 keV.</summary>
    private const double RowTolerance = 1e-7;

    private readonly FitProblem problem;
    private readonly Graph graph;
    private readonly EventData data;

    public FitStages(FitProblem problem)
    {
        (this.problem, graph, data) = (problem, problem.General.Graph, problem.General.Stated.Terms.Data);
        int starts = problem.Starts.Count();
        Shape = new(problem.Pulls.Length, problem.Floors.Length, problem.Rows.Length, problem.Free.Length, starts, Length: 0);
        Descent = [Prepare(), GaussNewton(), Linearise(), Trial()];
        Report = MakeReport();
    }

    /// <summary>The frame's shape, but for its length, which is known when the stages are scheduled.</summary>
    public FitShape Shape { get; }

    public Stage[] Descent { get; }

    public Stage Report { get; }

    private Stage Prepare()
    {
        var stage = new Stage("Prepare", "What depends on the event alone, and the starts.", "data");
        stage.Read("data", 0, data.All);
        Expr offset = problem.General.Stated.Objective.Constant;
        Expr isUsable = problem.General.IsUsable() * problem.General.PassesChecks();
        stage.Write(Place.Frame, FitShape.Offset, [isUsable.IfPositive(offset, graph.Number(double.NaN))]);
        stage.Write(Place.Frame, Shape.FirstFloor, problem.Floors);
        stage.Write(Place.Frame, Shape.FirstStart, problem.Starts.SelectMany(start => start));
        return stage;
    }

    /// <summary>Of all curvature only the invisibles' counts. A soft one turns far, and the steps would swing.</summary>
    private Stage GaussNewton()
    {
        var stage = new Stage("GaussNewton", "The Gauss-Newton step, through the Schur complement.");
        var (point, x, at, hessian) = Expand(stage);
        Expr[][] turns = [.. problem.Energies.SelectMany(energy => Turns(at, energy, hessian.AdjointOf(energy)))];
        var matrix = new KktMatrix(graph, Shape.Pulls, x.Length, (a, b) => a == b && a < Shape.Pulls ? graph.One : graph.Zero,
            [.. Jacobian(at), .. turns], turns.Length);

        // Solving for the new multipliers, in place of their change, spares the product J' lambda.
        Expr[] gradient = [.. x.Select((value, i) => i < Shape.Pulls ? value : graph.Zero)];
        Expr[] residual = matrix.Arrange(gradient, [.. problem.Rows.Select(at.Value), .. turns.Select(_ => graph.Zero)]);
        Expr[] solved = matrix.Factor(_ => LeastFreePivot)([.. residual.Select(part => -part)]);
        solved = [.. solved[..(Shape.Pulls + Shape.Rows)], .. solved[^Shape.Free..]];
        stage.Write(Place.Frame, Shape.FirstStep, solved.Select((value, i) => Shape.IsRow(i) ? value - point[i] : value));
        return stage;
    }

    /// <summary>
    /// An energy with the weight w has the curvature w / E across its momentum. Where that is positive, this gives it as the
    /// squares of two gradients, of the momentum along the azimuth and along the polar angle.
    /// </summary>
    private static Expr[][] Turns(Expansion at, Atom energy, Expr weight)
    {
        Expr[] q = at.Arguments(energy), v = at.Slopes(energy);
        Expr pt2 = (q[0] * q[0] + q[1] * q[1]).AtLeast(1e-100), overEnergy = 1 / at.Value(energy).AtLeast(1e-300);
        Expr size = (weight.AtLeast(0) * overEnergy / pt2).Sqrt(), x = size * q[0], y = size * q[1];
        Expr[][] gradients = [.. energy.Arguments[..3].Select(at.Gradient)];
        return [at.Combine([-y, x], gradients), at.Combine([v[2] * x, v[2] * y, -size * pt2 * overEnergy], gradients)];
    }

    private Stage Linearise()
    {
        var stage = new Stage("Linearise", "The gradient of the Lagrangian, and its matrix of second derivatives.");
        var (_, x, at, hessian) = Expand(stage);
        Atom[] unknowns = problem.Unknowns;
        Expr Entry(int a, int b) => (a == b && a < Shape.Pulls ? 1 : 0) + hessian[unknowns[a], unknowns[b]];
        var matrix = new KktMatrix(graph, Shape.Pulls, x.Length, Entry, Jacobian(at));
        Expr[] gradient = [.. x.Select((value, i) => hessian.AdjointOf(unknowns[i]) + (i < Shape.Pulls ? value : graph.Zero))];
        stage.Write(Place.Frame, Shape.FirstResidual, matrix.Arrange(gradient, problem.Rows.Select(at.Value)));
        stage.Write(Place.Frame, Shape.FirstRowUnit, matrix.GradientSquares.Select(square => 1 / square.Sqrt()));
        stage.Write(Place.Frame, Shape.FirstEntry, matrix.Lower.SelectMany(row => row));
        return stage;
    }

    private Stage Trial()
    {
        var stage = new Stage("Trial", "The rows at the trial point.");
        Expr[] point = stage.Read(Place.Frame, Shape.FirstTrial, graph.Inputs("trial", Shape.Size));
        var at = new Expansion(graph, problem.Rows, problem.Unknowns, Unknowns(point));
        stage.Write(Place.Frame, Shape.FirstTrialRow, problem.Rows.Select(at.Value));
        return stage;
    }

    private Stage MakeReport()
    {
        var stage = new Stage("Report", "The variable's report, and then whether every constraint holds.", "data", "report");
        stage.Read("data", 0, data.All);
        Expr[] units = [.. problem.Pulls.Select(_ => graph.One), .. problem.Free.Select(unknown => unknown.Unit)];
        Expr[] x = [.. Unknowns(ReadPoint(stage)).Zip(units, graph.Multiply)];
        StatedProblem stated = problem.General.Stated;
        Atom[] unknowns = problem.Unknowns;
        Expr ValueOf(Unknown unknown) => Array.IndexOf(unknowns, unknown.Atom) is >= 0 and var i ? x[i] : stated.StartOf(unknown);

        Form[] inequalities = [.. problem.General.Reformulated.Constraints.Where(c => !c.IsEquality)
            .Select(c => c.WhereItApplies(stated.Terms.Algebra, c.Difference))];
        Unknown[] idle = [.. stated.Terms.Unknowns.Where(unknown => !unknowns.Contains(unknown.Atom))];
        var at = new Expansion(graph, [.. problem.ExactRows, .. inequalities],
            [.. unknowns, .. idle.Select(u => u.Atom)], [.. x, .. idle.Select(ValueOf)]);
        Expr Room(Form row) =>
            RowTolerance * RowTolerance * graph.Sum(at.Gradient(row).Zip(units, (slope, unit) => (slope * unit).Squared()))
            - at.Value(row).Squared();
        Expr holds = problem.ExactRows.Select(Room).Concat(inequalities.Select(form => -at.Value(form)))
            .Aggregate(graph.One, (all, room) => (double.Epsilon + room).IfPositive(all, graph.Zero));
        stage.Write("report", 0, [.. stated.Report(ValueOf), holds]);
        return stage;
    }

    private Expr[] ReadPoint(Stage stage) => stage.Read(Place.Frame, FitShape.FirstUnknown, graph.Inputs("slot", Shape.Size));

    private Expr[] Unknowns(Expr[] point) => [.. point.Where((_, i) => !Shape.IsRow(i))];

    private Expr[][] Jacobian(Expansion at) =>
    [
        .. problem.Rows.Select(row => at.Adjoints([(graph.One, row)], at.Slopes))
            .Select(adjoints => problem.Unknowns.Select(unknown => adjoints[unknown]).ToArray()),
    ];

    /// <summary>Each stage reads the point afresh, so that it computes only what it needs.</summary>
    private (Expr[] Point, Expr[] X, Expansion At, SparseHessian Hessian) Expand(Stage stage)
    {
        Expr[] point = ReadPoint(stage), x = Unknowns(point);
        var at = new Expansion(graph, problem.Rows, problem.Unknowns, x);
        return (point, x, at, new(graph, at, point.Skip(Shape.Pulls).Zip(problem.Rows)));
    }
}
