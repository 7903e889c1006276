using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Semantics;

/// <summary>The functions of the language.</summary>
internal enum Builtin
{
    Sqrt, Abs, Min, Max, Mean, Exp, Log, Sin, Cos, Atan2,
    Mass, Mass2, Energy, Px, Py, Pz, Pt, P, Eta, Rapidity, Phi,
    Dot, Angle, DeltaPhi, DeltaR, Momentum, Mt,
    Tan, Acos, Asin, Sinh, Cosh,

    /// <summary>The four-vector with the same momentum, whose energy is that momentum's size.</summary>
    Massless,

    /// <summary>The first four-vector in the rest frame of the second.</summary>
    Boost,

    /// <summary>A four-vector evaluated on the measured event. It uses no unknown and no invisible.</summary>
    Measured,

    /// <summary>The propagated standard deviation of a number. Only in outputs of a variable with a fit; never nested.</summary>
    Uncertainty,

    /// <summary>The upper tail at x for n degrees of freedom. Only in outputs, the top-level ones included.</summary>
    Chi2Probability,
}

/// <summary>
/// An expression whose names, types and dimensions are checked. Sums and products are flat,
/// so the depth of a tree is that of its brackets.
/// </summary>
internal abstract record BoundExpression(TextSpan Span);

/// <summary>A literal, in GeV.</summary>
internal sealed record BoundNumber(TextSpan Span, double Value) : BoundExpression(Span);

/// <summary>A use of a symbol.</summary>
internal sealed record BoundName(TextSpan Span, Symbol Symbol) : BoundExpression(Span);

/// <summary>Numbers or four-vectors, added and subtracted. A leading minus is a sum of one term.</summary>
internal sealed record BoundSum(TextSpan Span, IReadOnlyList<(bool Subtracted, BoundExpression Value)> Terms)
    : BoundExpression(Span);

/// <summary>Factors, of which at most one is a four-vector, and that one never a divisor.</summary>
internal sealed record BoundProduct(TextSpan Span, IReadOnlyList<(bool Divides, BoundExpression Value)> Factors)
    : BoundExpression(Span);

internal sealed record BoundPower(TextSpan Span, BoundExpression Base, BoundExpression Exponent) : BoundExpression(Span);

internal sealed record BoundCall(TextSpan Span, Builtin Function, IReadOnlyList<BoundExpression> Arguments)
    : BoundExpression(Span);
