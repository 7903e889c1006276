using Optimass.Dsl.Semantics;
using Optimass.Dsl.Symbolics;
using Optimass.Dsl.Translation;
using static Optimass.Dsl.Emit.CSharpText;

namespace Optimass.Dsl.Emit;

/// <summary>Writes a variable's <see cref="Kernels.ScalarKernel"/>.</summary>
internal static class ScalarClass
{
    public static string Write(string name, PlainProblem problem, MethodWriter writer)
    {
        var schedule = new Schedule(Stages(problem), 1);
        var (methods, calls) = writer.Write(name, schedule);
        static string Each(string[] spans, Func<string, string> spell) => string.Join(", ", spans.Select(spell));
        static string Named(Comparison c) => Quantity(CardText.Of(c.Source), c.Source.Dimension);
        string Override(string method, params string[] spans) => $$"""
                        public override void {{method}}(
                            Span<double> frame, ReadOnlySpan<double> x, {{Each(spans, span => $"Span<double> {span}")}})
                        {
                            fixed (double* f = frame, p = x, {{Each(spans, span => $"{span[0]} = {span}")}})
                                {{calls[method]}}(f, p, {{Each(spans, span => span[..1])}});
                        }
            """;

        return $$"""

                // {{Quote(problem.Stated.Terms.Variable.Name)}} as the card states it, in GeV.
                [SkipLocalsInit]
                internal static unsafe class {{name}}
                {
                    internal sealed class Kernel() : ScalarKernel(
                        unknowns: {{List(problem.Unknowns, unknown => Quantity(unknown.Name, unknown.Dimension))}},
                        constraints: {{List(problem.Constraints, Named)}},
                        equalities: {{problem.Constraints.Count(constraint => constraint.IsEquality)}},
                        frameLength: {{schedule.FrameLength}})
                    {
                        public override bool Prepare(Span<double> frame, ReadOnlySpan<double> data, Span<double> start)
                        {
                            fixed (double* f = frame, d = data, s = start)
                                {{calls["Prepare"]}}(f, d, s);
                            return frame[0] > 0;
                        }

            {{Override("Values", "values")}}

            {{Override("Gradients", "values", "gradients")}}

            {{Override("Report", "report")}}
                    }
            {{methods}}    }

            """;
    }

    private static Stage[] Stages(PlainProblem problem)
    {
        Parameterisation terms = problem.Stated.Terms;
        Expr[] Point(Stage stage) => stage.Read("x", 0, [.. problem.Unknowns.Select(unknown => terms.Graph.Input(unknown.Name))]);

        var prepare = new Stage("Prepare", "What depends on the event alone, and the starting point.", "data", "start");
        prepare.Read("data", 0, terms.Data.All);
        prepare.Write(Place.Frame, 0, [problem.Stated.HasUsableMasses()]);
        prepare.Write("start", 0, problem.Unknowns.Select(problem.StartOf));

        var values = new Stage("Values", "The objective and the constraints.", "x", "values");
        values.Write("values", 0, problem.Forms.Select(problem.At(Point(values)).Value));

        var gradients = new Stage("Gradients", "The same, and their gradients.", "x", "values", "gradients");
        Expansion at = problem.At(Point(gradients));
        gradients.Write("values", 0, problem.Forms.Select(at.Value));
        gradients.Write("gradients", 0, problem.Forms.SelectMany(at.Gradient));

        var report = new Stage("Report", "The objective, the outputs and the momenta.", "x", "report");
        report.Write("report", 0, problem.Report(Point(report)));
        return [prepare, values, gradients, report];
    }
}
