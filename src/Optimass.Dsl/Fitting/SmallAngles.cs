using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Fitting;

/// <summary>
/// Taylor polynomials for the functions that turn a fitted momentum, which unlike Math's serve all lanes at once.
/// They are good to 1e-9 up to one radian. A fit's minimum is checked with the exact functions.
/// </summary>
internal static class SmallAngles
{
    private const int Terms = 6;

    private static readonly Dictionary<Function, Function> Series = new()
    {
        [Function.Sin] = new("sin", u => Odd(u[0], -1), (u, _) => [Even(u[0], -1)], (_, y) => [-y]),
        [Function.Cos] = new("cos", u => Even(u[0], -1), (u, _) => [-Odd(u[0], -1)], (_, y) => [-y]),
        [Function.Sinh] = new("sinh", u => Odd(u[0], 1), (u, _) => [Even(u[0], 1)], (_, y) => [y]),
        [Function.Cosh] = new("cosh", u => Even(u[0], 1), (u, _) => [Odd(u[0], 1)], (_, y) => [y]),
    };

    /// <summary>The polynomial for an atom whose argument is a multiple of pulls; null for any other.</summary>
    public static Form? Approximate(Algebra algebra, Atom atom, ICollection<Atom> pulls) =>
        atom is { Function: { } function, Arguments: [var angle] } && Series.TryGetValue(function, out Function? series)
        && angle.Constant.Is(0) && angle.Terms.All(term => pulls.Contains(term.Atom))
            ? algebra.Apply(series, angle)
            : null;

    private static Expr Even(Expr x, int sign) => Horner(sign * x.Squared(), 0);

    private static Expr Odd(Expr x, int sign) => x * Horner(sign * x.Squared(), 1);

    /// <summary>The sum over k of s^k / (2 k + offset)!.</summary>
    private static Expr Horner(Expr s, int offset)
    {
        static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);

        // The signs go into the coefficients, where they cost nothing, and each step stays one multiply-add.
        var (square, sign) = s.Op == Op.Negate ? (-s, -1) : (s, 1);
        return Enumerable.Range(0, Terms + 1 - offset).Reverse()
            .Aggregate(s.Graph.Zero, (sum, k) => Math.Pow(sign, k) / Factorial(2 * k + offset) + square * sum);
    }
}
