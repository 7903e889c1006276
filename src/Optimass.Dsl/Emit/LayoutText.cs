using Optimass.Kernels;
using static Optimass.Dsl.Emit.CSharpText;

namespace Optimass.Dsl.Emit;

/// <summary>Writes a <see cref="CardLayout"/> as the C# expression that makes it. Defaults are left out.</summary>
internal static class LayoutText
{
    private const string Break = "\n            ";

    public static string Of(CardLayout card) =>
        $"new({Break}{Quote(card.Name)},"
        + $"{Break}Parameters: {List(card.Parameters, Quote)},"
        + $"{Break}Visibles: {List(card.Visibles, Of)},"
        + $"{Break}InvisibleIds: {List(card.InvisibleIds)},"
        + $"{Break}MissingSystems: {List(card.MissingSystems, Quote)},"
        + $"{Break}Inputs: {List(card.Inputs, Of)},"
        + $"{Break}Variables:{Break}[{string.Concat(card.Variables.Select(variable => $"{Break}    {Of(variable)},"))}{Break}])"
        + Properties(
            Break,
            ("Collections", List(card.Collections, each => $"new({Quote(each.Name)}, {List(each.Fields, Of)})")),
            ("Selects", List(card.Selects, Quote)),
            ("Outputs", List(card.Outputs, Of)),
            ("ReadMissing", card.ReadMissing is null ? "" : $"(string[]){List(card.ReadMissing, Quote)}"),
            ("Uses", List(card.Uses, Of)),
            ("Results", List(card.Results, Of)));

    private static string Of(VariableLayout variable) =>
        $"new({Quote(variable.Name)}, {Dialect.Literal(variable.Dimension)}, {List(variable.Outputs, Of)}, "
        + $"{List(variable.Particles, Quote)}, {List(variable.Permutes, groups => List(groups, List))}, "
        + $"{List(variable.Settings, setting => $"new({Quote(setting.Key)}, {List(setting.Values, Dialect.Literal)})")})"
        + Properties(
            " ",
            ("Chooses", List(variable.Chooses, List)),
            ("Ordered", List(variable.Ordered, List)),
            ("Derived", $"{variable.Derived}"),
            ("Uses", List(variable.Uses, Of)),
            ("Best", $"{variable.Best}"),
            ("IsMaximum", Flag(variable.IsMaximum)));

    private static string Of(VisibleLayout visible) => $"new({Quote(visible.Name)}, {List(visible.Ids)})"
        + Properties(" ", ("IsFromList", Flag(visible.IsFromList)), ("IsOnlyChosen", Flag(visible.IsOnlyChosen)));

    private static string Of(Quantity quantity) => Quantity(quantity.Name, quantity.Dimension);

    private static string Of(ResultReference result) => $"new({Quote(result.Variable)}, {result.Number})";

    private static string Flag(bool value) => value ? "true" : "";

    private static string Properties(string gap, params (string Name, string Value)[] properties) =>
        string.Concat(properties.Where(each => each.Value is not ("" or "[]" or "0"))
            .Select(each => $"{gap}{each.Name} = {each.Value},")) is [_, ..] given ? $" {{{given}{gap}}}" : "";
}
