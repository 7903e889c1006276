using Optimass.Kernels;
using Optimass.Solving;

namespace Optimass.Paper;

/// <summary>The methods <c>paper</c>, <c>bfgs</c> and <c>simplex</c>: the paper's loop on each event and assignment.</summary>
internal sealed class PaperSolver : IVariableSolver
{
    private readonly VariableJob job;
    private readonly ScalarKernel kernel;
    private readonly OuterLoop loop;
    private readonly double[] data, report;

    public PaperSolver(VariableJob job, Method method)
    {
        this.job = job;
        kernel = job.Model.Card.CreateScalarKernel(job.Index) ?? throw new OptimassException(
            $"{job.Layout.Name} was compiled for the method 'newton' alone. Run the card itself, or compile it again.");
        loop = new OuterLoop(job.Layout, kernel, method);
        data = [.. new double[job.Width], .. job.Parameters];
        report = new double[job.Layout.ReportLength];
    }

    public void Solve(Candidates candidates, Solutions solutions)
    {
        for (int i = 0; i < candidates.Events; i++)
            Solve(candidates, i, solutions);
    }

    public Trace Trace(Candidates candidates)
    {
        var solutions = new Solutions(1, job.Layout);
        Solve(candidates, 0, solutions);
        List<TraceStep> steps = [];
        Run(candidates.Columns, solutions.Counts[0] == 0 ? 0 : solutions.Rows[0], steps);
        return new([.. kernel.Unknowns.Select(unknown => unknown.Name)], steps) { FinalTolerance = loop.EtaStar };
    }

    /// <summary>A fall without bound beats every minimum; of points that are no minimum, the most nearly feasible wins.</summary>
    private static (int Class, double Measure) Rank(Outcome outcome) =>
        outcome.IsUnbounded ? (0, 0)
        : outcome.Status == Status.Local ? (1, outcome.Value)
        : outcome.Status != Status.Invalid && !double.IsNaN(outcome.Distance) ? (2, outcome.Distance)
        : (outcome.Status == Status.Invalid ? 4 : 3, 0);

    /// <summary>An event without a minimum still reports the point at which its best assignment ended.</summary>
    private void Solve(Candidates candidates, int index, Solutions solutions)
    {
        Outcome best = default;
        bool anyFailed = false;
        for (int first = candidates.Starts[index], row = first; row < candidates.Starts[index + 1]; row++)
        {
            Outcome outcome = Run(candidates.Columns, row, null);
            anyFailed |= outcome.Status == Status.Failed;
            bool isBest = row == first || Rank(outcome).CompareTo(Rank(best)) < 0;
            if (isBest && (Rank(outcome).Class != 1 || Rank(best).Class != 1))
                solutions.Counts[index] = 0;
            if (isBest)
                (best, solutions.Distances[index]) = (outcome, outcome.Distance);
            if (outcome.Status == Status.Invalid || !(isBest || (Rank(outcome).Class, Rank(best).Class) == (1, 1)))
                continue;
            loop.Report(report);
            for (int at = solutions.Offer(index, row, report[0]), i = 0; at >= 0 && i < report.Length; i++)
                solutions.Report[i][at] = report[i];
        }

        solutions.Statuses[index] = best.Status == Status.Infeasible && anyFailed ? Status.Failed : best.Status;
    }

    private Outcome Run(double[][] columns, int row, List<TraceStep>? trace)
    {
        for (int column = 0; column < columns.Length; column++)
            data[column] = columns[column][row];
        return loop.Run(data, TypicalEnergy(), trace);
    }

    /// <summary>The mean transverse energy of the visibles and the missing momenta, or 1 where that vanishes.</summary>
    private double TypicalEnergy()
    {
        CardLayout layout = job.Model.Layout;
        double sum = 0;
        for (int c = 0; c < layout.FirstMissingColumn; c += 4)
            sum += Math.Sqrt(Math.Max((data[c] - data[c + 3]) * (data[c] + data[c + 3]), 0));
        for (int c = layout.FirstMissingColumn; c < layout.FirstInputColumn; c += 2)
            sum += double.Hypot(data[c], data[c + 1]);
        return sum > 0 ? sum / (layout.Visibles.Length + layout.MissingSystems.Length) : 1;
    }
}
