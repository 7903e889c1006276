using Optimass.Dsl.Lowering;
using Optimass.Dsl.Proving;
using Optimass.Dsl.Semantics;
using Optimass.Dsl.Symbolics;
using static Optimass.Dsl.Emit.CSharpText;

namespace Optimass.Dsl.Emit;

/// <summary>Writes a variable's <see cref="Kernels.ConicKernel"/>.</summary>
internal static class ConicClass
{
    public static string Write(string name, BoundCard card, BoundVariable variable, MethodWriter writer)
    {
        var newton = new NewtonProblem(card, variable);
        string[] unknowns = [.. newton.Unknowns.Intersect(newton.Stated.Terms.Unknowns).Select(unknown => unknown.Name)];
        var problem = new ConicProblem(card, variable, unknowns);
        bool applies = problem.Obstacle is null;
        var schedule = new Schedule(
            [.. SharedStages(newton, problem), .. applies ? ConicStages(problem) : []], problem.Units.Count);
        var (methods, calls) = writer.Write(name, schedule);
        string Conversion(string method) => $$"""

                        public override double {{method}}(Span<double> frame, double number)
                        {
                            fixed (double* f = frame)
                                {{calls[method]}}(f, &number);
                            return number;
                        }

            """;
        string description = !applies ? "" : $$"""

                        public override void Describe(Span<double> frame, ReadOnlySpan<double> data, Span<double> rows)
                        {
                            fixed (double* f = frame, d = data, r = rows)
                            {
                                {{calls["Units"]}}(f, d);
                                {{calls["Describe"]}}(f, d, r);
                            }
                        }
            {{Conversion("ToValue")}}{{Conversion("ToObjective")}}
            """;

        return $$"""

                // {{Quote(variable.Name)}} as linear rows and cones, for branch and bound.
                [SkipLocalsInit]
                internal static unsafe class {{name}}
                {
                    internal sealed class Kernel() : ConicKernel(
                        unknowns: {{unknowns.Length}},
                        variables: {{problem.Variables.Count}},
                        equalities: {{problem.Equalities.Count}},
                        cones: {{List(problem.Cones.Select(cone => cone.U.Length))}},
                        frameLength: {{schedule.FrameLength}},
                        obstacle: {{(problem.Obstacle is var (_, reason) ? Quote(reason) : "null")}})
                    {
                        public override double LeastProved(Span<double> frame, ReadOnlySpan<double> data, double number)
                        {
                            fixed (double* f = frame, d = data)
                            {
                                {{calls["Units"]}}(f, d);
                                {{calls["LeastProved"]}}(f, &number);
                            }

                            return number;
                        }
            {{description}}        }
            {{methods}}    }

            """;
    }

    /// <summary>The two problems have separate graphs, so the units pass through the frame.</summary>
    private static Stage[] SharedStages(NewtonProblem newton, ConicProblem problem)
    {
        var units = new Stage("Units", "Those of Newton's method, which so can start from any point.", "data");
        units.Read("data", 0, newton.Stated.Terms.Data.All);
        units.Write(Place.Frame, 0, problem.Units.Select(entry =>
            newton.UnitOf(newton.Stated.Terms.Unknowns.Find(unknown => unknown.Name == entry.Name)!)));
        return [units, Conversion("LeastProved", "The bound that goes with a proved value.", newton.Graph, newton.LeastProved)];
    }

    private static Stage[] ConicStages(ConicProblem problem)
    {
        var describe = new Stage("Describe", "The rows, and which cones need branching.", "data", "rows");
        describe.Read("data", 0, problem.Stated.Terms.Data.All);
        describe.Read(Place.Frame, 0, [.. problem.Units.Select(entry => entry.Unit)]);
        Graph graph = problem.Stated.Terms.Graph;
        IEnumerable<Expr> Coefficients(Form row) => problem.Variables
            .Select(atom => Array.Find(row.Terms, term => term.Atom == atom)?.Weight ?? graph.Zero).Append(row.Constant);
        IEnumerable<Expr> flags = problem.Cones.Select(cone => cone.NeedsBranching);
        describe.Write("rows", 0, problem.Rows.SelectMany(Coefficients).Concat(flags));
        describe.Writes.RemoveAll(write => write.Value.Is(0));
        return
        [
            describe,
            Conversion("ToValue", "From the objective's row to the card's value.", graph, problem.Bare.ToValue),
            Conversion("ToObjective", "And back.", graph, problem.Bare.ToBare),
        ];
    }

    private static Stage Conversion(string name, string purpose, Graph graph, Func<Expr, Expr> convert)
    {
        var stage = new Stage(name, purpose, "number");
        stage.Write("number", 0, stage.Read("number", 0, [graph.Input("given")]).Select(convert));
        return stage;
    }
}
