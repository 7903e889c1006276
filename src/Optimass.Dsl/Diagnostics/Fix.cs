using Optimass.Dsl.Syntax;

namespace Optimass.Dsl.Diagnostics;

/// <summary>A remedy that an editor can apply: this text in the place of that span.</summary>
internal sealed record Fix(TextSpan Span, string Text)
{
    public static Fix? Of(TextSpan span, string? text) => text is null ? null : new Fix(span, text);

    /// <summary>The text to put into this card, with a space wherever a word would otherwise join its neighbour.</summary>
    public string In(string card)
    {
        static string Gap(char one, char other) => IsInWord(one) && IsInWord(other) ? " " : "";
        return Gap(card.ElementAtOrDefault(Span.Start - 1), Text[0]) + Text + Gap(Text[^1], card.ElementAtOrDefault(Span.End));
    }

    private static bool IsInWord(char character) => char.IsLetterOrDigit(character) || character == '_';
}
