using Optimass.Dsl.Formulas;
using Optimass.Dsl.Lowering;
using Optimass.Dsl.Symbolics;
using Optimass.Kernels;

namespace Optimass.Dsl.Emit;

/// <summary>Ties the formulas of a Newton iteration to the stages and slots of a <see cref="LaneKernel"/>.</summary>
internal sealed class NewtonStages
{
    /// <summary>How many times its own size a point may grow in one step.</summary>
    private const double FarthestTrial = 4;

    private readonly NewtonProblem problem;
    private readonly Graph graph;

    public NewtonStages(NewtonProblem problem)
    {
        (this.problem, graph) = (problem, problem.Graph);
        Shape = new(problem.Unknowns.Length, problem.Rows.Length, Duals.CountFor(problem), 0, 0);
        Stage step = new("Step", "The merit, and Newton's step."),
            trial = new("Trial", "The merit at x + t (step + t bend)."),
            correct = new("Correct", "The bend, a second-order correction, where the trial was rejected."),
            advance = new("Advance", "Moves to the trial point, and updates the duals.");

        Expr[] x = Read(step, Shape.FirstUnknown, Shape.Unknowns), multipliers = Read(step, Shape.FirstMultiplier, Shape.Rows);
        Expr[] predicted = Read(step, Shape.FirstPrediction, Shape.Rows);
        var merit = new Merit(problem, multipliers, Read(step, Slot.Mu), Read(step, Slot.Eps));
        var newton = new NewtonStep(problem, merit, x, predicted, Read(step, Shape.FirstDual, Shape.Duals),
            Read(step, Slot.Doubt), Read(step, Slot.Damping));
        Write(step, (Slot.Objective, newton.Here.Value(problem.Objective)), (Slot.Merit, merit.Value(newton.Here)));
        Write(step, (Slot.Violation, merit.Violation(newton.Here)), (Slot.Decrement, newton.Decrement));
        Write(step, (Slot.Size2, newton.Size2), (Slot.StepSize2, graph.Dot(newton.Direction, newton.Direction)));
        step.Write(Place.Frame, Shape.FirstBend, x.Select(_ => graph.Zero));

        Expr t = Read(trial, Slot.Length);
        Expr[] bends = Read(trial, Shape.FirstBend, Shape.Unknowns);
        Expr[] next = [.. bends.Select((bend, i) => x[i] + t * (newton.Direction[i] + t * bend))];
        Expansion there = merit.At(next);

        // A bend may throw the point so far out that rounding alone makes the merit look lower.
        Expr room = FarthestTrial * FarthestTrial * newton.Size2 - graph.Dot(next, next);
        Write(trial, (Slot.TrialMerit, room.IfPositive(merit.Value(there), graph.Number(double.PositiveInfinity))));

        Expr rejected = Read(correct, Slot.Chosen);
        Expr[] corrections = newton.Bend(there, Read(correct, Slot.Length));
        correct.Write(Place.Frame, Shape.FirstBend, corrections.Select(bend => rejected.IfPositive(bend, graph.Zero)));

        Expr tightens = Read(advance, Slot.Chosen), length = Read(advance, Slot.Length);
        advance.Write(Place.Frame, Shape.FirstUnknown,
        [
            .. next,
            .. newton.Predictions.Zip(multipliers, tightens.IfPositive),
            .. newton.Predictions,
            .. newton.NextDuals(length),
        ]);

        Descent = [Prepare(), step, trial, correct, advance, Certify()];
        Report = new("Report", "The objective, the outputs and the momenta, in GeV.", "data", "report");
        Report.Read("data", 0, problem.Stated.Terms.Data.All);
        Report.Write("report", 0, problem.Report(Read(Report, Shape.FirstUnknown, Shape.Unknowns)));
    }

    /// <summary>The frame's shape up to its constants, which are counted when the stages are scheduled.</summary>
    public FrameShape Shape { get; }

    public Stage[] Descent { get; }

    /// <summary>Reads the event afresh, so that what only the outputs need is not carried through the descent.</summary>
    public Stage Report { get; }

    private Stage Prepare()
    {
        var stage = new Stage("Prepare", "What depends on the event alone, and the first starting point.", "data");
        stage.Read("data", 0, problem.Stated.Terms.Data.All);
        Write(stage, (Slot.HasUsableMasses, problem.Stated.HasUsableMasses()), (Slot.PassesChecks, problem.PassesChecks()));
        stage.Write(Place.Frame, Shape.FirstUnknown, problem.Seed());
        return stage;
    }

    private Stage Certify()
    {
        var stage = new Stage("Certify", "The objective and the constraints without rounding, and the dual bound.");
        var certificate = new Certificate(problem,
            Read(stage, Shape.FirstUnknown, Shape.Unknowns),
            Read(stage, Shape.FirstPrediction, Shape.Rows),
            Read(stage, Shape.FirstDual, Shape.Duals));
        Write(stage, (Slot.Objective, certificate.Objective), (Slot.Violation, certificate.Violation));
        Write(stage, (Slot.Bound, certificate.Bound), (Slot.Residual, certificate.Residual));
        return stage;
    }

    private static Place PlaceOf(Slot slot) => new(Place.Frame, (int)slot, $"(int)Slot.{slot}");

    private static void Write(Stage stage, params (Slot Slot, Expr Value)[] values) =>
        stage.Writes.AddRange(values.Select(pair => (pair.Value, PlaceOf(pair.Slot))));

    private Expr[] Read(Stage stage, int first, int count) => stage.Read(Place.Frame, first, graph.Inputs("slot", count));

    private Expr Read(Stage stage, Slot slot)
    {
        stage.Reads.Add((graph.Input($"{slot}"), PlaceOf(slot)));
        return stage.Reads[^1].Input;
    }
}
