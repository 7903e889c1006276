using System.Numerics;
using static Optimass.Equations.ComplexMatrix;

namespace Optimass.Equations;

/// <summary>d equations w.A.w = 0 in d + 1 homogeneous coordinates, and their 2^d complex roots.</summary>
internal sealed class QuadricSystem(int dimension)
{
    /// <summary>The error of w.A.w where A and w are of order one, with what the elimination before it has added.</summary>
    private const double Rounding = 2e-15;

    /// <summary>Kantorovich's theorem needs 1/4. This also keeps a root's conjugate inside its ball of uniqueness.</summary>
    private const double Contraction = 1.0 / 16;

    /// <summary>Newton's method gains a bit in each step even at a double root, so these finish any approximation.</summary>
    private const int PolishingSteps = 20;

    private readonly int length = dimension + 1;
    private readonly double[] matrices = new double[dimension * (dimension + 1) * (dimension + 1)];
    private readonly Complex[] roots = new Complex[(dimension + 1) << dimension];
    private readonly double[] errors = new double[1 << dimension];
    private readonly ComplexMatrix jacobian = new(dimension + 1);
    private Homotopy? homotopy;

    public int Dimension => dimension;

    public int RootCount => 1 << dimension;

    public Span<double> Matrix(int equation) => matrices.AsSpan(equation * length * length, length * length);

    /// <summary>After <see cref="Solve"/>, its largest coordinate is 1, so a real root has real coordinates.</summary>
    public Span<Complex> Root(int index) => roots.AsSpan(index * length, length);

    /// <summary>
    /// A true root lies within this distance, and is real if the imaginary part does. Infinite if that is not shown.
    /// </summary>
    public double Error(int index) => errors[index];

    /// <summary>Finds the roots, and returns whether each is proved to be a simple root that differs from the others.</summary>
    public bool Solve()
    {
        for (int k = 0; k < dimension; k++)
            Normalise(Matrix(k));
        if (dimension <= Conics.LargestDimension)
        {
            Conics.Intersect(this);
            if (Certify())
                return true;
        }

        (homotopy ??= new(this)).FollowPaths();
        return Certify();
    }

    /// <summary>Writes an equation's gradient, times a weight, into its row of a matrix. Returns its value.</summary>
    public Complex Linearise(int equation, ReadOnlySpan<Complex> w, double weight, ComplexMatrix rows)
    {
        ReadOnlySpan<double> a = Matrix(equation);
        Complex value = 0;
        for (int i = 0; i < length; i++)
        {
            Complex half = 0;
            for (int j = 0; j < length; j++)
                half += a[i * length + j] * w[j];
            rows[equation, i] = 2 * weight * half;
            value += half * w[i];
        }

        return value;
    }

    private static void Normalise(Span<double> matrix)
    {
        double squares = 0;
        foreach (double element in matrix)
            squares += element * element;
        double factor = 1 / Math.Sqrt(squares);
        foreach (ref double element in matrix)
            element *= factor;
    }

    private bool Certify()
    {
        bool all = true;
        for (int i = 0; i < RootCount; i++)
            all &= double.IsFinite(errors[i] = Polish(Root(i)));
        for (int i = 0; i < RootCount && all; i++)
        {
            for (int j = 0; j < i; j++)
                all &= Separation(Root(i), Root(j)) > 2 * length * (errors[i] + errors[j]);
        }

        return all;
    }

    /// <summary>The largest minor of two points, which is zero if they are one in projective space.</summary>
    private double Separation(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        double largest = 0;
        for (int i = 0; i < length; i++)
        {
            for (int j = 0; j < i; j++)
                largest = Math.Max(largest, SquaredSize(a[i] * b[j] - a[j] * b[i]));
        }

        return Math.Sqrt(largest);
    }

    /// <summary>
    /// Newton's method with the largest coordinate held at 1. F(w + h) = F + J h + Q(h, h) exactly, so with
    /// beta = |J⁻¹ F| and gamma = |J⁻¹ Q|, a root lies within 2 beta if beta gamma is small (Kantorovich). Returns 2 beta.
    /// </summary>
    private double Polish(Span<Complex> w)
    {
        int held = 0;
        for (int i = 1; i < length; i++)
            held = SquaredSize(w[i]) > SquaredSize(w[held]) ? i : held;
        Complex scale = Inverse(w[held]);
        foreach (ref Complex coordinate in w)
            coordinate *= scale;

        Span<Complex> step = stackalloc Complex[length];
        for (int iteration = 1; ; iteration++)
        {
            for (int k = 0; k < dimension; k++)
                step[k] = Linearise(k, w, 1, jacobian);
            for (int i = 0; i < length; i++)
                jacobian[dimension, i] = i == held ? 1 : 0;
            step[dimension] = 0;
            bool isLast = iteration == PolishingSteps || !(SquaredSize(step) > Rounding * Rounding);
            jacobian.Factor();
            jacobian.Solve(step);
            double size = Math.Sqrt(SquaredSize(step));
            if (!double.IsFinite(size))
                return double.PositiveInfinity;
            for (int i = 0; i < length && size < 1; i++)
                w[i] -= step[i];
            if (isLast)
                return Enclosure(size, step);
        }
    }

    /// <summary>Each A has norm 1, so gamma is at most the summed lengths of the columns of J⁻¹.</summary>
    private double Enclosure(double lastStep, Span<Complex> column)
    {
        double gamma = 0;
        for (int k = 0; k < dimension; k++)
        {
            column.Clear();
            column[k] = 1;
            jacobian.Solve(column);
            gamma += Math.Sqrt(SquaredSize(column));
        }

        double beta = lastStep + gamma * Rounding;
        return beta * gamma < Contraction ? 2 * beta : double.PositiveInfinity;
    }
}
