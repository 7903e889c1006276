using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Diagnostics;

/// <summary>A remedy that an editor can apply: this text in the place of that span.</summary>
internal sealed record Fix(TextSpan Span, string Text)
{
    public static Fix? Of(TextSpan span, string? text) => text is null ? null : new Fix(span, text);
}
