using System.Text.RegularExpressions;
using Optimass.Dsl;
using Optimass.Dsl.Editing;
using Optimass.Dsl.Semantics;
using Optimass.Dsl.Syntax;

namespace Optimass.Cli.Lsp;

/// <summary>The front end's answers in the protocol's shapes. The numbers are those of its enumerations.</summary>
internal static partial class Replies
{
    public static object Of(Diagnostic diagnostic, LineMap lines) => new
    {
        Range = lines.RangeOf(diagnostic.Span),
        Severity = diagnostic.IsError ? 1 : 2,
        diagnostic.Code,
        CodeDescription = Manual.LinkTo(diagnostic.Code) is { } link ? new { Href = link } : null,
        Source = "optimass",
        Message = $"{diagnostic.Message}\nhelp: {diagnostic.Help}",
    };

    public static object QuickFix(Diagnostic diagnostic, Document document) => new
    {
        Title = $"{(diagnostic.Fix!.Span.Length == 0 ? "Insert" : "Change to")} '{diagnostic.Fix.Text.Trim()}'",
        Kind = "quickfix",
        Diagnostics = new[] { Of(diagnostic, document.Lines) },
        IsPreferred = true,
        Edit = Edit(document, [diagnostic.Fix.Span], diagnostic.Fix.In(document.Text)),
    };

    public static WorkspaceEdit Edit(Document document, IEnumerable<TextSpan> places, string text) =>
        new(new() { [document.Uri] = [.. places.Select(place => new TextEdit(document.Lines.RangeOf(place), text))] });

    public static object Of(Description description, LineMap lines) => new
    {
        Range = lines.RangeOf(description.Span),
        Contents = new
        {
            Kind = "markdown",
            Value = $"```optimass\n{description.Code}\n```\n\n"
                + string.Join("\n\n", description.Paragraphs.Select(paragraph => Markup().Replace(paragraph, @"\$0"))),
        },
    };

    public static object Of(Completion completion, TextRange word) => new
    {
        Label = completion.Text,
        Kind = completion.Kind switch
        {
            CompletionKind.Function => 3,
            CompletionKind.Field => 5,
            CompletionKind.Name => 6,
            CompletionKind.Collection => 9,
            CompletionKind.Setting => 10,
            CompletionKind.Unit => 11,
            _ => 14,
        },
        completion.Detail,
        completion.Documentation,
        TextEdit = new TextEdit(word, completion.Text),
    };

    public static object Of(OutlineEntry entry, LineMap lines) => new
    {
        Name = entry.Declaration.Name.Text,
        Detail = Descriptions.Summary(entry.Declaration),
        Kind = entry.Declaration.Kind switch
        {
            NameKind.Model => 2,
            NameKind.Output => 7,
            NameKind.Input => 8,
            NameKind.Variable => 12,
            NameKind.Parameter => 14,
            NameKind.Collection => 18,
            NameKind.Particle or NameKind.System => 19,
            _ => 13,
        },
        Range = lines.RangeOf(entry.Statement),
        SelectionRange = lines.RangeOf(entry.Declaration.Name.Span),
        Children = entry.Children.Select(child => Of(child, lines)).ToArray(),
    };

    /// <summary>What Markdown would act on in a user's comment. An underscore inside a word is harmless.</summary>
    [GeneratedRegex(@"[\\`*\[\]<~&#|]|\b_|_\b")]
    private static partial Regex Markup();
}
