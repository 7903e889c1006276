using System.Globalization;

namespace Optimass.Dsl.Semantics;

/// <summary>Writes checked expressions as a card would.</summary>
internal static class CardText
{
    public static string Of(BoundConstraint constraint) =>
        $"{Of(constraint.Left)} {constraint.Relation switch { Relation.Equal => "==", Relation.AtMost => "<=", _ => ">=" }} "
        + Of(constraint.Right) + When(constraint);

    public static string When(BoundConstraint constraint) =>
        constraint.Condition is null ? "" : $" when {Of(constraint.Condition)}";

    public static string Of(double number) => number.ToString("G12", CultureInfo.InvariantCulture);

    public static string Of(BoundExpression expression) => expression switch
    {
        BoundNumber number => Of(number.Value),
        BoundName name => name.Symbol.Name,
        BoundSum sum => string.Concat(sum.Terms.Select((term, i) =>
            (i == 0 ? term.Subtracted ? "-" : "" : term.Subtracted ? " - " : " + ")
                + Inside(term.Value, term.Value is BoundSum))),
        BoundProduct product => string.Concat(product.Factors.Select((factor, i) =>
            (i == 0 ? "" : factor.Divides ? " / " : " * ") + Inside(factor.Value, factor.Value is BoundSum or BoundProduct))),
        BoundPower power => $"{Tight(power.Base)}^{Tight(power.Exponent)}",
        BoundCall call => $"{NameOf(call.Function)}({string.Join(", ", call.Arguments.Select(Of))})",
        _ => throw new ArgumentOutOfRangeException(nameof(expression)),
    };

    /// <summary>The expression, in brackets unless it can stand beside a <c>^</c>.</summary>
    public static string Tight(BoundExpression expression) =>
        Inside(expression, expression is BoundSum or BoundProduct or BoundPower);

    private static string Inside(BoundExpression expression, bool brackets) => brackets ? $"({Of(expression)})" : Of(expression);

    private static string NameOf(Builtin function) =>
        function.ToString().ToLowerInvariant().Replace("delta", "delta_", StringComparison.Ordinal);
}
