using Optimass.Fitting;
using Optimass.Solving;

namespace Optimass;

/// <summary>Chooses the solver for a method.</summary>
internal static class Solvers
{
    public static IVariableSolver Create(VariableJob job, Method method, Newton.Scratch scratch) => FitFaults.Around(method switch
    {
        Method.Newton => FitSolver.Around(new Newton.NewtonSolver(job, scratch), job),
        Method.Paper or Method.Bfgs or Method.Simplex => new Paper.PaperSolver(job, method),
        _ => throw new OptimassException($"The method '{method}' is not available for {job.Layout.Name}."),
    }, job);
}
