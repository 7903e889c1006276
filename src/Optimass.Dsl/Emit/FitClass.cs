using Optimass.Dsl.Fitting;
using Optimass.Kernels;
using static Optimass.Dsl.Emit.CSharpText;

namespace Optimass.Dsl.Emit;

/// <summary>Writes a variable's <see cref="FitKernel"/>, as text that serves every vector width.</summary>
internal static class FitClass
{
    public static string Write(string name, FitProblem problem, MethodWriter writer)
    {
        var stages = new FitStages(problem);
        FitShape shape = stages.Shape;
        var descent = new Schedule(stages.Descent, shape.FirstConstant);
        var report = new Schedule([stages.Report], descent.FrameLength);
        var (methods, calls) = writer.Write(name, descent);
        var (reportMethod, reportCall) = writer.Write(name, report);
        static string Address(Stage stage, Dictionary<string, string> calls) =>
            $"(delegate*<{string.Concat(stage.Arrays.Select(_ => "V*, "))}void>)&{calls[stage.Name]}";

        return $$"""

                // {{Quote(problem.General.Stated.Terms.Variable.Name)}} as a least-squares fit, an assignment in each lane.
                // The frame f is laid out by FitShape. From slot {{shape.FirstConstant}} on it holds the event's constants.
                [SkipLocalsInit]
                internal static unsafe class {{name}}
                {
                    internal static FitKernel Kernel() => new(
                        new({{shape.Pulls}}, {{shape.Bounded}}, {{shape.Rows}}, {{shape.Free}}, {{shape.Starts}},
                            {{report.FrameLength}}),
                        weight: {{Dialect.Literal(problem.Weight)}},
                        {{string.Join(",\n            ", stages.Descent.Select(stage => Address(stage, calls)))}},
                        {{Address(stages.Report, reportCall)}});
            {{methods}}{{reportMethod}}    }

            """;
    }
}
