using Optimass.Equations;
using Optimass.Kernels;

namespace Optimass.Newton;

/// <summary>
/// Where polynomial equations determine the unknowns, solves them and tests each solution against all constraints.
/// A problem whose solutions are all known needs no descent.
/// </summary>
internal sealed unsafe class RootSearch(LaneKernel kernel, EquationKernel equations, Problems problems)
{
    /// <summary>A root that violates the constraints by less than this, times its size, may owe that to rounding.</summary>
    private const double DoubtfulViolation = 1e-8;

    private readonly Slots coefficients = new(equations.Length, problems.Lanes);
    private readonly EquationSolver[] solvers =
        [.. Enumerable.Range(0, problems.Lanes).Select(_ => new EquationSolver(equations, kernel.Shape.Unknowns))];

    /// <summary>Works on the vector of problems from this one on, which was just prepared in the frame.</summary>
    public void Run(int first, double* frame, double* data)
    {
        int lanes = problems.Lanes, open = 0, complete = 0, most = 0;
        equations.Coefficients(frame, data, coefficients.Start);
        for (int lane = 0; lane < lanes && first + lane < problems.Count; lane++)
        {
            if (problems.Findings[first + lane].Planned == 0)
                continue;
            solvers[lane].Solve(coefficients.Start + lane, lanes, Tolerances.Horizon);
            (open, most) = (open | 1 << lane, Math.Max(most, solvers[lane].Count));
            complete |= solvers[lane].IsComplete ? 1 << lane : 0;
        }

        for (int candidate = 0; candidate < most; candidate++)
        {
            bool Has(int lane) => (open >> lane & 1) != 0 && candidate < solvers[lane].Count;
            for (int lane = 0; lane < lanes; lane++)
            {
                if (Has(lane))
                    Place(solvers[lane].Point(candidate), frame + lane);
            }

            kernel.Certify(frame);
            for (int lane = 0; lane < lanes; lane++)
            {
                if (Has(lane) && !Decide(first + lane, frame + lane, solvers[lane].IsReal(candidate)))
                    complete &= ~(1 << lane);
            }
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            if ((complete >> lane & 1) != 0)
                problems.Findings[first + lane].ProveComplete();
        }
    }

    private void Place(ReadOnlySpan<double> point, double* lane)
    {
        double size2 = 1;
        for (int i = 0; i < point.Length; i++)
            size2 += (lane[(kernel.Shape.FirstUnknown + i) * problems.Lanes] = point[i]) * point[i];
        lane[(int)Slot.Size2 * problems.Lanes] = size2;
        lane[(int)Slot.LeastPivot * problems.Lanes] = double.PositiveInfinity;
    }

    /// <summary>Records a candidate that is feasible. Returns false if it is neither that nor clearly infeasible.</summary>
    private bool Decide(int problem, double* lane, bool isReal)
    {
        int lanes = problems.Lanes;
        double violation = lane[(int)Slot.Violation * lanes], size = Math.Sqrt(lane[(int)Slot.Size2 * lanes]);

        // The real part of a complex pair stands for a double root only if nothing but rounding tells them apart.
        if (isReal ? !Judge.IsFeasible(violation, size) : !(violation < Tolerances.FormsInMerit * Tolerances.Rounding * size))
            return !isReal || violation > DoubtfulViolation * size;
        if (!double.IsFinite(lane[(int)Slot.Objective * lanes]))
            return false;
        problems.Record(new(problem, Attempt.WithoutDescent, default), Verdict.Minimum, lane);
        return true;
    }
}
