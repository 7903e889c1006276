using Optimass.Dsl.Emit;
using Optimass.Dsl.Semantics;
using Optimass.Newton;

namespace Optimass.Dsl.Tests.Language;

internal static class Cards
{
    public const string TopPair = """
        visible b1 b2 l1 l2
        invisible v1 v2
        chain t1 -> b1 (w1 -> l1 v1)
        chain t2 -> b2 (w2 -> l2 v2)

        """;

    /// <summary>The card, after asserting that it has no diagnostics.</summary>
    public static BoundCard Bind(string text, string fileName = "test.card")
    {
        var (card, diagnostics) = Frontend.Analyze(text, fileName);
        Assert.Equal("", string.Join('\n', diagnostics));
        return card!;
    }

    /// <summary>The card with this machine's kernels alone.</summary>
    public static Model Compile(string text)
    {
        CompileResult result = Compiler.Compile(text, "test.card", new EmitOptions(null, [LaneWidth.Best], Scalar: false));
        Assert.True(result.Model is not null, result.Report);
        return result.Model;
    }

    /// <summary>The codes of the card's diagnostics, with spaces between them.</summary>
    public static string Codes(string text) =>
        string.Join(' ', Frontend.Analyze(text, "test.card").Diagnostics.Select(diagnostic => diagnostic.Code));

    /// <summary>All that a bound card says, without the places in its text.</summary>
    public static string Meaning(BoundCard card)
    {
        static string Of(BoundExpression? value) => value is null ? "" : CardText.Of(value);
        static string All<T>(IEnumerable<T>? items) => string.Join(", ", items ?? []);
        static IEnumerable<string> Clauses(BoundVariable variable) =>
        [
            $"{variable.Name} {variable.Comment} {Of(variable.Objective)} {variable.Dimension} {variable.Best}",
            All(variable.Particles.Select(particle => $"{particle.Node} {Of(particle.Mass)} {particle.System}")),
            All(variable.Unknowns.Select(unknown => $"{unknown} {Of(unknown.Start)}")),
            All(variable.Lets.Select(let => $"{let} {Of(let.Value)}")),
            All(variable.Constraints.Select(CardText.Of)),
            All(variable.Permutes.Select(groups => All(groups.Select(All)))),
            All(variable.Choices.Select(choice => $"{All(choice.Labels)} {Of(choice.List)} {Of(choice.Condition)}")),
            All(variable.Fits.SelectMany(fit => fit.Components).Select(one => $"{one.Component} {one.Target} {Of(one.Sigma)}")),
            All(variable.Outputs.Select(output => $"{output.Name} {Of(output.Value)} {output.Comment}")),
            All(variable.Derived) + All(variable.Prerequisites),
        ];
        return string.Join('\n', (IEnumerable<string>)
        [
            $"{card.Name} {card.Comment} {card.ReadsMet} {All(card.Collections)}",
            .. card.Parameters.Select(parameter => $"{parameter} {Of(parameter.Default)} {parameter.Comment}"),
            .. card.Inputs.Select(input => $"{input} {input.Dimension} {input.Comment}"),
            .. card.Topology.Particles.Select(one => $"{one} {one.Kind} {All(one.Ids)} {All(one.Daughters)} {one.Comment}"),
            .. card.Topology.Systems.Select(one => $"{one.Name} {All(one.Roots)} {All(one.Balanced)} {Of(one.Computed)}"),
            .. card.Selections.Select(selection => Of(selection.Condition)),
            .. card.Matches.Select(match => $"{All(match.Labels)} {Of(match.List)}"),
            .. card.Outputs.Select(output => $"{output.Name} {Of(output.Value)}"),
            .. card.Variables.SelectMany(Clauses),
        ]);
    }

    public static string Repeat(int count, Func<int, string> item, string separator = " ") =>
        string.Join(separator, Enumerable.Range(0, count).Select(item));
}
