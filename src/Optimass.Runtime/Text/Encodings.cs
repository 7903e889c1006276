using System.Text;
using System.Text.Unicode;

namespace Optimass.Text;

/// <summary>Tells how a card or an event file is encoded.</summary>
internal static class Encodings
{
    /// <summary>
    /// UTF-16 or UTF-32, known by a byte-order mark or by the zeros in a first character from ASCII; otherwise null.
    /// </summary>
    /// <param name="head">The file's first bytes.</param>
    /// <param name="mayBeBinary">Whether it may be no text at all. Without a mark, three characters must then fit.</param>
    public static Encoding? Wide(ReadOnlySpan<byte> head, bool mayBeBinary = true) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => BigEndianUtf32,
        [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, > 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
        _ when mayBeBinary => null,
        [_, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, ..] => BigEndianUtf32,
        [_, 0, ..] => Encoding.Unicode,
        [0, _, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>UTF-8 if the bytes are that or marked so, and else Windows-1252, the commonest legacy code page.</summary>
    public static Encoding Narrow(ReadOnlySpan<byte> text) => text is [0xEF, 0xBB, 0xBF, ..] || Utf8.IsValid(text)
        ? Encoding.UTF8
        : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private static UTF32Encoding BigEndianUtf32 => new(bigEndian: true, byteOrderMark: false);
}
