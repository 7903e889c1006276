using System.Reflection;
using System.Text;
using System.Xml;
using Optimass.Dsl.Semantics;
using Optimass.Kernels;
using Optimass.Loading;

namespace Optimass.Dsl.Emit;

/// <summary>
/// Writes the class that C# programs call, with the card's own names. Since a card may use any name, the text
/// reaches every type through <c>global::</c> and every member through <c>base</c>, and takes its locals from a scope.
/// </summary>
internal sealed class TypedClass
{
    public const string Namespace = "Optimass.Cards";

    private const string Runtime = "global::Optimass.";

    private static readonly string[] ResultMembers =
    [
        "Value", "Status", "Distance", "Permutation", "Clone", "Deconstruct", "PrintMembers", "op_Equality", "op_Inequality",
        .. MembersOf(typeof(object)),
    ];

    private readonly StringBuilder text = new();
    private readonly Argument[] arguments;
    private readonly string results, batch, row;

    private TypedClass(BoundCard card)
    {
        var locals = new NameScope([]);
        arguments =
        [
            .. card.Topology.Visibles.Select(visible => new Argument(
                locals.Take(visible.Name), "FourMomentum", [".E", ".Px", ".Py", ".Pz"],
                visible.Comment ?? $"The visible {visible}.")),
            .. card.Topology.MeasuredSystems.Select(system => new Argument(
                locals.Take(system.Name), "MissingPt", [".Px", ".Py"], $"The missing pT of {string.Join(", ", system.Roots)}.")),
            .. card.Inputs.Select(input => new Argument(
                locals.Take(input.Name), null, [""], input.Comment ?? $"The input {input}.")),
        ];
        (results, batch, row) = (locals.Take("results"), locals.Take("batch"), locals.Take("row"));
    }

    /// <summary>The class, for a namespace to enclose. The card must be emitted with all its variables.</summary>
    public static string Write(BoundCard card)
    {
        var writer = new TypedClass(card);
        writer.WriteClass(card);
        return writer.text.ToString();
    }

    private static IEnumerable<string> MembersOf(Type type) => type
        .GetMethods(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
            | BindingFlags.FlattenHierarchy)
        .Where(method => method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly)
        .Select(method => method.Name);

