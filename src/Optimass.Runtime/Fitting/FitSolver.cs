using System.Runtime.CompilerServices;
using Optimass.Kernels;
using Optimass.Newton;
using Optimass.Solving;

namespace Optimass.Fitting;

/// <summary>Chooses the solver of a variable that the compiler has found to be a least-squares fit.</summary>
internal static class FitSolver
{
    /// <summary>The general solver itself, if the variable is no such fit.</summary>
    public static IVariableSolver Around(IVariableSolver general, VariableJob job)
    {
        foreach (int bits in (ReadOnlySpan<int>)[LaneWidth.Best, 128, 256, 512])
        {
            if ((job.Model.Card as IFittingCard)?.CreateFitKernel(job.Index, bits) is not { } kernel)
                continue;
            return bits switch
            {
                512 => new FitSolver<Lanes512>(job, kernel, general),
                256 => new FitSolver<Lanes256>(job, kernel, general),
                _ => new FitSolver<Lanes128>(job, kernel, general),
            };
        }

        return general;
    }
}

/// <summary>
/// Descends from every start of every assignment. Each event's most promising assignments are solved first, and the minima of
/// the others are then found only as closely as it takes to show that they are higher. What does not converge, or breaks an
/// inequality, goes to the general solver. No decision depends on another event.
/// </summary>
internal sealed unsafe class FitSolver<T> : IVariableSolver where T : unmanaged, ILanes<T>
{
    /// <summary>The rows that are solved together. Their points stay in the second-level cache.</summary>
    private const int RowsAtOnce = 1024;

    /// <summary>Converged points that are closer than this many sigmas are one minimum.</summary>
    private const double SameWithin = 1e-3;

    /// <summary>
    /// Above this, momenta move by much of their own size, and a second minimum may lie beyond the first. In top pairs it was
    /// lower by at most an eighth, so rows within that of the best get some rounds of scattered starts.
    /// </summary>
    private const double PoorChi2 = 50, RivalWithin = 1.15;

    private const int RestartRounds = 2;

    private readonly FitKernel kernel;
    private readonly IVariableSolver general;
    private readonly Attempts attempts;
    private readonly GaussNewton<T> gaussNewton;
    private readonly Sqp<T> sqp;
    private readonly Fallback fallback;
    private readonly Slots numbers;
    private readonly List<(int Event, int Row)> chosen = [], rivals = [];
    private readonly List<(int Attempt, double Ceiling)> queue = [];
    private readonly List<(int Event, int Attempt)> minima = [];

    public FitSolver(VariableJob job, FitKernel kernel, IVariableSolver general)
    {
        (this.kernel, this.general, attempts) = (kernel, general, new(job, kernel, sizeof(T) / sizeof(double)));
        (gaussNewton, sqp, fallback) = (new(kernel, attempts), new(kernel, attempts), new(job, general));
        numbers = new(job.Layout.ReportLength + 1, attempts.Lanes);
    }

    public void Solve(Candidates candidates, Solutions solutions)
    {
        int[] starts = candidates.Starts;
        for (int first = 0, end; first < candidates.Events; first = end)
        {
            for (end = first + 1; end < candidates.Events && starts[end + 1] - starts[first] <= RowsAtOnce;)
                end++;
            Solve(candidates, first, end, solutions);
        }

        fallback.Conclude(candidates, solutions);
    }

    public Trace Trace(Candidates candidates) => general.Trace(candidates);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(Candidates candidates, int firstEvent, int endEvent, Solutions solutions)
    {
        int[] starts = candidates.Starts;
        int first = starts[firstEvent];
        attempts.Begin(candidates, first, starts[endEvent] - first);
        gaussNewton.Run();
        for (int index = firstEvent; index < endEvent; index++)
            ChooseLowest(index, starts[index] - first, starts[index + 1] - first, solutions.Ranks);
        Finish(solutions, isRestart: false);

        for (int index = firstEvent; index < endEvent; index++)
        {
            for (int row = starts[index] - first; row < starts[index + 1] - first; row++)
                Choose(index, row);
        }

        Finish(solutions, isRestart: false);

        rivals.Clear();
        for (int index = firstEvent; index < endEvent; index++)
        {
            for (int row = starts[index] - first; row < starts[index + 1] - first; row++)
            {
                if (solutions.Counts[index] > 0 && NeedsRestarts(row, solutions.Ceiling(index), solutions.Ranks))
                    rivals.Add((index, row));
            }
        }

        for (int round = 0; round < RestartRounds && rivals.Count > 0; round++)
        {
            chosen.AddRange(rivals);
            foreach (var (_, row) in rivals)
                attempts.Scatter(row, round);
            Finish(solutions, isRestart: true);
        }
    }

