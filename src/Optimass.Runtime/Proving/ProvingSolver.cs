using Optimass.Kernels;
using Optimass.Newton;
using Optimass.Solving;

namespace Optimass.Proving;

/// <summary>
/// Takes another solver's results, branches on each candidate that lacks a proof, and gives each event its bound.
/// </summary>
internal sealed class ProvingSolver : IVariableSolver
{
    private readonly IVariableSolver inner;
    private readonly CandidateKernel? kernel;
    private readonly EventProof? proof;

    /// <summary>For each candidate, its proved bound so far.</summary>
    private double[] known = [];
    private Candidates current = null!;

    public ProvingSolver(VariablePlan plan, IVariableSolver inner, Scratch scratch)
    {
        this.inner = inner;
        if (plan.Method != Method.Newton)
            return;
        kernel = new(plan.Job, KernelOf(plan.Job));
        if (kernel.Kernel.Obstacle is null)
            proof = new(plan.Job, kernel, inner as NewtonSolver ?? new(plan.Job, scratch));
        if (inner is NewtonSolver newton)
            newton.OnRowProved = (row, value) => known[row] = kernel.LeastProved(current, row, value);
    }

    /// <summary>What to tell the user if branch and bound was asked for and does not apply; otherwise null.</summary>
    public static string? Notice(VariablePlan plan) =>
        !plan.Proves ? null
        : plan.Method != Method.Newton ? $"{plan.Job.Layout.Name} gets no proofs, since they need the method 'newton'."
        : KernelOf(plan.Job).Obstacle is { } obstacle
            ? $"Branch and bound does not apply to {plan.Job.Layout.Name}, so results without a proof stay so: {obstacle}."
        : null;

    public void Solve(Candidates candidates, Solutions solutions)
    {
        Forget(candidates);
        inner.Solve(candidates, solutions);
        for (int index = 0; index < candidates.Events; index++)
        {
            double bound = solutions.Statuses[index] switch
            {
                Status.Local or Status.Infeasible or Status.Failed when proof is not null =>
                    Prove(proof, candidates, solutions, index),
                Status.Global when inner is not NewtonSolver => kernel!.LeastProved(
                    candidates, solutions.Rows[index * solutions.Ranks], solutions.Report[0][index * solutions.Ranks]),
                Status.Global or Status.Local or Status.Infeasible or Status.Failed => LeastKnown(candidates, index),
                _ => double.NaN,
            };
            solutions.Bounds[index] =
                solutions.Counts[index] == 0 ? bound : Math.Min(bound, solutions.Report[0][index * solutions.Ranks]);
        }
    }

    public Trace Trace(Candidates candidates)
    {
        Forget(candidates);
        return inner.Trace(candidates);
    }

    private static ConicKernel KernelOf(VariableJob job) => job.Model.Card.CreateConicKernel(job.Index)
        ?? throw new OptimassException(
            $"{job.Layout.Name} was compiled without the code for proofs. Run the card itself, or compile it again.");

    private void Forget(Candidates candidates)
    {
        current = candidates;
        if (known.Length < candidates.Rows)
            known = new double[Math.Max(candidates.Rows, 2 * known.Length)];
        known.AsSpan(0, candidates.Rows).Fill(double.NegativeInfinity);
    }

    private double LeastKnown(Candidates candidates, int index)
    {
        double least = double.PositiveInfinity;
        for (int row = candidates.Starts[index]; row < candidates.Starts[index + 1]; row++)
            least = Math.Min(least, known[row]);
        return least;
    }

    private double Prove(EventProof prover, Candidates candidates, Solutions solutions, int index)
    {
        // The winner goes first, since its bound is the one that the budget is best spent on.
        bool hadMinimum = solutions.Counts[index] > 0;
        int first = candidates.Starts[index], count = candidates.Starts[index + 1] - first;
        int winner = hadMinimum ? solutions.Rows[index * solutions.Ranks] - first : 0;
        double leastSearched = double.PositiveInfinity;
        prover.Begin(candidates, solutions, index);
        for (int turn = 0; turn < count; turn++)
        {
            // A failed event has lost the minima of its proved candidates, so they are found again.
            int row = first + (winner + turn) % count;
            if (hadMinimum ? double.IsNegativeInfinity(known[row]) : !double.IsPositiveInfinity(known[row]))
                leastSearched = Math.Min(leastSearched, known[row] = Math.Max(known[row], prover.Bound(row)));
        }

        ref Status status = ref solutions.Statuses[index];
        if (leastSearched >= prover.Needed)
            status = solutions.Counts[index] > 0 ? Status.Global : Status.Infeasible;
        else if (status == Status.Failed)
            solutions.Counts[index] = 0;
        else if (solutions.Counts[index] > 0)
            status = Status.Local;
        return LeastKnown(candidates, index);
    }
}