    /// <summary>A comment as one line of XML. Whatever could end a C# line, or is not allowed in XML, becomes a space.</summary>
    private static string Xml(string comment) => string.Concat(comment.EnumerateRunes().Select(rune => rune.Value switch
    {
        '<' => "&lt;",
        '>' => "&gt;",
        '&' => "&amp;",
        _ when Rune.IsControl(rune) || Rune.IsWhiteSpace(rune) || (rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value)) => " ",
        _ => rune.ToString(),
    }));

    private void WriteClass(BoundCard card)
    {
        string name = new NameScope([]).Take(card.Name);

        // The card's own names are taken before those made from them, so that they are the last to change.
        var members = new NameScope([name.TrimStart('@'), .. MembersOf(typeof(TypedCard))]);
        string[] parameters = [.. card.Parameters.Select(parameter => members.Take(parameter.Name))];
        string[] variables = [.. card.Variables.Select(variable => members.Take(variable.Name))];

        Summary(0, card.Comment ?? $"The model {card.Name}.");
        Line(0, $"public sealed class {name} : {Runtime}TypedCard");
        Line(0, "{");
        Summary(1, "Starts with the card's defaults.");
        Line(1, $"public {name}() : base({CompiledCard.Format}, static () => new global::{CardContext.CardType}().Model) {{ }}");
        foreach (var (i, parameter) in card.Parameters.Index())
        {
            Line(0, "");
            Summary(1, parameter.Comment ?? $"The parameter {parameter}.");
            Line(1, $"public double {parameters[i]} {{ get => base.GetParameter({i}); set => base.SetParameter({i}, value); }}");
        }

        foreach (var (i, variable) in card.Variables.Index())
        {
            string result = members.Take(variable.Name + "Result");
            WriteCalls(i, variable, variables[i], result, members.Take(variable.Name + "Problem"));
            WriteResult(variable, result);
        }

        Line(0, "}");
    }

    private void WriteCalls(int index, BoundVariable variable, string method, string result, string problem)
    {
        string summary = variable.Comment ?? $"The variable {variable.Name}.";
        string oneEvent = string.Join(", ", arguments.Select(argument => argument.OneEvent));
        string[] numbers = [.. arguments.SelectMany(argument => argument.Components.Select(part => argument.Name + part))];

        Documentation(summary);
        Line(1, $"public {result} {method}({oneEvent}) =>");
        Line(2, $"new(base.SolveEvent({index}, [{string.Join(", ", numbers)}]));");

        if (arguments.Length > 0)
        {
            Documentation($"{summary}\nThis form takes many events, as columns of one length.");
            Line(1, $"/// <param name=\"{results}\">Receives a result for each event.</param>");
            string columns = string.Join(", ", arguments.Select(argument => argument.Columns));
            Line(1, $"public void {method}({columns}, global::System.Span<{result}> {results})");
            Line(1, "{");
            Line(2, $"for ({Runtime}Kernels.ColumnBatch {batch} = base.BeginBatch({index}, {results}.Length); {batch}.Next();)");
            Line(2, "{");
            foreach (Argument argument in arguments)
                Line(3, string.Join(' ', argument.Components.Select(component => $"{batch}.Add({argument.Name}{component});")));
            Line(3, $"{batch}.Solve({results}, static {row} => new {result}({row}));");
            Line(2, "}");
            Line(1, "}");
        }

        Documentation($"The objective, constraints and gradients of {variable.Name} on one event, for another optimiser.");
        Line(1, $"public {Runtime}Problem {problem}({oneEvent}) =>");
        Line(2, $"base.CreateProblem({index}, [{string.Join(", ", numbers)}]);");
    }

    private void WriteResult(BoundVariable variable, string result)
    {
        var members = new NameScope([result, .. ResultMembers]);
        List<(string Type, string Name, string Source, string Comment)> properties =
        [
            ("double", "Value", "Value", "The objective at the minimum; NaN if there is none."),
            (Runtime + "Status", "Status", "Status", "What the value means."),
            .. variable.Outputs.Select((output, i) =>
                ("double", members.Take(output.Name), $"Output({i})", output.Comment ?? $"The output {output.Name}.")),
            .. variable.Particles.Select((particle, i) => (
                Runtime + "FourMomentum", members.Take(particle.Node.Name), $"Momentum({i})",
                particle.Node.Comment ?? $"The momentum of {particle.Node} at the minimum.")),
            ("double", "Distance", "Distance", "The norm of the constraints at the last point; NaN with Newton's method."),
        ];
        if (variable.Permutes.Count > 0)
            properties.Add(("int", "Permutation", "Permutation", "The winning assignment: 0 is the event as given, -1 none."));

        Line(0, "");
        Summary(1, $"The result of {variable.Name} for one event.");
        Line(1, $"public readonly record struct {result}");
        Line(1, "{");
        Line(2, $"internal {result}({Runtime}Kernels.ResultRow row)");
        Line(2, "{");
        properties.ForEach(property => Line(3, $"this.{property.Name} = row.{property.Source};"));
        Line(2, "}");
        foreach (var (type, name, _, comment) in properties)
        {
            Line(0, "");
            Summary(2, comment);
            Line(2, $"public {type} {name} {{ get; }}");
        }

        Line(1, "}");
    }

    private void Documentation(string summary)
    {
        Line(0, "");
        Summary(1, summary);
        foreach (Argument argument in arguments)
            Line(1, $"/// <param name=\"{argument.Name.TrimStart('@')}\">{Xml(argument.Comment)}</param>");
    }

    private void Summary(int depth, string comment)
    {
        string[] lines = [.. comment.Split('\n').Select(Xml)];
        lines = lines is [string only] ? [$"<summary>{only}</summary>"] : ["<summary>", .. lines, "</summary>"];
        foreach (string line in lines)
            Line(depth, $"/// {line}".TrimEnd());
    }

    private void Line(int depth, string line) => text.Append(' ', line == "" ? 0 : 4 * (depth + 1)).Append(line).Append('\n');

    /// <summary>A part of an event. Its type is one of the runtime's, or null for a number.</summary>
    private sealed record Argument(string Name, string? Type, string[] Components, string Comment)
    {
        public string OneEvent => $"{(Type is null ? "double" : Runtime + Type)} {Name}";

        public string Columns => $"{(Type is null ? "global::System.ReadOnlySpan<double>" : $"{Runtime}{Type}Columns")} {Name}";
    }
}
