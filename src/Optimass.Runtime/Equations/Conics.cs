using System.Numerics;
using static Optimass.Equations.ComplexMatrix;

namespace Optimass.Equations;

/// <summary>
/// Approximate roots of up to two quadrics, from one polynomial. Special positions spoil them, which shows later.
/// </summary>
internal static class Conics
{
    public const int LargestDimension = 2;

    /// <summary>Weierstrass's iteration takes about ten steps, and a few dozen where roots are close.</summary>
    private const int MostIterations = 60;

    /// <summary>The relative squared step after which its quadratic convergence has given all digits.</summary>
    private const double LastStep2 = 1e-16;

    /// <summary>Its powers are the customary starts: neither real nor on one circle.</summary>
    private static readonly Complex Spiral = new(0.4, 0.9);

    public static void Intersect(QuadricSystem system)
    {
        if (system.Dimension == 0)
            system.Root(0)[0] = 1;
        else if (system.Dimension == 1)
            OnALine(system);
        else
            InAPlane(system);
    }

    /// <summary>a u² + 2 b u v + c v² = 0, in the form that does not cancel.</summary>
    private static void OnALine(QuadricSystem system)
    {
        var (a, b, c) = (system.Matrix(0)[0], system.Matrix(0)[1], system.Matrix(0)[3]);
        Complex q = -b - Math.CopySign(1, b) * Complex.Sqrt(b * b - a * c);
        (system.Root(0)[0], system.Root(0)[1], system.Root(1)[0], system.Root(1)[1]) = (q, a, c, q);
    }

    /// <summary>
    /// At w = (t, s, 1) each conic is a t² + b(s) t + c(s). With u = a₁c₂ − a₂c₁, v = a₁b₂ − a₂b₁ and x = b₁c₂ − b₂c₁,
    /// they share a root where the resultant u² − v x vanishes, and that root is t = −u / v.
    /// </summary>
    private static void InAPlane(QuadricSystem system)
    {
        ReadOnlySpan<double> p = system.Matrix(0), q = system.Matrix(1);
        ReadOnlySpan<double> b1 = [2 * p[2], 2 * p[1]], c1 = [p[8], 2 * p[5], p[4]];
        ReadOnlySpan<double> b2 = [2 * q[2], 2 * q[1]], c2 = [q[8], 2 * q[5], q[4]];
        Span<double> u = stackalloc double[3], v = stackalloc double[2], x = stackalloc double[4], quartic = stackalloc double[5];
        Minor(p[..1], c2, q[..1], c1, u);
        Minor(p[..1], b2, q[..1], b1, v);
        Minor(b1, c2, b2, c1, x);
        Minor(u, u, v, x, quartic);

        Span<Complex> s = stackalloc Complex[4];
        FindRoots(quartic, s);
        for (int i = 0; i < s.Length; i++)
        {
            Complex divisor = Evaluate(v, s[i]);
            (system.Root(i)[0], system.Root(i)[1], system.Root(i)[2]) = (-Evaluate(u, s[i]), s[i] * divisor, divisor);
        }
    }

    /// <summary>a b − c d, for polynomials with their constant first.</summary>
    private static void Minor(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, ReadOnlySpan<double> d, Span<double> result)
    {
        result.Clear();
        AddProduct(1, a, b, result);
        AddProduct(-1, c, d, result);
    }

    private static void AddProduct(double sign, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sum)
    {
        for (int i = 0; i < a.Length; i++)
        {
            for (int j = 0; j < b.Length; j++)
                sum[i + j] += sign * a[i] * b[j];
        }
    }

    private static Complex Evaluate(ReadOnlySpan<double> polynomial, Complex at)
    {
        Complex value = polynomial[^1];
        for (int i = polynomial.Length - 2; i >= 0; i--)
            value = value * at + polynomial[i];
        return value;
    }

    /// <summary>All roots at once, by the iteration of Weierstrass, Durand and Kerner.</summary>
    private static void FindRoots(ReadOnlySpan<double> polynomial, Span<Complex> roots)
    {
        Complex centre = -polynomial[^2] / (roots.Length * polynomial[^1]), offset = 1;
        for (int i = 0; i < roots.Length; i++)
            roots[i] = centre + (offset *= Spiral);
        for (int iteration = 0, moving = 1; iteration < MostIterations && moving > 0; iteration++)
        {
            moving = 0;
            for (int i = 0; i < roots.Length; i++)
            {
                Complex slope = polynomial[^1];
                for (int j = 0; j < roots.Length; j++)
                    slope = j == i ? slope : slope * (roots[i] - roots[j]);
                Complex step = Evaluate(polynomial, roots[i]) * Inverse(slope);
                roots[i] -= step;
                moving += SquaredSize(step) > LastStep2 * (1 + SquaredSize(roots[i])) ? 1 : 0;
            }
        }
    }
}
