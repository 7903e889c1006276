using System.Numerics;
using Optimass.Kernels;

namespace Optimass.Equations;

/// <summary>
/// Finds every solution of a variable's polynomial equations. The linear ones leave a projective space of dimension d,
/// in which d quadrics have at most 2^d isolated common points (Bézout). If that many are found, and each is shown to be
/// a root of its own, there are no others. Further equations are left out, so a solution is only a candidate.
/// </summary>
internal sealed unsafe class EquationSolver(EquationKernel kernel, int unknowns)
{
    /// <summary>Beyond 64 paths, following them all costs more than scattered starts.</summary>
    private const int LargestDimension = 6;

    /// <summary>A complex root this near the real ones may be a double root that rounding has split.</summary>
    private const double NearlyReal = 1e-4;

    private readonly NullSpace space = new(kernel.Linear, kernel.Coordinates);
    private readonly QuadricSystem?[] systems = new QuadricSystem[LargestDimension + 1];
    private readonly double[] points = new double[unknowns << LargestDimension];
    private readonly bool[] isReal = new bool[1 << LargestDimension];

    /// <summary>The number of candidates.</summary>
    public int Count { get; private set; }

    /// <summary>Whether it is proved that every real solution within the horizon is a candidate.</summary>
    public bool IsComplete { get; private set; }

    public ReadOnlySpan<double> Point(int candidate) => points.AsSpan(candidate * unknowns, unknowns);

    /// <summary>Whether a candidate is a real root, and not only the real part of one.</summary>
    public bool IsReal(int candidate) => isReal[candidate];

    /// <summary>Solves the equations in one lane of the kernel's coefficients.</summary>
    public void Solve(double* coefficients, int lanes, double horizon)
    {
        (Count, IsComplete) = (0, false);
        int n = kernel.Coordinates, dimension = space.Find(coefficients, lanes) - 1;
        if (dimension < 0 || dimension > Math.Min(kernel.Quadratic, LargestDimension))
            return;

        QuadricSystem system = systems[dimension] ??= new(dimension);
        for (int k = 0; k < dimension; k++)
            space.Restrict(coefficients + (kernel.Linear + k * n) * n * lanes, lanes, system.Matrix(k));
        IsComplete = system.Solve();

        Span<double> real = stackalloc double[dimension + 1], z = stackalloc double[n];
        for (int root = 0; root < system.RootCount; root++)
        {
            ReadOnlySpan<Complex> w = system.Root(root);
            double imaginary = 0;
            for (int i = 0; i < w.Length; i++)
                (real[i], imaginary) = (w[i].Real, Math.Max(imaginary, Math.Abs(w[i].Imaginary)));
            space.Expand(real, z);
            if (!(imaginary < NearlyReal && Math.Abs(z[^1]) * horizon > 1))
                continue;
            for (int i = 0; i < unknowns; i++)
                points[Count * unknowns + i] = z[i] / z[^1];
            isReal[Count++] = imaginary <= system.Error(root);
        }
    }
}
