using Optimass.Kernels;

namespace Optimass.Solving;

/// <summary>One variable with its parameters fixed: all that a solver needs besides events.</summary>
/// <param name="Model">The compiled card.</param>
/// <param name="Index">The variable's place in the model.</param>
/// <param name="Parameters">The value of every parameter.</param>
internal sealed record VariableJob(Model Model, int Index, double[] Parameters)
{
    public VariableLayout Layout => Model.Layout.Variables[Index];

    /// <summary>The numbers of a candidate: the visibles, the missing momenta, the inputs and the derived numbers.</summary>
    public int Width => Model.Layout.ColumnCount + Layout.Derived;
}

/// <summary>One outer iteration. The phases are the paper's: 1 tightens the penalty, 2 updates the multipliers, 3 ends.</summary>
internal sealed record TraceStep(
    int Phase, double Mu, double[] Multipliers, double Violation, double Tolerance, double[] Point, double Value);

/// <summary>The outer iterations of one minimisation, with the names of the numbers in each point.</summary>
internal sealed record Trace(string[] PointNames, IReadOnlyList<TraceStep> Steps)
{
    /// <summary>The paper's eta*, for a solver that has one.</summary>
    public double? FinalTolerance { get; init; }
}

/// <summary>Minimises one variable. An instance holds scratch space, so it serves one thread at a time.</summary>
internal interface IVariableSolver
{
    /// <summary>Gives each event its status and its best minima. The solutions come cleared.</summary>
    void Solve(Candidates candidates, Solutions solutions);

    /// <summary>The iterations that lead to the result for the first event.</summary>
    Trace Trace(Candidates candidates);
}
