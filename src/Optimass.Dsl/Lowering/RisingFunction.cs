using Optimass.Dsl.Symbolics;

namespace Optimass.Dsl.Lowering;

/// <summary>Offset + Weight g(u) for a rising g, which was stripped from around an objective.</summary>
internal sealed record RisingFunction(Function Function, Expr Weight, Expr Offset)
{
    /// <summary>With a negative weight, what is left to minimise is -u.</summary>
    public bool Falls => Weight is { IsNumber: true, Value: < 0 };

    public bool IsRoot => Function.Degree == 0.5;

    /// <summary>The value, from what was left inside. A root forgives an argument that rounding has made negative.</summary>
    public Expr Value(Expr inner) => Offset + Weight * Bare(inner);

    /// <summary>An error in what was left inside that moves the value by at most so much.</summary>
    public Expr InnerTolerance(Expr inner, Expr tolerance)
    {
        Expr change = tolerance / Weight.Abs(), y = Bare(inner);

        // A root falls by t where its argument falls by t (2 y - t), and cannot fall further than to zero.
        if (IsRoot)
            return Function == Function.SignedRoot
                ? 0.5 * change * y.Abs().AtLeast(change)
                : change * (2 * y - change).AtLeast(change);

        // The others' slopes change by less than a factor of two over a step of one half.
        Expr slope = Function.Slopes([Argument(inner)], y)[0];
        return 0.5 * change.AtMost(0.5) / slope.AtLeast(Function == Function.Exp ? change : y.Graph.Zero);
    }

    /// <summary>The size of the argument that goes with a value of this size.</summary>
    public Expr InnerSize(Expr size) => IsRoot ? (size / Weight).Squared() : size.Graph.One;

    private Expr Argument(Expr inner) => Falls ? -inner : inner;

    private Expr Bare(Expr inner) => (Function == Function.Sqrt ? Function.TimelikeRoot : Function).Value([Argument(inner)]);
}
