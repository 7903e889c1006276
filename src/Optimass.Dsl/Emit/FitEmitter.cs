using Optimass.Dsl.Fitting;
using Optimass.Dsl.Lowering;
using Optimass.Dsl.Semantics;
using Optimass.Dsl.Translation;
using static Optimass.Dsl.Emit.CSharpText;

namespace Optimass.Dsl.Emit;

/// <summary>Writes what a card needs beside its general kernels for the variables that have a <c>fit</c>.</summary>
internal sealed class FitEmitter
{
    public FitEmitter(BoundCard card, IReadOnlyList<BoundVariable> variables, IReadOnlyList<int> widths)
    {
        var (laneWriter, scalarWriter) = (new MethodWriter(Dialect.Lanes), new MethodWriter(Dialect.Scalar));
        string kernels = "", faults = "";
        foreach (var (i, variable) in variables.Index().Where(pair => pair.Item.Fits.Count > 0))
        {
            Scalars += Faults($"Faults{i}", new StatedProblem(card, variable).Terms, scalarWriter);
            faults += $"            {i} => Faults{i}.Find(data),\n";
            if (widths.Count == 0 || FitProblem.Find(new NewtonProblem(card, variable)) is not { } problem)
                continue;
            Lanes += FitClass.Write($"Fit{i}", problem, laneWriter);
            kernels += string.Concat(widths.Select(bits => $"            ({i}, {bits}) => Lanes{bits}.Fit{i}.Kernel(),\n"));
        }

        Members = faults.Length == 0 ? "" : $$"""
                    public FitKernel CreateFitKernel(int variable, int bits) => (variable, bits) switch
                    {
            {{kernels}}            _ => null,
                    };

                    public string FindFitFault(int variable, ReadOnlySpan<double> data) => variable switch
                    {
            {{faults}}            _ => null,
                    };


            """;
    }

    /// <summary>What follows the base of the card's class.</summary>
    public string Interface => Members.Length == 0 ? "" : $", {nameof(Kernels.IFittingCard)}";

    /// <summary>For the card's class.</summary>
    public string Members { get; }

    /// <summary>For the card's namespace.</summary>
    public string Scalars { get; } = "";

    /// <summary>For the namespace of each vector width.</summary>
    public string Lanes { get; } = "";

    private static string Faults(string name, Parameterisation terms, MethodWriter writer)
    {
        var checks = terms.Fitted.Checks;
        var stage = new Stage("Check", "For each cause, a number that is above zero unless it holds.", "data", "sound");
        stage.Read("data", 0, terms.Data.All);
        stage.Write("sound", 0, checks.Select(check => check.IsSound));
        var schedule = new Schedule([stage], 1);
        var (method, calls) = writer.Write(name, schedule);
        return $$"""

                // What can be wrong with the resolutions of {{Quote(terms.Variable.Name)}}.
                internal static unsafe class {{name}}
                {
                    private static readonly string[] Causes =
                        {{List(checks, check => Quote($"In {terms.Variable.Name}, {check.Cause}."))}};

                    internal static string Find(ReadOnlySpan<double> data)
                    {
                        var sound = new double[Causes.Length];
                        fixed (double* f = new double[{{schedule.FrameLength}}], d = data, s = sound)
                            {{calls[stage.Name]}}(f, d, s);
                        for (int i = 0; i < sound.Length; i++)
                        {
                            if (!(sound[i] > 0))
                                return Causes[i];
                        }

                        return null;
                    }
            {{method}}    }

            """;
    }
}
