namespace Optimass.Dsl.Syntax;

/// <summary>A stretch of a card's text, in UTF-16 code units.</summary>
internal readonly record struct TextSpan(int Start, int Length)
{
    public int End => Start + Length;

    public static TextSpan Between(int start, int end) => new(start, end - start);

    /// <summary>Whether a cursor at this offset is in the span or at one of its ends.</summary>
    public bool Touches(int offset) => Start <= offset && offset <= End;

    /// <summary>From the start of this span to the end of a later one.</summary>
    public TextSpan Through(TextSpan last) => Between(Start, last.End);
}
