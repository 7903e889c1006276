using System.Numerics;
using static Optimass.Equations.ComplexMatrix;

namespace Optimass.Equations;

/// <summary>
/// Follows the roots of H = (1 − t) gamma G + t F from t = 0 to 1, where G_k = w_k² − w_d² has the roots (±1, ..., ±1, 1).
/// For almost every complex gamma no two paths meet before the end, and every isolated root of F ends one of them
/// (Sommese and Wampler, The Numerical Solution of Systems of Polynomials, chapter 8).
/// </summary>
internal sealed class Homotopy(QuadricSystem system)
{
    /// <summary>A step of t is accepted if Newton's second correction is below this, and a sixteenth of the first.</summary>
    private const double Corrected = 1e-5, Contraction = 1.0 / 16;

    /// <summary>A correction this small is rounding, and need not contract.</summary>
    private const double Negligible = 1e-10;

    /// <summary>The longest step, which keeps a prediction from landing on another path.</summary>
    private const double LongestStep = 0.1;

    /// <summary>Steps shrink without end before a multiple root. The path is left there, to be polished.</summary>
    private const double ShortestStep = 1e-13;

    /// <summary>Ordinary paths take a few dozen steps.</summary>
    private const int MostSteps = 1000;

    /// <summary>Any number of size 1 that is not special will do. It is fixed, so that results repeat.</summary>
    private static readonly Complex Gamma = new(0.6, 0.8);

    private readonly int d = system.Dimension;
    private readonly ComplexMatrix jacobian = new(system.Dimension + 1);
    private readonly Complex[] value = new Complex[system.Dimension + 1], rate = new Complex[system.Dimension + 1];

    public void FollowPaths()
    {
        for (int path = 0; path < system.RootCount; path++)
        {
            Span<Complex> w = system.Root(path);
            for (int i = 0; i <= d; i++)
                w[i] = (1 - 2 * (path >> i & 1)) / Math.Sqrt(d + 1);
            Follow(w);
        }
    }

    /// <summary>Euler's prediction, and two corrections by Newton's method.</summary>
    private void Follow(Span<Complex> w)
    {
        Span<Complex> trial = stackalloc Complex[d + 1], tangent = stackalloc Complex[d + 1];
        Correct(w, 0);
        jacobian.Solve(rate);
        rate.CopyTo(tangent);
        double t = 0, step = LongestStep;
        for (int count = 0; t < 1 && step > ShortestStep && count < MostSteps; count++)
        {
            double next = Math.Min(t + step, 1);
            for (int i = 0; i <= d; i++)
                trial[i] = w[i] - (next - t) * tangent[i];
            double first = Correct(trial, next), second = Correct(trial, next);
            if (!(second < Corrected && second < Contraction * first + Negligible))
            {
                step /= 2;
                continue;
            }

            jacobian.Solve(rate);
            double scale = 1 / Math.Sqrt(SquaredSize(trial));
            for (int i = 0; i <= d; i++)
                (w[i], tangent[i]) = (scale * trial[i], scale * rate[i]);
            (t, step) = (next, second < Contraction * Corrected ? Math.Min(2 * step, LongestStep) : step);
        }
    }

    /// <summary>
    /// One step of Newton's method, at right angles to w. Leaves dH/dt in the rate, and returns the step's length.
    /// </summary>
    private double Correct(Span<Complex> w, double t)
    {
        Complex start = (1 - t) * Gamma;
        for (int k = 0; k < d; k++)
        {
            Complex f = system.Linearise(k, w, t, jacobian), g = w[k] * w[k] - w[d] * w[d];
            jacobian[k, k] += 2 * start * w[k];
            jacobian[k, d] -= 2 * start * w[d];
            (value[k], rate[k]) = (start * g + t * f, f - Gamma * g);
        }

        for (int i = 0; i <= d; i++)
            jacobian[d, i] = Complex.Conjugate(w[i]);
        value[d] = rate[d] = 0;
        jacobian.Factor();
        jacobian.Solve(value);
        for (int i = 0; i <= d; i++)
            w[i] -= value[i];
        return Math.Sqrt(SquaredSize(value));
    }
}
