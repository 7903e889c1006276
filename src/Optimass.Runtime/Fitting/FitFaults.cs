using Optimass.Kernels;
using Optimass.Solving;

namespace Optimass.Fitting;

/// <summary>Adds the cause to each result that another solver has found invalid for its resolutions.</summary>
internal sealed class FitFaults(IVariableSolver solver, VariableJob job, IFittingCard card) : IVariableSolver
{
    private readonly double[] data = [.. new double[job.Width], .. job.Parameters];

    /// <summary>The solver itself, if the card has no fit.</summary>
    public static IVariableSolver Around(IVariableSolver solver, VariableJob job) =>
        job.Model.Card is IFittingCard card ? new FitFaults(solver, job, card) : solver;

    public void Solve(Candidates candidates, Solutions solutions)
    {
        solver.Solve(candidates, solutions);
        for (int index = 0; index < candidates.Events; index++)
        {
            if (solutions.Statuses[index] != Status.Invalid)
                continue;
            for (int row = candidates.Starts[index]; row < candidates.Starts[index + 1]; row++)
                solutions.Causes[index] ??= Find(candidates.Columns, row);
        }
    }

    public Trace Trace(Candidates candidates) => solver.Trace(candidates);

    private string? Find(double[][] columns, int row)
    {
        for (int c = 0; c < job.Width; c++)
            data[c] = columns[c][row];
        return card.FindFitFault(job.Index, data);
    }
}
