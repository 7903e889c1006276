using Optimass.Events.Input;
using Optimass.Events.Lhco;
using Optimass.Events.Lhe;

namespace Optimass.Events;

internal enum TextFormat
{
    Table,
    Lhe,
    HepMC,
    Lhco,
}

/// <summary>Tells the formats of text apart by their first lines.</summary>
internal static class TextFormats
{
    /// <summary>
    /// A table shows itself by so many lines of one shape within the first hundred. A banner may be any length.
    /// </summary>
    private const int RowsOfTable = 50, LongestTitle = 100;

    /// <param name="lines">None is consumed.</param>
    /// <param name="preamble">The lines before the first event of an LHCO file; null if no line opens its events.</param>
    public static TextFormat Recognize(LineReader lines, out int? preamble)
    {
        // Where there is markup the search goes on, since PGS wraps LHCO events in the header of the LHE file they came from.
        bool markup = false, lhe = false, inComment = false, namesLhco = false, hasObjects = false;
        int seen = 0, plain = 0, rows = 0;
        byte[] previous = [];
        var truth = new TruthBlocks();
        preamble = 0;
        foreach (byte[] line in lines.Preview())
        {
            seen++;
            ReadOnlySpan<byte> text = Numbers.Trim(line);
            namesLhco |= LhcoReader.IsHeader(text);
            if (text is [] or [(byte)'#', ..] || truth.Holds(text))
                continue;
            if (text.StartsWith("HepMC::"u8) && !lhe)
                return TextFormat.HepMC;
            if (LheReader.OpensEvent(text) && !inComment)
                return TextFormat.Lhe;
            if (LhcoReader.StartsEvent(previous, text) && !(lhe && inComment))
                return TextFormat.Lhco;

            hasObjects |= namesLhco && LhcoReader.IsObject(text);
            markup |= text[0] == '<';
            lhe |= text[0] == '<' && (text.IndexOf("<LesHouchesEvents"u8) >= 0 || LheReader.IsTag(text, "<init"u8));
            if (markup)
                inComment = text.LastIndexOf("<!--"u8) > text.LastIndexOf("-->"u8) || (inComment && !Closes(text));
            rows = !markup && ++plain <= LongestTitle && IsRowLike(text, previous) ? rows + 1 : 0;
            if (rows == RowsOfTable && !IsBanner(lines))
                break;
            (previous, preamble) = (line, seen - 1);
        }

        preamble = null;
        if (namesLhco && !hasObjects && !lhe)
        {
            lines.ThrowIfDamaged();
            throw new DamagedInputException("this file has the header of LHCO, but no object with 9 columns or more. "
                + "If it has the old form of 8, with the charge as the mass, write it again in the present one.");
        }

        return hasObjects ? TextFormat.Lhco : lhe ? TextFormat.Lhe : TextFormat.Table;
    }

    /// <summary>A generator may print a table of its own before the listing.</summary>
    private static bool IsBanner(LineReader lines) => lines.Shows("\nHepMC::"u8) || lines.Shows("\n<LesHouchesEvents"u8);

    private static bool Closes(ReadOnlySpan<byte> text) => text.IndexOf("-->"u8) >= 0 || text.StartsWith("</header"u8);

    /// <summary>Whether a line has several numbers, and as many cells as the one above.</summary>
    private static bool IsRowLike(ReadOnlySpan<byte> line, ReadOnlySpan<byte> above)
    {
        foreach (byte separator in ",;\t"u8)
        {
            if (line.Count(separator) is > 0 and int count && count == above.Count(separator))
                return line.ContainsAnyInRange((byte)'0', (byte)'9');
        }

        int numbers = 0, cells = Words.Count(line);
        for (var words = new Words(line); words.Taken < cells;)
            numbers += words.TryNumber(out _) ? 1 : 0;
        return 3 * numbers > cells && cells == Words.Count(above);
    }
}
