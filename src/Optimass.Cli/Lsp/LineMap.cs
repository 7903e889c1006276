using Optimass.Dsl.Syntax;

namespace Optimass.Cli.Lsp;

/// <summary>Turns offsets into the protocol's positions and back. The protocol knows fewer line ends than a card does.</summary>
internal sealed class LineMap
{
    private readonly string text;
    private readonly List<int> starts = [0];

    public LineMap(string text)
    {
        this.text = text;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && !text.AsSpan(i).StartsWith("\r\n")))
                starts.Add(i + 1);
        }
    }

    /// <summary>A position beyond a line's end, or the text's, is that end.</summary>
    public int OffsetOf(Position position)
    {
        if (position.Line >= starts.Count)
            return text.Length;
        int start = starts[Math.Max(position.Line, 0)];
        int length = text.AsSpan(start).IndexOfAny('\r', '\n') is >= 0 and int end ? end : text.Length - start;
        return start + Math.Clamp(position.Character, 0, length);
    }

    public TextRange RangeOf(TextSpan span) => new(PositionOf(span.Start), PositionOf(span.End));

    private Position PositionOf(int offset)
    {
        int found = starts.BinarySearch(offset), line = found >= 0 ? found : ~found - 1;
        return new Position(line, offset - starts[line]);
    }
}
