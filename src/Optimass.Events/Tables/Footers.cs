using System.Text.RegularExpressions;
using Optimass.Events.Input;

namespace Optimass.Events.Tables;

/// <summary>Tells the lines that programs and people put under a table from its rows.</summary>
internal static partial class Footers
{
    /// <summary>What ROOT, pandas and databases print. Where tables are joined, it also stands between rows.</summary>
    [GeneratedRegex(
        @"^\s*(==> \d+ selected entr(y|ies)|\((long long|Long64_t)\) ?\d+|\[\d+ rows x \d+ columns\]|\(\d+ rows?\))\s*$")]
    private static partial Regex Count { get; }

    public static bool IsCount(ReadOnlySpan<byte> line) =>
        line is [(byte)'=' or (byte)'(' or (byte)'[', ..] and { Length: < 80 } && Count.IsMatch(TextEncodings.Decode(line));

    /// <summary>A line without the question that TTree::Scan asks after every 25 rows, and without the answer.</summary>
    public static ReadOnlySpan<byte> WithoutPrompt(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> prompt = "Type <CR> to continue or q to quit ==>"u8;
        return line.StartsWith(prompt) ? line[prompt.Length..].TrimStart(" q"u8) : line;
    }

    /// <summary>Whether a line could be no event even with other numbers. It is a footer if no row follows it.</summary>
    public static bool IsProse(ReadOnlySpan<byte> line, TableLayout layout)
    {
        // A line with an open quote is the start of a row.
        int width = layout.Separator == CellScanner.Spaces ? Words.Count(line) : line.Count(layout.Separator) + 1;
        bool fits = width == layout.Columns.Length;
        if (line.Count(CellScanner.Quote) % 2 == 1 || (fits && line.TrimStart(" \"-+"u8) is [< (byte)'A', ..]))
            return false;
        if (!fits && (TableLayout.IsRule(line) || line.SequenceEqual("```"u8)))
            return true;
        string[] cells = CellScanner.Split(line, layout.Separator), filled = Array.FindAll(cells, cell => cell != "");
        if (!filled.Any(IsWord))
            return false;
        bool isWordy = 2 * filled.Count(IsWord) >= filled.Length;
        if (cells.Length < layout.Columns.Length && isWordy)
            return true;
        bool startsWithNumbers = layout.Sample is [[var first, ..], _, ..] && TableLayout.IsNumber(first);
        return startsWithNumbers && IsWord(cells[0])
            && (filled.Length == 1 || IsTotal(cells[0]) || cells.Length < layout.Columns.Length
                || (isWordy && (cells.Length > layout.Columns.Length || layout.Separator == ' ')));
    }

    private static bool IsTotal(string cell) =>
        cell.TrimEnd(':').ToLowerInvariant() is "total" or "totals" or "grand total" or "sum" or "mean" or "average";

    private static bool IsWord(string cell) =>
        cell.Any(char.IsLetter) && !TableLayout.IsNumber(cell) && !TableLayout.IsNoValue(cell);
}
