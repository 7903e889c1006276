namespace Optimass.Newton;

/// <summary>A minimum, apart from its point.</summary>
/// <param name="Objective">Its value, in the kernel's units.</param>
/// <param name="Tolerance">The objective's tolerance there.</param>
/// <param name="Start">The start that found it, which breaks ties.</param>
/// <param name="IsIsolated">False in a flat valley, all of whose points are one minimum.</param>
internal readonly record struct Minimum(double Objective, double Tolerance, int Start, bool IsIsolated);

/// <summary>For <c>best N</c>: the lowest distinct minima of each problem, in rising order.</summary>
internal sealed unsafe class DistinctMinima(int problems, int ranks, int unknowns)
{
    /// <summary>
    /// Descents to one minimum end within about 10⁻⁷ of its size, and within the root of that at a double root.
    /// </summary>
    private const double SamePoint = 3e-4;

    private readonly Minimum[] minima = new Minimum[problems * ranks];
    private readonly double[] points = new double[problems * ranks * unknowns];
    private readonly int[] counts = new int[problems];

    public int Count(int problem) => counts[problem];

    public Span<double> Point(int problem, int rank) => points.AsSpan((problem * ranks + rank) * unknowns, unknowns);

    public void Clear() => Array.Clear(counts);

    /// <summary>Takes a minimum whose point is in a lane of consecutive slots.</summary>
    public void Add(int problem, in Minimum found, double* point, int lanes)
    {
        Span<Minimum> known = minima.AsSpan(problem * ranks, ranks);
        int freed = 0;
        while (freed < counts[problem] && !IsSame(known[freed], Point(problem, freed), found, point, lanes))
            freed++;
        if (freed == counts[problem] && freed < ranks)
            counts[problem]++;
        else if (!Precedes(found, known[freed = Math.Min(freed, ranks - 1)]))
            return;

        for (; freed > 0 && Precedes(found, known[freed - 1]); freed--)
        {
            known[freed] = known[freed - 1];
            Point(problem, freed - 1).CopyTo(Point(problem, freed));
        }

        known[freed] = found;
        for (int i = 0; i < unknowns; i++)
            Point(problem, freed)[i] = point[i * lanes];
    }

    private static bool Precedes(in Minimum a, in Minimum b) =>
        a.Objective < b.Objective || (a.Objective == b.Objective && a.Start < b.Start);

    private static bool IsSame(in Minimum a, ReadOnlySpan<double> x, in Minimum b, double* y, int lanes)
    {
        // The roots of the equations are known to differ, however close they are.
        if (a.Start == Attempt.WithoutDescent && b.Start == Attempt.WithoutDescent)
            return false;
        double distance2 = 0, size2 = 1;
        for (int i = 0; i < x.Length; i++)
            (distance2, size2) = (distance2 + (x[i] - y[i * lanes]) * (x[i] - y[i * lanes]), size2 + x[i] * x[i]);
        return distance2 < SamePoint * SamePoint * size2 || (!(a.IsIsolated && b.IsIsolated)
            && Math.Abs(a.Objective - b.Objective) <= Tolerances.SameMinimum * Math.Max(a.Tolerance, b.Tolerance));
    }
}
