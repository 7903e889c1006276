using Optimass.Dsl.Lowering;
using Optimass.Kernels;
using static Optimass.Dsl.Emit.CSharpText;

namespace Optimass.Dsl.Emit;

/// <summary>Writes a variable's <see cref="LaneKernel"/>, as text that serves every vector width.</summary>
internal static class LaneClass
{
    public static string Write(string name, NewtonProblem problem, MethodWriter writer)
    {
        var stages = new NewtonStages(problem);
        var descent = new Schedule(stages.Descent, stages.Shape.FirstConstant);
        var report = new Schedule([stages.Report], descent.FrameLength);
        Schedule? equations = stages.Coefficients is { } coefficients ? new([coefficients], descent.FrameLength) : null;
        int frameLength = Math.Max(report.FrameLength, equations?.FrameLength ?? 0);
        var (methods, calls) = writer.Write(name, descent);
        var (reportMethod, reportCall) = writer.Write(name, report);
        FrameShape shape = stages.Shape;
        string Address(string call, int arrays) => $"(delegate*<{string.Concat(Enumerable.Repeat("V*, ", arrays))}void>)&{call}";
        IEnumerable<string> addresses = stages.Descent.Select(stage => Address(calls[stage.Name], stage.Arrays.Length));
        var (equationMethod, equationCall) = equations is null ? ("", []) : writer.Write(name, equations);
        string equationKernel = problem.Equations is { } system
            ? $"new({system.Coordinates}, {system.Linear.Length}, {system.Quadratic.Length}, "
                + $"{Address(equationCall[stages.Coefficients!.Name], stages.Coefficients.Arrays.Length)})"
            : "null";

        return $$"""

                // {{Quote(problem.Stated.Terms.Variable.Name)}}, an event in each lane.
                // After its named slots the frame f holds, from these slots on:
                // {{shape.FirstCorrection}} the correction, {{shape.FirstUnknown}} the unknowns, {{shape.FirstMultiplier}} the multipliers,
                // {{shape.FirstPrediction}} their predictions, {{shape.FirstDual}} the atoms' duals,
                // {{shape.FirstConstant}} the event's constants,
                // {{shape.FirstConstant + descent.Constants}} what one stage leaves for another.
                [SkipLocalsInit]
                internal static unsafe class {{name}}
                {
                    internal static LaneKernel Kernel() => new(
                        new({{shape.Unknowns}}, {{shape.Rows}}, {{shape.Duals}}, {{descent.Constants}}, {{frameLength}}),
                        unknowns: {{List(problem.Unknowns, unknown => Quote(unknown.Name))}},
                        isProvable: {{(problem.Obstacle is null ? "true" : "false")}},
                        isLogarithm: {{(problem.Reformulated.IsUnderLogarithm ? "true" : "false")}},
                        {{string.Join(",\n            ", addresses)}},
                        {{Address(reportCall[stages.Report.Name], stages.Report.Arrays.Length)}})
                    {
                        Constraints = {{problem.Rows.Count(row => !row.IsSquare)}},
                        IsDetermined = {{(problem.IsDetermined ? "true" : "false")}},
                        Equations = {{equationKernel}},
                    };
            {{methods}}{{reportMethod}}{{equationMethod}}    }

            """;
    }
}