    /// <summary>
    /// Whether the row is not much worse than the last minimum kept, and may hide another that is wanted: where the fit is poor,
    /// or where further minima are reported, since both starts can lead to the lower of two.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NeedsRestarts(int row, double ceiling, int ranks)
    {
        double chi2 = attempts.Chi2At(row * attempts.Starts, ceiling);
        if (ranks == 1 && !(chi2 > PoorChi2))
            return false;
        bool isRival = false;
        for (int attempt = row * attempts.Starts; attempt < (row + 1) * attempts.Starts; attempt++)
            isRival |= attempts.Chi2[attempt] < RivalWithin * chi2;
        return isRival;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Choose(int index, int row)
    {
        if (!attempts.IsChosen[row])
            chosen.Add((index, row));
        attempts.IsChosen[row] = true;
    }

    /// <summary>Chooses the rows with the lowest located minima.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseLowest(int index, int firstRow, int endRow, int count)
    {
        for (int rank = 0, starts = attempts.Starts; rank < count; rank++)
        {
            var (best, lowest) = (-1, double.PositiveInfinity);
            for (int row = firstRow; row < endRow; row++)
            {
                for (int attempt = row * starts; attempt < (row + 1) * starts && !attempts.IsChosen[row]; attempt++)
                {
                    if (attempts.States[attempt] == Progress.Located && attempts.Objective(attempt) < lowest)
                        (best, lowest) = (row, attempts.Objective(attempt));
                }
            }

            if (best < 0)
                return;
            Choose(index, best);
        }
    }

    /// <summary>Finishes the chosen rows, and offers their minima.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(Solutions solutions, bool isRestart)
    {
        foreach (var (index, row) in chosen)
        {
            double ceiling = attempts.Chi2At(row * attempts.Starts, solutions.Ceiling(index));
            for (int attempt = row * attempts.Starts; attempt < (row + 1) * attempts.Starts; attempt++)
            {
                if (attempts.States[attempt] != Progress.Failed && attempts.LeastChi2[attempt] <= ceiling)
                    queue.Add((attempt, ceiling));
            }
        }

        sqp.Run(queue);
        foreach (var (index, row) in chosen)
            Gather(index, row, solutions, isRestart);
        for (int first = 0; first < minima.Count; first += attempts.Lanes)
            Report(first, Math.Min(attempts.Lanes, minima.Count - first), solutions);
        chosen.Clear();
        queue.Clear();
        minima.Clear();
    }

    /// <summary>Lists a row's distinct minima that may be among the best, unless the row needs the general solver.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(int index, int row, Solutions solutions, bool isRestart)
    {
        int first = row * attempts.Starts, end = first + attempts.Starts;
        for (int attempt = first; attempt < end && !isRestart; attempt++)
        {
            if (attempts.States[attempt] != Progress.Failed)
                continue;
            fallback.Add(index, attempts.FirstRow + row);
            return;
        }

        for (int attempt = first; attempt < end; attempt++)
        {
            bool isWanted =
                attempts.States[attempt] == Progress.Converged && attempts.Objective(attempt) <= solutions.Ceiling(index);
            for (int earlier = first; earlier < attempt && isWanted; earlier++)
                isWanted = attempts.States[earlier] != Progress.Converged || !AreSame(earlier, attempt);
            if (isWanted && isRestart)
                isWanted = !Fallback.IsKnown(solutions, index, attempts.FirstRow + row, attempts.Objective(attempt));
            if (isWanted)
                minima.Add((index, attempt));
        }
    }

    private bool AreSame(int a, int b)
    {
        Span<double> first = attempts.Point(a), second = attempts.Point(b);
        for (int i = 0; i < first.Length; i++)
        {
            if (!kernel.Shape.IsRow(i) && Math.Abs(first[i] - second[i]) > SameWithin)
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Report(int first, int count, Solutions solutions)
    {
        for (int lane = 0; lane < count; lane++)
            attempts.Load(minima[first + lane].Attempt, lane);
        kernel.Report(attempts.Frame.Start, attempts.Data.Start, numbers.Start);
        for (int lane = 0, columns = solutions.Report.Length; lane < count; lane++)
        {
            var (index, attempt) = minima[first + lane];
            int row = attempts.FirstRow + attempt / attempts.Starts;
            if (numbers[columns][lane] == 0)
            {
                fallback.Add(index, row, attempts.Objective(attempt));
            }
            else if (solutions.Offer(index, row, numbers[0][lane]) is >= 0 and var at)
            {
                for (int column = 0; column < columns; column++)
                    solutions.Report[column][at] = numbers[column][lane];
            }
        }
    }
}
